import { describe, expect, test } from 'vitest'
import { playOutage, WAITING } from './outage.ts'
import { playOverload } from './overload.ts'

describe('a batch in an outage', () => {
  test('loses no more than ten plain loops when the port is closed for 3 s', async () => {
    const shape = {
      calls: 1000,
      concurrency: 10,
      answer: 20,
      kind: 'closed',
      from: 300,
      lasts: 3000,
    } as const
    const { served } = await playOutage(shape, {})
    expect(served).toBeGreaterThanOrEqual(0.975)
    expect(served).toBeGreaterThanOrEqual((await playOutage(shape, 'pool')).served - 0.005)
  })

  test.each([
    ['503 for 30 s', { calls: 5000, concurrency: 20, answer: 50, kind: 'quick', lasts: 30_000 }],
    [
      'a closed port for five minutes',
      { calls: 1000, concurrency: 10, answer: 50, kind: 'closed', lasts: 300_000 },
    ],
    [
      'slow 503s for five minutes',
      { calls: 1000, concurrency: 10, answer: 30_000, kind: 'slow', lasts: 300_000 },
    ],
    [
      'silence, one call at a time',
      { calls: 1000, concurrency: 1, answer: 10, kind: 'silent', lasts: 300_000 },
    ],
  ] as const)('is served whole with breaker.wait, through %s', async (_, shape) => {
    const { served, load } = await playOutage({ ...shape, from: 2000 }, WAITING)
    expect(served).toBe(1)
    expect(load).toBeLessThanOrEqual(1.1)
  })

  test('loses no more with breaker.wait at a host that fails too seldom to open it', async () => {
    const shape = {
      calls: 1000,
      concurrency: 4,
      answer: 25,
      kind: 'quick',
      from: 0,
      lasts: 25_000,
      share: 0.35,
    } as const
    const { served } = await playOutage(shape, WAITING)
    expect(served).toBeGreaterThanOrEqual((await playOutage(shape, 'pool')).served - 0.02)
  })
})

describe('steady overload with a deadline', () => {
  test.each(['concurrency', 'rateLimit'] as const)(
    'serves 50 of 60 writes a second under %s, and never sends the rest',
    async (limit) => {
      const shape = { calls: 2400, limit, slots: 10, answer: 200, excess: 1.2, deadline: 2000 }
      const { served, aborted } = await playOverload(shape)
      expect(served).toBeGreaterThanOrEqual(0.97)
      expect(aborted).toBe(0)
    },
  )
})
