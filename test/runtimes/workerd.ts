import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll } from 'vitest'
import { scratch } from '../packaging/workspace.ts'
import { fromNpm, type Listening } from './from-npm.ts'

const WORKERD_CONFIG = `
using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (
  services = [
    (name = "main", worker = (modules = [(name = "main", esModule = embed "main.mjs")], compatibilityDate = "2026-01-01")),
    (name = "internet", network = (allow = ["127.0.0.1/32"])),
  ],
  sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")],
);`

/** Serves the default export of `entry`, which is source text with paths from the repository's root. */
export function serveWorker(folder: string, entry: string): Promise<Listening> {
  writeFileSync(join(folder, 'config.capnp'), WORKERD_CONFIG)
  return fromNpm(folder, entry, ['workerd@1.20261211.1', 'serve', 'config.capnp', '--control-fd=1'])
}

/**
 * Runs the worker in `file` for the tests of one suite, and gives a function that makes one incoming request with a JSON
 * body. All share the worker's module-level state. One that workerd cancels as hung gives a 500.
 */
export function useWorker<Order>(file: string): (order: Order) => Promise<{ status: number; text: string }> {
  const folder = scratch(afterAll)
  let worker: Listening
  beforeAll(async () => {
    worker = await serveWorker(folder, `export { default } from './${file}'`)
    return () => worker.stop()
  }, 300_000)
  return async (order) => {
    const init = { method: 'POST', body: JSON.stringify(order), headers: { connection: 'close' } }
    const response = await fetch(worker.url, init)
    return { status: response.status, text: await response.text() }
  }
}
