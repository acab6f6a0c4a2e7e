import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { defineConfig, type UserConfig } from 'tsdown'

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

/** The entries whose `import` has this condition, with their source files. */
function entriesWith(condition: string): Record<string, string> {
  const names = Object.keys(exports)
    .filter((subpath) => exports[subpath].import?.[condition])
    .map((subpath) => subpath.slice(2) || 'index')
  return Object.fromEntries(names.map((entry) => [entry, sourceOf(entry)]))
}

const full: UserConfig = {
  cwd,
  entry: entriesWith('default'),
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
  copy:
    name === 'mulligan'
      ? [{ from: join(root, 'packages/config/policy.schema.json'), to: root }]
      : [join(root, 'LICENSE')],
  report: false,
  // A busy machine is no reason to fail.
  checks: { pluginTimings: false },
  failOnWarn: true,
}

// Without what only Node can use. Servers that bundle with the `browser` condition, such as workerd, may have Node's
// modules; they also set `node` or `worker`, which the manifests put first. So they do with `react-native`, because
// what only React Native needs is left out too.
const browser: UserConfig = {
  ...full,
  entry: entriesWith('browser'),
  outDir: 'dist/browser',
  format: 'esm',
  dts: false,
  // A file for each module, so that a bundler drops those that an application does not reach.
  unbundle: true,
  outputOptions: {},
  copy: [],
  plugins: [
    {
      name: 'for-browser',
      load: (id) => (/message[\\/]platform\.ts$/.test(id) ? 'export const FOR_BROWSER = true' : undefined),
    },
  ],
}

export default defineConfig(Object.keys(browser.entry ?? {}).length ? [full, browser] : full)
