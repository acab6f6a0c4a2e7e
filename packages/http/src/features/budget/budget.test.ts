import { historyOf } from '@mulligan/core'
import { describe, expect, it } from 'vitest'
import { sleep, withRig } from '../../../test/limits-rig.ts'
import { createPolicy } from '../../index.ts'
import { firstSegmentOf } from './route-gates.ts'

const dead = () => 503
/** Each path fails once, and then gives this. */
const failsOnce =
  (then: number | object = 200) =>
  (_: string, count: number) =>
    count > 1 ? then : 503
const paths = (count: number, route = 'a') =>
  Array.from({ length: count }, (_, id) => `${route}/${id}`).join(' ')
const reasons = (responses: Response[]) => responses.map((response) => historyOf(response)?.reason)
const NO_TRICKLE = { perSecond: 0.001 }

describe('the bucket', () => {
  it('lets 100 retries go at once, then five a second in order', () =>
    withRig(
      { tries: 2, budget: { perRecovery: 0 } },
      async ({ batch, log }) => {
        await batch(paths(103))
        expect(log().split(' ').slice(-4)).toEqual(['a/99@1', 'a/100@201', 'a/101@401', 'a/102@601'])
      },
      failsOnce(),
    ))

  it.each([
    { perRecovery: 2, waves: [2, 4, 8] },
    { perRecovery: 1, waves: [2, 2, 2, 2, 2, 2, 2] },
  ])('drains the queue by a factor of $perRecovery a round trip', ({ perRecovery, waves }) =>
    withRig(
      { budget: { ...NO_TRICKLE, capacity: 2, perRecovery } },
      async ({ batch, times }) => {
        await batch(paths(14))
        expect(times().slice(14)).toEqual(waves.flatMap((size, wave) => Array(size).fill(1 + 10 * wave)))
      },
      failsOnce({ after: 10 }),
    ),
  )

  it('earns a token from five healthy first attempts, and never more than its capacity', () =>
    withRig(
      { tries: 2, budget: { ...NO_TRICKLE, capacity: 2 } },
      async ({ batch, stats }) => {
        await batch(100)
        await batch('bad bad')
        await batch(4)
        expect(stats().tokens).toBe(0)
        await batch(1)
        expect(stats().tokens).toBe(1)
      },
      (path) => (path ? 503 : 200),
    ))

  it('allows a hedge only while a token is spare', () =>
    withRig(
      { hedge: { after: 10 }, budget: { ...NO_TRICKLE, capacity: 2 } },
      async ({ batch, times }) => {
        await batch(3)
        expect(times()).toEqual([0, 0, 0, 10, 10])
      },
      () => ({ after: 50 }),
    ))

  it('keeps a path with a small budget from holding up the others', () =>
    withRig(
      { tries: 2, hosts: { 'api.test/a/small': { budget: { capacity: 2 } } } },
      async ({ batch, times }) => {
        await batch(`${paths(10, 'a/small')} ${paths(200)}`)
        expect(times().filter((at) => at === 1)).toHaveLength(100)
      },
      (_, count) => (count > 1 ? { status: 503, after: 10 } : 503),
    ))

  it('is refilled by a reset, which lets the queue go', () =>
    withRig(
      { delay: [1, '1m'], budget: { ...NO_TRICKLE, capacity: 2, perRecovery: 0 } },
      async ({ batch, policy, times }) => {
        setTimeout(() => policy.reset(), 500)
        await batch(paths(4))
        expect(times().slice(4)).toEqual([1, 1, 500, 500])
      },
      failsOnce(),
    ))

  it('serves more routes than are told apart', () =>
    withRig(
      { budget: { capacity: 1 } },
      async ({ batch }) => {
        const answers = await batch(paths(200).replaceAll('/', ''))
        expect(answers.filter(({ ok }) => ok)).toHaveLength(200)
      },
      failsOnce(),
    ))

  it('gets back the token of a retry that meets a 429 from a host that serves other calls', () =>
    withRig(
      { tries: 2, budget: { ...NO_TRICKLE, capacity: 1 } },
      async ({ batch, stats }) => {
        await batch('ok a')
        expect(stats()).toMatchObject({ retries: 1, tokens: 1 })
      },
      (path, count) => (path === 'ok' ? 200 : failsOnce(429)(path, count)),
    ))

  it('is not drawn on after a 429 from a host that serves other calls', () =>
    withRig(
      { budget: { ...NO_TRICKLE, capacity: 1, perRecovery: 0 } },
      async ({ batch, stats }) => {
        await batch(`ok ${paths(5)}`)
        expect(stats()).toMatchObject({ retries: 5, tokens: 1 })
      },
      (path, count) => (path === 'ok' || count > 1 ? 200 : 429),
    ))
})

