import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { root, run } from '../../../test/packaging/workspace.ts'

/** The commit of release 0.1.0. */
export const FIRST = 'd323862'
/** The latest released commit. */
export const LATEST = '36b9b4a'

const BUILD = "import { build } from 'tsdown'; await build({ dts: false, format: 'esm', logLevel: 'warn' })"

/** Builds a released commit from this clone's history into `folder`, which then has its `dist`. */
export async function buildReleased(folder: string, commit: string): Promise<void> {
  const archive = join(folder, 'released.tar')
  await run(root, ['git', 'archive', '--output', archive, commit]).catch((cause) => {
    throw new Error(`This test needs the commit ${commit}. In a shallow clone, run git fetch --unshallow.`, {
      cause,
    })
  })
  await run(folder, ['tar', '-xf', archive])
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'), 'junction')
  await run(folder, [process.execPath, '--input-type=module', '--eval', BUILD])
}
