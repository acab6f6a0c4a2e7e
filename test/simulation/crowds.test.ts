import { wrapFetch } from 'mulligan/fetch'
import { createPolicy, refreshAuth } from 'mulligan/http'
import { describe, expect, it } from 'vitest'
import { Dice } from '../chaos/dice.ts'
import { onFakeClock, sleep } from './clock.ts'
import { nameOf, percentile, play, type Shape, servedShare, servedWithin, uniform } from './play.ts'

const QUICK = { answer: 30, failure: 30 }
const blip = (length: number, from = 0) => ({ kind: 'outage', from, length }) as const
const steady = (perSecond: number, seconds: number) => ({ calls: perSecond * seconds, perSecond })
const both = async (shape: Shape) => [await play(shape, 'mulligan'), await play(shape, 'plain')]

describe('serves as many as a plain loop, and at most five times later, when', () => {
  it.each<[string, Partial<Shape>]>([
    ['2,000 calls meet a blip, and answers take 1.5 s', { batch: 2000, host: blip(200), answer: 1500 }],
    ['they take 3 s', { batch: 2000, host: blip(200), answer: 3000 }],
    ['they take 20 s', { batch: 2000, host: blip(200), answer: 20_000 }],
    ['10,000 calls meet a longer one, and they take 5 s', { batch: 10_000, host: blip(1000), answer: 5000 }],
    ['500 calls a second meet one', { steady: steady(500, 6), host: blip(1000, 1000), answer: 2000 }],
    ['20% fail', { batch: 2000, host: { kind: 'flaky', share: 0.2 }, answer: 2000 }],
    ['40% fail', { batch: 2000, host: { kind: 'flaky', share: 0.4 }, answer: 2000 }],
    [
      'a batch is three times the rate limit',
      { batch: 600, host: { kind: 'fixed-window', perSecond: 200, window: 1000 }, answer: 3000 },
    ],
  ])('%s', async (_, shape) => {
    const [mulligan, plain] = await both({ ...QUICK, ...shape } as Shape)
    expect(mulligan.served).toBeGreaterThanOrEqual(plain.served)
    expect(percentile(mulligan.calls, 1)).toBeLessThanOrEqual(5 * percentile(plain.calls, 1))
  })
})

describe('gives up on no call that a plain loop serves, when', () => {
  it.each<[string, Partial<Shape>]>([
    [
      'failures come back before the answers to earlier retries',
      { batch: 1500, host: { kind: 'flaky', share: 0.43 }, answer: 313, failure: 915, spread: 'tail' },
    ],
    [
      'a host is down for a moment again while the queue drains',
      { batch: 1500, host: { ...blip(300), every: 1500 }, answer: 200 },
    ],
    [
      'slow answers from before such a moment arrive during it',
      {
        steady: steady(1000, 2),
        host: { ...blip(820), every: 2821 },
        answer: 3788,
        failure: 176,
        spread: 'even',
      },
    ],
    [
      'a third of a batch goes to a dead route',
      {
        batch: 1200,
        routes: 3,
        host: { kind: 'flaky', share: 0.13, deadRoutes: 1 },
        answer: 3,
        failure: 251,
        spread: 'even',
      },
    ],
  ])('%s', async (_, shape) => {
    const [mulligan, plain] = await both({ ...QUICK, ...shape } as Shape)
    expect(mulligan.served).toBeGreaterThanOrEqual(plain.served - 0.02)
  })
})

it.each([
  { batch: 2000, host: blip(300), answer: 3000, patience: 10_000 },
  { batch: 1000, host: blip(600), answer: 300, patience: 3000 },
])(
  'serves all of $batch calls after a blip to callers who wait $patience ms',
  async ({ patience, ...shape }) => {
    const { calls } = await play({ ...QUICK, ...shape }, 'mulligan')
    expect(servedWithin(calls, patience)).toBe(1)
  },
)