describe('rule 1: the trickle brings five tokens', () => {
  it.each([
    ['in the time that a failure takes', { status: 503, after: 10_000 }],
    ['in the wait that the host asks for', { status: 429, headers: { 'retry-after': '10' } }],
  ])('%s', (_, reply) =>
    withRig(
      { random: () => 0, budget: { capacity: 1 } },
      async ({ batch, times }) => {
        await batch(paths(4))
        const [first, ...later] = times().slice(4, 8)
        expect(later.map((at) => at - first)).toEqual([2000, 4000, 6000])
      },
      () => reply,
    ),
  )

  it('each second again, once slow failures are a minute past', () =>
    withRig(
      { tries: 2, budget: { capacity: 1, perRecovery: 0 } },
      async ({ batch, now, times }) => {
        await batch('slow')
        await sleep(61_000)
        const start = now()
        await batch(paths(3))
        expect(
          times()
            .slice(-3)
            .map((at) => at - start),
        ).toEqual([1, 201, 401])
      },
      (path) => ({ status: 503, after: path === 'slow' ? 10_000 : 0 }),
    ))
})

it('rule 2: a failing route gets only half the trickle while another route waits', () =>
  withRig(
    { delay: [1, '1m'], budget: { capacity: 12, perSuccess: 1, perRecovery: 0 } },
    async ({ batch, log }) => {
      const waiting = [batch(paths(30, 'dead')), batch(paths(5, 'good'))]
      await sleep(210)
      await batch(5)
      expect(log().match(/\w+(?=\/\d+@210)/g)).toEqual(Array(5).fill('good'))
      await Promise.all(waiting)
    },
    (path, count) => (!path || (path.startsWith('good') && count > 1) ? 200 : 503),
  ))

describe('rule 3: a retry that outlasts the failures', () => {
  const options = { tries: 2, budget: { ...NO_TRICKLE, capacity: 2 } }

  it('is paid before its answer', () =>
    withRig(
      options,
      async ({ batch, times }) => {
        await batch(paths(8))
        expect(times().slice(8)).toEqual([1, 1, 21, 21, 21, 21, 41, 41])
      },
      failsOnce({ after: 5000 }),
    ))

  it('loses no call to a blip in which some failures come late', () => {
    let clock: () => number
    return withRig(
      { tries: 4, delay: 500 },
      async ({ batch, now }) => {
        clock = now
        const statuses = (await batch(paths(1000))).map(({ status }) => status)
        expect(new Set(statuses)).toEqual(new Set([200]))
      },
      (_, count) => (clock() < 1000 ? { status: 503, after: count > 1 && clock() < 510 ? 100 : 1 } : 200),
    )
  })

  it('brings no tokens while earlier ones have not been paid back', () =>
    withRig(
      { tries: 2, budget: { capacity: 4, perSecond: 5 } },
      async ({ call, times }) => {
        await Promise.all(Array.from({ length: 2000 }, (_, id) => sleep(10 * id).then(() => call(`a/${id}`))))
        // The trickle alone gives about 110.
        expect(times().length - 2000).toBeLessThan(200)
      },
      (_, count) => ({ status: 503, after: count > 1 ? 100 : 1 }),
    ))

  it('pays back if it fails after all', () =>
    withRig(
      { ...options, budget: { ...NO_TRICKLE, capacity: 4, perSuccess: 1 } },
      async ({ batch, stats }) => {
        await batch(paths(5))
        await batch(3)
        // Nothing is left of the advances, and three were earned.
        expect(stats().tokens).toBe(3)
      },
      (path, count) => (path ? { status: 503, after: count > 1 ? 5000 : 0 } : 200),
    ))
})

