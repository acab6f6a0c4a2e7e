import { execFileSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'

/**
 * Gives an `import` for packages at exact versions. They are installed on first use into a temporary folder, and so
 * stay out of the workspace, where nothing else needs them.
 */
export function pinned<Name extends string>(versions: Record<Name, string>) {
  const manifest = JSON.stringify({ private: true, dependencies: versions })
  const folder = join(
    tmpdir(),
    `mulligan-peers-${createHash('sha1').update(manifest).digest('hex').slice(0, 8)}`,
  )
  const loader = join(folder, 'load.mjs')
  const load = async (name: Name) => {
    if (!existsSync(loader)) {
      mkdirSync(folder, { recursive: true })
      writeFileSync(join(folder, 'package.json'), manifest)
      execFileSync('npm', ['install', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'], {
        cwd: folder,
      })
      writeFileSync(loader, 'export const load = (name) => import(name)\n')
    }
    return (await import(pathToFileURL(loader).href)).load(name)
  }
  return Object.assign(load, { folder })
}
