import { expect, it } from 'vitest'
import { byInitial, withRig } from '../../../test/limits-rig.ts'
import { MAX_WAITING } from '../../queue/refusals.ts'

it("retries one key's call while another key has filled the queue", { timeout: 120_000 }, () =>
  withRig(
    { concurrency: { limit: 1, key: byInitial }, budget: { capacity: 1, perRecovery: 0 } },
    async ({ batch, call, policy, stats }) => {
      const backlog = Promise.allSettled(Array.from({ length: MAX_WAITING + 1 }, () => call('slow')))
      expect(stats().waitingForSlot).toBe(MAX_WAITING)
      // The first retry finds a token, and the second queues for one.
      expect((await batch('a b')).map(({ status }) => status)).toEqual([200, 200])
      await Promise.all([policy.drain(), backlog])
    },
    (path, count) => (path === 'slow' ? { after: 1000 } : count > 1 ? 200 : 503),
  ),
)