describe('rule 4: a queued retry', () => {
  it('gives up once two retries that were sent after its last try would have been have failed', () =>
    withRig(
      { delay: [1, 2100] },
      async ({ batch, call, now }) => {
        const others = batch(149)
        expect([reasons([await call()]), now()]).toEqual([['budget'], 2401])
        await others
      },
      dead,
    ))

  it('stays on past its time while every other retry succeeds', () =>
    withRig(
      { tries: 2, budget: { capacity: 2, perRecovery: 0 } },
      async ({ batch, stats }) => {
        await batch(paths(200))
        expect(stats().retries).toBe(200)
      },
      (path, count) => (count > 1 && Number(path.slice(2)) % 2 ? 200 : 503),
    ))

  it('gives up at its time when no retry is out and no token is near', () =>
    withRig(
      { delay: [1, 3000], budget: { ...NO_TRICKLE, capacity: 1, perRecovery: 0 } },
      async ({ batch, now }) => {
        expect([reasons(await batch('a b'))[1], now()]).toEqual(['budget', 3001])
      },
      failsOnce(),
    ))

  it('stays on for a second, however short its waits', () =>
    withRig(
      { tries: 2, budget: { ...NO_TRICKLE, capacity: 1, perRecovery: 0 } },
      async ({ batch, now }) => {
        expect([reasons(await batch('a b'))[1], now()]).toEqual(['budget', 1000])
      },
      failsOnce(),
    ))

  it('ends at its own time limit, wherever it stands', () =>
    withRig(
      { delay: [1, '1m'], budget: { capacity: 1, perSecond: 0.1, perRecovery: 0 } },
      async ({ batch, call, now, log }) => {
        const others = batch('a/1 a/2')
        const hurried = await call('a/3', { mulligan: { maxElapsed: 50 } })
        expect([reasons([hurried]), now()]).toEqual([['budget'], 50])
        await others
        expect(log()).toBe('a/1@0 a/2@0 a/3@0 a/1@1 a/2@10001')
      },
      failsOnce(),
    ))

  it('gives its turn to the next when it is aborted', () =>
    withRig(
      { budget: { capacity: 1, perRecovery: 0 } },
      async ({ call, log }) => {
        const controller = new AbortController()
        setTimeout(() => controller.abort(), 50)
        await Promise.allSettled([call('a'), call('b', { signal: controller.signal }), call('c')])
        expect(log()).toBe('a@0 b@0 c@0 a@1 c@201')
      },
      failsOnce(),
    ))

  it('counts the time that an instant sleep pretends to wait', () =>
    withRig(
      { sleep: async () => {}, budget: { capacity: 1, perRecovery: 0 } },
      async ({ batch, now }) => {
        const answers = await batch(paths(6))
        expect([answers.filter(({ ok }) => ok).length, now()]).toEqual([6, 0])
      },
      failsOnce(),
    ))

  it('does not count the time for which it waits for a slot', () =>
    withRig(
      {
        concurrency: 1,
        delay: [10, 2000],
        budget: { ...NO_TRICKLE, capacity: 1, perRecovery: 0, perSuccess: 0 },
      },
      async ({ batch, call, now }) => {
        // The answers in between keep the origin from counting as failing, where a backoff holds its slot.
        await batch('first ok ok ok ok')
        const start = now()
        const [retried] = [call('second'), call('slow')]
        expect([reasons([await retried]), now() - start]).toEqual([['budget'], 12_000])
      },
      (path, count) => (path === 'slow' ? { after: 10_000 } : path === 'ok' ? 200 : failsOnce()(path, count)),
    ))

  it("nor while another key's retries wait for the budget", () =>
    withRig(
      {
        concurrency: { limit: 1, key: ({ url }) => (url.includes('held') ? 'held' : url) },
        delay: [10, 500],
        budget: { capacity: 12 },
      },
      async ({ batch, call }) => {
        const [held] = [call('a/held'), call('a/held-slow'), batch(paths(40))]
        await sleep(9000)
        expect((await held).status).toBe(200)
      },
      (path, count) =>
        path === 'a/held-slow' ? { after: 10_000 } : path === 'a/held' && count > 1 ? 200 : 503,
    ))
})

it.each([
  { took: 10, tokens: 5 },
  { took: 600, tokens: 0 },
])('rule 5: where failures are timeouts, five answers in $took ms earn $tokens tokens', ({ took, tokens }) =>
  withRig(
    { tries: 2, budget: { ...NO_TRICKLE, capacity: 12, perSuccess: 1 } },
    async ({ batch, stats }) => {
      await batch('10')
      await batch(paths(12))
      await batch(Array(5).fill(took).join(' '))
      expect(stats().tokens).toBe(tokens)
    },
    (path) => (Number(path) ? { after: Number(path) } : { status: 504, after: 1000 }),
  ),
)

it.each([
  ['https://api.example/users/ann/posts?page=2', 'users'],
  ['https://api.example/api/v2/items#top', 'items'],
  ['https://api.example/v1beta/models/x', 'models'],
  ['https://api.example?to=/a', ''],
  ['/relative/5', 'relative'],
])('takes %s for the route %j', (url, route) => expect(firstSegmentOf(url)).toBe(route))

it('lists every problem in the options that protect a host', () => {
  const options = {
    budget: { perSecond: 0 },
    cooldown: 5,
    breaker: { failureRate: 50, openfor: 1 },
    store: {},
  }
  expect(() => createPolicy(options)).toThrow(
    /budget\.perSecond: .*\n.*cooldown: use true, false or \{ key \}.*\n.*failureRate: .*\n.*openFor.*\n.*redisStore/,
  )
})
