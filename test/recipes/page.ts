// Runs the samples of docs/recipes.md and docs/services.md as they stand, except that their hosts become servers on loopback.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { transformSync } from 'esbuild'
import { override } from 'mulligan'
import { onTestFinished } from 'vitest'
import type { FaultServer } from '../fault-server/index.ts'
import { linkDependencies, read, scratch } from '../packaging/workspace.ts'

export const page = read('docs/recipes.md')
export const pages = [page, read('docs/services.md')]

/** The code blocks in `text`, each with the file name that its first line gives. */
export const samplesIn = (text: string) =>
  [...text.matchAll(/^```\w+\n([\s\S]*?)^```/gm)].map(([, code]) => ({
    name: /^(?:\/\/|#) (\S+)\n/.exec(code)?.[1],
    code,
  }))

type Hosts = Record<string, FaultServer>

function onLoopback(name: string, hosts: Hosts): string {
  let code = pages.flatMap(samplesIn).find((sample) => sample.name === name)?.code
  if (!code) throw new Error(`No recipe has a sample named ${name}`)
  for (const [host, { url, port }] of Object.entries(hosts)) {
    code = code.replaceAll(`https://${host}`, url).replaceAll(host, `127.0.0.1:${port}`)
  }
  if (code.includes('https://')) throw new Error(`${name} calls a host that has no server in the test`)
  return code
}

/** Saves samples in a project that lives as long as the test. `name.ts` becomes `name.mjs`. */
export function saveSamples(names: string[], hosts: Hosts = {}): string {
  const project = scratch(onTestFinished)
  linkDependencies(project)
  for (const name of names) {
    const code = onLoopback(name, hosts)
    const plain = name.endsWith('.ts') ? transformSync(code, { loader: 'ts' }).code : code
    writeFileSync(join(project, name.replace(/\.ts$/, '.mjs')), plain)
  }
  return project
}

/** The exports of a fresh copy of a sample. */
export const loadSample = (name: string, hosts: Hosts = {}) =>
  import(join(saveSamples([name], hosts), name.replace(/\.ts$/, '.mjs')))

/** Until the test ends, a backoff takes 1 ms. */
export const shortenBackoff = () => onTestFinished(override({ delay: 1 }))
