import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { defineConfig } from 'tsdown'

// Builds the package in the working directory: `mulligan` at the root, or one `@mulligan/*` in its folder.
// Each is self-contained, because whatever it takes from the other packages is bundled into it.
const root = import.meta.dirname
const cwd = process.cwd()
const readJson = (...path: string[]) => JSON.parse(readFileSync(join(...path), 'utf8'))
const { name, exports } = readJson(cwd, 'package.json')
const { paths } = readJson(root, 'tsconfig.base.json').compilerOptions

function sourceOf(entry: string): string {
  if (name !== 'mulligan') return join(cwd, 'src', `${entry}.ts`)
  return join(root, paths[entry === 'index' ? name : `${name}/${entry}`][0])
}

const entries = Object.keys(exports)
  .filter((subpath) => subpath !== './package.json')
  .map((subpath) => subpath.slice(2) || 'index')

export default defineConfig({
  cwd,
  entry: Object.fromEntries(entries.map((entry) => [entry, sourceOf(entry)])),
  format: ['esm', 'cjs'],
  platform: 'neutral',
  target: 'es2022',
  fixedExtension: true,
  dts: true,
  tsconfig: join(root, 'tsconfig.json'),
  deps: { neverBundle: [/^node:/], onlyBundle: [] },
  outputOptions: {
    // The source is tested as modules, so CommonJS must run in strict mode too.
    strict: true,
    // Left to itself, rolldown puts its CommonJS helpers into the axios entry, and the others then need axios.
    codeSplitting: { groups: [{ name: 'runtime', test: /^\0rolldown\/runtime/ }] },
  },
  copy: name === 'mulligan' ? [] : [join(root, 'LICENSE')],
  report: false,
  // A busy machine is no reason to fail.
  checks: { pluginTimings: false },
  failOnWarn: true,
})
