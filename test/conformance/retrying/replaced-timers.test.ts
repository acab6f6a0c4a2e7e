import { retry } from 'mulligan'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { forEachClient } from '../clients.ts'
import { serve } from '../harness/serve.ts'

const real = setTimeout
afterEach(() => void vi.unstubAllGlobals())

// Test suites shorten waits so. Neither passes further arguments on, and the second gives a number, as browsers do.
describe.each([
  ['that skips the wait', (run) => real(run, 0)],
  ['that gives a number', (run, ms) => +real(run, ms > 1e6 ? 0 : ms)],
])('a setTimeout %s', (name, stub) => {
  test.each(['1h', 2 ** 32])('lets retry wait for %s', async (delay) => {
    vi.stubGlobal('setTimeout', stub)
    const work = ({ number }) => (number < 3 ? Promise.reject(new Error('not yet')) : number)
    expect(await retry(work, { delay, maxElapsed: Infinity })).toBe(3)
  })

  forEachClient(({ connect }) => {
    test('lets a request wait', async () => {
      const server = await serve([503, 200])
      // The clients have timeouts of their own, which must not be skipped.
      vi.stubGlobal('setTimeout', (run, ms, ...rest) =>
        ms === 3_600_000 ? stub(run, ms) : real(run, ms, ...rest),
      )
      expect((await connect({ delay: '1h', maxElapsed: Infinity }).send(server.url)).status, name).toBe(200)
    })
  })
})