it('tells a good route from a dead one when their paths end in names', () =>
  onFakeClock(async () => {
    const dice = new Dice(1)
    /** For each call to the good route, whether its three tries would succeed. */
    const fates = new Map<string, boolean[]>()
    const host = (url: string) =>
      sleep(30).then(() => new Response(null, { status: fates.get(url)?.shift() ? 200 : 503 }))
    const fetch = wrapFetch(host, { random: () => uniform(dice) })
    const users: Promise<Response>[] = []
    const servedByPlainLoop: boolean[] = []
    for (let count = 0; count < 1500; count++) {
      const url = `https://api.example/users/${nameOf(count)}`
      const fate = [0, 1, 2].map(() => !dice.chance(0.15))
      servedByPlainLoop.push(fate.includes(true))
      fates.set(url, fate)
      void fetch(url.replace('users', 'reports'))
      users.push(fetch(url))
      await sleep(25)
    }
    expect((await Promise.all(users)).map(({ ok }) => ok)).toEqual(servedByPlainLoop)
  }))

it('serves a good route beside a dead one as a plain loop does', async () => {
  const host = { kind: 'flaky', share: 0.1, deadRoutes: 1 } as const
  const [mulligan, plain] = await both({ ...QUICK, steady: steady(40, 60), routes: 2, host })
  const good = ({ calls }) => servedShare(calls.filter(({ route }) => route === 1))
  expect(good(mulligan)).toBeGreaterThanOrEqual(good(plain))
  expect(mulligan.load).toBeLessThan(1.4)
})

describe('a dead host', () => {
  const host = { kind: 'dead', status: 503 } as const

  it.each<[string, Partial<Shape>]>([
    ['fails fast', {}],
    ['fails after 30 s', { failure: 30_000 }],
    ['fails after times that vary widely', { failure: 14_000, spread: 'tail' }],
    ['fails fast, but now and then later than an answer might come', { failure: 41, spread: 'tail' }],
    ['fails on 150 routes', { routes: 150 }],
    ['says 429', { host: { kind: 'dead', status: 429, retryAfter: 1 } }],
    ['says 429 and asks for 30 s', { host: { kind: 'dead', status: 429, retryAfter: 30 } }],
  ])('that %s gets 1.1x load at most, and its errors come at most 1.5x later', async (_, shape) => {
    const [mulligan, plain] = await both({ ...QUICK, steady: steady(200, 10), host, ...shape })
    expect(mulligan.load).toBeLessThanOrEqual(1.1)
    for (const share of [0.5, 0.99])
      expect(percentile(mulligan.calls, share)).toBeLessThanOrEqual(1.5 * percentile(plain.calls, share))
  })

  it('ends calls of ten tries in the time of a plain loop', async () => {
    const [mulligan, plain] = await both({ ...QUICK, batch: 100, host, options: { tries: 10 } })
    expect(percentile(mulligan.calls, 0.5)).toBeLessThanOrEqual(1.5 * percentile(plain.calls, 0.5))
  })

  it.each([{}, { tries: 10, delay: 1 }])('gets every try of a lone caller with %o', async (options) => {
    const { load } = await play({ ...QUICK, batch: 200, sequential: true, host, options }, 'mulligan')
    expect(load).toBe(options.tries ?? 3)
  })
})

it.each([0.6, 0.9])(
  'stays gentle with a host that fails %d of its requests, and lets no queue grow',
  async (share) => {
    const [mulligan, plain] = await both({
      ...QUICK,
      steady: steady(200, 20),
      host: { kind: 'flaky', share },
    })
    expect(mulligan.load).toBeLessThan(share > 0.8 ? 1.15 : plain.load)
    expect(percentile(mulligan.calls, 0.99)).toBeLessThan(10_000)
  },
)

it('lets a congested server recover', async () => {
  const host = { kind: 'congested', perSecond: 300, from: 5000, length: 2000, timeout: 1000 } as const
  const shape = { ...QUICK, steady: steady(240, 60), host }
  const [mulligan, once] = [await play(shape, 'mulligan'), await play(shape, 'once')]
  expect(mulligan.served).toBeGreaterThan(0.95 * once.served)
})

it('gives 200 calls that share a slow refresh of their token their answers', () =>
  onFakeClock(async () => {
    const rule = refreshAuth(() => sleep(2000).then(() => ({ authorization: 'new' })))
    const policy = createPolicy({ rules: [rule] })
    const server = async (_: string, init?: RequestInit) =>
      new Response(null, { status: new Headers(init?.headers).get('authorization') === 'new' ? 200 : 401 })
    const fetch = wrapFetch(server, policy)
    const calls = Array.from({ length: 200 }, () => fetch('https://api.example/'))
    await sleep(1900)
    expect(policy.stats()['https://api.example']).toMatchObject({ tokens: 100, queued: 0 })
    expect((await Promise.all(calls)).filter(({ ok }) => ok)).toHaveLength(200)
  }))

