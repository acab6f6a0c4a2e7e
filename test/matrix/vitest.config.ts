// Runs the conformance suite with `axios` and `undici` standing for the packages that AXIOS and UNDICI name.
import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'
import base from '../../vitest.config.ts'

const clients = new Map([
  ['axios', process.env.AXIOS],
  ['undici', process.env.UNDICI],
])

const isOldestOrNewest = /oldest|8/.test(process.env.UNDICI ?? '')

export default defineConfig({
  ...base,
  plugins: [
    {
      name: 'client-versions',
      enforce: 'pre',
      resolveId(id) {
        const alias = clients.get(id)
        // From this file, because only test/ has the aliases installed.
        return alias ? this.resolve(alias, fileURLToPath(import.meta.url), { skipSelf: true }) : undefined
      },
    },
  ],
  test: {
    ...base.test,
    // Loading the clients once a worker, and not once a file, shortens every cell.
    isolate: false,
    // `retryRequest` uses neither client, and so needs only one run on each Node.
    env: { CLIENTS: isOldestOrNewest ? '' : '^(?!retryRequest)' },
    include: ['test/conformance/**/*.test.ts', 'test/matrix/*.check.ts'],
    // These are slow, and try the policy rather than the client, or bring clients of their own.
    exclude: [
      '**/*.full.test.ts',
      '**/{combinations,drain,event-stream,incidents,learned-rate,queue-arguments,sigterm}.test.ts',
      '**/{update-under-load,vendors}.test.ts',
      // These move many bytes, or depend little on the client, so they run only on the oldest and the newest undici.
      ...(isOldestOrNewest ? [] : ['**/stalled-uploads.test.ts', '**/{presets,queue}/*.test.ts']),
    ],
  },
})
