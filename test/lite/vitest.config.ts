// Runs the conformance suite with the lite entries in place of the full ones. USE is `all` or `none`.
import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'
import base from '../../vitest.config.ts'

const standIns = ['fetch', 'axios', 'http'].map((name) => ({
  find: new RegExp(`^mulligan/${name}$`),
  replacement: fileURLToPath(new URL(`entries/${name}.ts`, import.meta.url)),
}))

/** Cases that rest on a feature which is on by default, and so name none of its options. */
const NEED_A_FEATURE = {
  budget: ['the default budget'],
  sdkRetries: [
    'a request with .* once under',
    'says why in the history',
    'one key stripe-node-retry',
    "of an SDK's retry",
  ],
  // These wait for the server before they look at the error that their own options got.
  waitFor: ["waitFor: '"],
  replay: [
    'a PUT of .*(stream|generator|form-data package)',
    'a Request with .* for a body (again|is sent twice)',
    'sends an? (empty )?stream (whole|again|that was given without duplex)',
    'a stream (with a data listener|that the caller destroys during a retry)',
    'an upload that is still running (is sent whole|has its source closed)',
    'a generator that refills one buffer',
    'axios fetch sends the fields of postForm again',
    'drops credentials on a move to another origin, and takes the rest along',
  ],
}
const withoutThose = RegExp(`^(?!.*(${Object.values(NEED_A_FEATURE).flat().join('|')}))`)

export default defineConfig({
  resolve: { alias: [...standIns, ...base.resolve.alias] },
  test: {
    ...base.test,
    isolate: false,
    passWithNoTests: true,
    ...(process.env.USE === 'none' && { testNamePattern: withoutThose }),
    env: { CLIENTS: '^(fetch|axios http)$' },
    include: ['test/conformance/**/*.test.ts'],
    // These try undici, or run the built package in a process of their own.
    exclude: ['**/*.full.test.ts', '**/{undici,undici-arguments,sigterm}.test.ts'],
  },
})