it('calls that always fail cost the others on their route at most six points', async () => {
  const shape = { ...QUICK, batch: 2000, host: { kind: 'flaky', share: 0.1, brokenEvery: 5 } } as const
  const [ours, plain] = [await play(shape, 'mulligan'), await play(shape, 'plain')]
  expect(plain.served - ours.served).toBeLessThan(0.06)
  expect(ours.load).toBeLessThan(plain.load)
})

describe('with a cooldown', () => {
  const options = { cooldown: true }

  it.each([
    { perSecond: 1000, burst: 100, batch: 200, steady: steady(600, 30) },
    { perSecond: 50, burst: 5, batch: 100, steady: steady(35, 60) },
    { perSecond: 2, burst: 1, batch: 5, steady: steady(1.5, 120) },
  ])(
    'the backlog of a burst drains at a limit of $perSecond a second',
    async ({ perSecond, burst, ...crowd }) => {
      const host = { kind: 'token-bucket', perSecond, burst } as const
      const { calls, served } = await play({ ...QUICK, ...crowd, host, options }, 'mulligan')
      expect(percentile(calls.slice(-20), 1)).toBe(QUICK.answer)
      expect(served).toBeGreaterThan(0.99)
    },
  )

  it.each([
    { share: 0.01, retryAfter: 1, seconds: 40 },
    { share: 0.08, retryAfter: 0.005, seconds: 120 },
    { share: 0.08, retryAfter: 1, seconds: 250 },
  ])(
    'the pace does not collapse when a share of $share is asked for $retryAfter s at random',
    async ({ seconds, ...spec }) => {
      const host = { kind: 'moody', ...spec } as const
      const { calls, served } = await play({ ...QUICK, steady: steady(100, 15), host, options }, 'mulligan')
      expect(served).toBeGreaterThan(0.99)
      expect(percentile(calls, 1)).toBeLessThan(seconds * 1000)
    },
  )

  it('nor does it stay low for a pool of workers, wherever the first refusals happen to fall', async () => {
    const rateWith = (dice: Dice) =>
      onFakeClock(async (now) => {
        const refusal = { status: 429, headers: { 'retry-after-ms': '5' } }
        const host = (_: string) => sleep(30).then(() => new Response(null, dice.chance(0.04) ? refusal : {}))
        const fetch = wrapFetch(host, options)
        let left = 1000
        const work = async () => {
          while (left-- > 0) await fetch('https://api.example/')
        }
        await Promise.all(Array.from({ length: 32 }, work))
        return 1000 / (now() / 1000)
      })
    const rates: number[] = []
    for (let seed = 1; seed <= 30; seed++) rates.push(await rateWith(new Dice(seed)))
    expect(Math.min(...rates)).toBeGreaterThan(10)
  }, 60_000)

  it('a limit of one a second is still taken for a limit', async () => {
    const host = { kind: 'token-bucket', perSecond: 1, burst: 1 } as const
    const shape = { ...QUICK, batch: 20, steady: steady(0.7, 600), host, options }
    const { served, load } = await play(shape, 'mulligan')
    expect(served).toBeGreaterThan(0.98)
    expect(load).toBeLessThan(1.2)
  })

  it('no call is held much beyond retryAfter.max by a host that always asks for an hour', async () => {
    const host = { kind: 'dead', status: 429, retryAfter: 3600 } as const
    const { calls, load } = await play({ ...QUICK, steady: steady(1, 1000), host, options }, 'mulligan')
    expect(percentile(calls, 1)).toBeLessThan(62_000)
    expect(load).toBe(1)
  })

  it('nor, over all its tries, by one that always asks for a second', async () => {
    const host = { kind: 'dead', status: 429, retryAfter: 1 } as const
    const { calls } = await play({ ...QUICK, steady: steady(20, 10), host, options }, 'mulligan')
    expect(percentile(calls, 1)).toBeLessThan(70_000)
  })

  it('a rate limit that is waited out does not open the breaker', async () => {
    const host = { kind: 'fixed-window', perSecond: 100, window: 1000 } as const
    const shape = { ...QUICK, batch: 500, host, options: { ...options, breaker: true } }
    expect((await play(shape, 'mulligan')).served).toBe(1)
    expect((await play({ ...shape, options: { breaker: true } }, 'mulligan')).served).toBe(0.2)
  })
})
