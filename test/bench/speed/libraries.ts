import { cpSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { pinned } from '../pinned.ts'

export const PEERS = {
  axios: '1.22.0',
  'axios-retry': '4.5.0',
  cockatiel: '4.0.0',
  'fetch-retry': '6.0.0',
  'p-queue': '10.0.0',
  'p-retry': '9.0.0',
  undici: '8.14.1',
}

export const peer = pinned(PEERS)

const built = join(peer.folder, 'mulligan')

/** Puts the built package beside the peers, where it finds the same axios and undici as they do. */
export async function install() {
  await peer('cockatiel')
  rmSync(built, { recursive: true, force: true })
  cpSync(new URL('../../../dist', import.meta.url), built, { recursive: true, dereference: true })
}

const entryOf = (name: string) => import(pathToFileURL(join(built, `${name}.mjs`)).href)

/** An entry of the built package, in a process that has another installation too, as a real service may. */
export async function own(entry = 'index') {
  ;(await entryOf('fetch')).wrapFetch(fetch)
  return entryOf(entry)
}
