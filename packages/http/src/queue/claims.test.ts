import { expect, it } from 'vitest'
import { Dice } from '../../../../test/chaos/dice.ts'
import { sleep, withRig } from '../../test/limits-rig.ts'

/** A path such as `xa` has one letter for each limit, which is its key there. */
const letter = (index: number) => (request: { url: string }) => new URL(request.url).pathname[index + 1]

/** Makes one call after another until `isOver`. */
async function loop(call: () => Promise<unknown>, isOver: () => boolean) {
  while (!isOver()) await call()
}

it.each(Array.from({ length: 20 }, (_, seed) => seed))(
  'seed %i sends a call whose gates are kept closed in turn by an endless load',
  (seed) => {
    const dice = new Dice(seed)
    const rateLimit = Array.from({ length: 1 + dice.below(3) }, (_, index) => ({
      limit: 1 + dice.below(3),
      interval: 200 + dice.below(800),
      key: letter(index + 1),
    }))
    const concurrency = { limit: 1 + dice.below(2), key: letter(0) }
    const gates = rateLimit.length + 1
    return withRig(
      { concurrency, rateLimit },
      async ({ call, now }) => {
        let sentAt = Infinity
        const isOver = () => now() > Math.min(sentAt, 60_000)
        // Each load shares one gate with the call. Its other keys are new each time, and so hold nothing back.
        let fresh = 0
        const other = () => 'abcdefghijklmnopqrstuvwABCDEFGHIJKLMNOPQRSTUVW0123456789'[fresh++ % 56]
        const pathFor = (shared: number) =>
          Array.from({ length: gates }, (_, i) => (i === shared ? 'x' : other()))
        const loads = Array.from({ length: 4 * gates }, (_, i) =>
          loop(() => call(pathFor(i % gates).join('')), isOver),
        )
        await sleep(2000)
        await call('x'.repeat(gates))
        sentAt = now()
        await Promise.all(loads)
        expect(sentAt).toBeLessThan(20_000)
      },
      () => ({ after: 10 + dice.below(300) }),
    )
  },
)

it('keeps no slot idle while the call that has claimed it waits for a slow rate', () =>
  withRig(
    {
      concurrency: { limit: 1, key: letter(0) },
      rateLimit: { limit: 1, interval: '1m', key: ({ url }) => (url.endsWith('r') ? 'r' : url) },
    },
    async ({ call, batch, now, log }) => {
      let count = 0
      let isSent = false
      const gaps: number[] = []
      const next = async () => {
        const start = now()
        await call(`s${count++}`)
        gaps.push(now() - start)
      }
      const first = call('ar')
      const victim = call('sr').then(() => (isSent = true))
      const load = [0, 1].map(() => loop(next, () => isSent || now() > 600_000))
      await Promise.all([first, victim, ...load, batch('br cr dr er fr')])
      expect(log()).toMatch(/ar@0 .* br@.* sr@.* fr@/)
      expect(Math.max(...gaps)).toBeLessThan(5000)
    },
    () => ({ after: 700 }),
  ))
