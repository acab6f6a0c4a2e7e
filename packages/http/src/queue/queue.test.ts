import { expect, it, vi } from 'vitest'
import { sleep, withRig } from '../../test/limits-rig.ts'
import { Lanes } from './lanes.ts'

it('sends at once a call that shares its slots with 300 that wait for a rate of their own', () =>
  withRig(
    { concurrency: { limit: 5, key: 'authorization' }, hosts: { 'api.test/search': { rateLimit: '30/m' } } },
    async ({ batch, call, now }) => {
      const searches = batch(Array(330).fill('search').join(' '))
      await sleep(1000)
      await call('me')
      expect(now()).toBe(1100)
      await searches
    },
    () => ({ after: 100 }),
  ))

it("keeps to a fallback's concurrency through an update with the same options", () => {
  const options = { concurrency: 2, budget: false, hosts: { 'api.test': { origins: ['http://spare.test'] } } }
  return withRig(
    options,
    async ({ batch, policy }) => {
      const calls = batch(Array.from({ length: 50 }, (_, id) => id).join(' '))
      const underWay = new Set<number>()
      for (let i = 0; i < 20; i++) {
        await sleep(70)
        policy.update({ delay: 1, ...options })
        await sleep(1)
        underWay.add(policy.stats()['http://spare.test'].inFlight)
      }
      expect((await calls).filter(({ ok }) => ok)).toHaveLength(50)
      expect(Math.max(...underWay)).toBe(2)
    },
    (_, count) => (count === 1 ? 503 : { after: 100 }),
  )
})

it.each([
  ['a cooldown and a rate', { cooldown: true, rateLimit: '100/s' }, 429],
  [
    'a cooldown, and slots for many keys',
    { cooldown: true, concurrency: { limit: 1, key: ({ url }) => url.slice(0, -1) } },
    429,
  ],
  [
    'a breaker that keeps opening',
    { concurrency: 5, breaker: { wait: '10h', minCalls: 1, failureRate: 0.01, openFor: 100 } },
    503,
  ],
])('does work in proportion to the calls under %s', async (_, options, status) => {
  async function stepsForEach(calls: number) {
    const spies = (['add', 'next'] as const).map((step) => vi.spyOn(Lanes.prototype, step))
    let requests = 0
    await withRig(
      options,
      ({ batch }) => batch(Array.from({ length: calls }, (_, id) => id).join(' ')),
      () => (++requests % 50 ? { after: 10 } : { status, headers: { 'retry-after': '1' } }),
    )
    const steps = spies.reduce((sum, spy) => sum + spy.mock.calls.length, 0)
    vi.restoreAllMocks()
    return steps / calls
  }
  expect(await stepsForEach(3000)).toBeLessThan(1.5 * (await stepsForEach(300)))
})

it('sends a request whose signature is short-lived only after its wait', () => {
  const signedAt: number[] = []
  return withRig(
    { rateLimit: '1/s', beforeSend: () => signedAt.push(performance.now()) },
    async ({ batch, times }) => {
      await batch(2)
      expect(signedAt.map((at) => at - signedAt[0])).toEqual(times())
      expect(times()).toEqual([0, 1000])
    },
  )
})

it('counts a request against a rate from when it leaves, however long beforeSend takes', () =>
  withRig(
    { rateLimit: '1/s', beforeSend: ({ request }) => request.url.endsWith('a') && sleep(3000) },
    async ({ batch, log }) => {
      await batch('a b')
      expect(log()).toBe('a@3000 b@4000')
    },
  ))

it('gives an urgent call the next turn of a rate, ahead of 80 that wait', () =>
  withRig({ rateLimit: '20/s' }, async ({ batch, call, log }) => {
    await Promise.all([batch(100), call('urgent', { mulligan: { priority: 1 } })])
    expect(log().split(' ').indexOf('urgent@1000')).toBe(20)
  }))
