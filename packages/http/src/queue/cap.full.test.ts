import { expect, it, onTestFinished } from 'vitest'
import { byInitial, ORIGIN, sleep, withRig } from '../../test/limits-rig.ts'
import { MAX_WAITING } from './refusals.ts'

it(
  'refuses a call past its cap, and still serves and retries those of another key',
  { timeout: 120_000 },
  () =>
    withRig(
      { rateLimit: { limit: 1, interval: '1m', key: byInitial }, maxElapsed: '1h' },
      async ({ call, policy, stats, log }) => {
        // The stacks of so many errors would take most of the test's time.
        const { stackTraceLimit } = Error
        Error.stackTraceLimit = 0
        onTestFinished(() => void Object.assign(Error, { stackTraceLimit }))
        let ended = 0
        const count = () => ended++
        for (let i = 0; i <= MAX_WAITING; i++) call('a').then(count, count)
        await expect(call('a')).rejects.toThrow(
          new RangeError(
            `The request was not sent: under the rateLimit of ${ORIGIN}, 100000 calls already wait`,
          ),
        )
        expect(stats()).toMatchObject({ waitingForRate: MAX_WAITING, refused: 1 })
        expect((await call('b')).status).toBe(200)
        expect(log()).toBe('a@0 b@0 a@60000 b@60000')
        await policy.drain()
        await sleep(1)
        expect(ended).toBe(MAX_WAITING + 1)
      },
      (path, count) => (path === 'b' && count === 1 ? 503 : 200),
    ),
)
