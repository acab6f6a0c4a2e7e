import { cpSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { pinned } from '../pinned.ts'

export const PEERS = {
  axios: '1.22.0',
  'axios-retry': '4.5.0',
  cockatiel: '4.0.0',
  'fetch-retry': '6.0.0',
  ky: '2.2.0',
  'p-retry': '9.0.0',
  'retry-axios': '4.0.3',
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

export const own = (entry = 'index') => import(pathToFileURL(join(built, `${entry}.mjs`)).href)
