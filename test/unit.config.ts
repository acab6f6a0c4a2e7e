// `npm run test:unit`. To load the library anew for each file would take as long as the tests do, so files share a worker's.
import { readdirSync, readFileSync } from 'node:fs'
import { defineConfig } from 'vitest/config'
import base from '../vitest.config.ts'

/** The tests of the other packages drive real clients, over sockets. */
const PACKAGES = ['core', 'http', 'config', 'presets', 'redis']

const files = PACKAGES.flatMap((name) =>
  readdirSync(`packages/${name}/src`, { recursive: true })
    .map((file) => `packages/${name}/src/${file}`.replaceAll('\\', '/'))
    .filter((file) => /(?<!\.full)\.test\.ts$/.test(file)),
)
const changesGlobals = (file: string) =>
  /vi\.(hoisted|resetModules|stubGlobal)\(/.test(readFileSync(file, 'utf8'))

const project = (isolate: boolean) => ({
  ...base,
  test: {
    ...base.test,
    name: isolate ? 'isolated' : 'shared',
    isolate,
    include: files.filter((file) => changesGlobals(file) === isolate),
  },
})

export default defineConfig({ test: { projects: [project(false), project(true)] } })
