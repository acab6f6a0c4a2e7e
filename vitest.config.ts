import { readFileSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url))
const paths: Record<string, [string]> = JSON.parse(readFileSync(here('tsconfig.base.json'), 'utf8'))
  .compilerOptions.paths
const { FULL, TEST_REPORT } = process.env

export default defineConfig({
  resolve: {
    alias: Object.entries(paths).map(([name, [path]]) => ({
      find: new RegExp(`^${name}$`),
      replacement: here(path),
    })),
  },
  test: {
    include: ['packages/*/{src,test}/**/*.test.ts', 'test/**/*.test.ts'],
    // These need system packages or other runtimes, and belong to `npm run test:full`.
    exclude: ['**/node_modules/**', ...(FULL ? [] : ['**/*.full.test.ts'])],
    testTimeout: 20_000,
    hookTimeout: 30_000,
    // The default leaves a core idle, though most tests spend their time waiting on sockets.
    maxWorkers: availableParallelism() + 1,
    ...(TEST_REPORT && { reporters: ['default', 'json'], outputFile: TEST_REPORT }),
  },
})
