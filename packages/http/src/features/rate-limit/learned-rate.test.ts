import { describe, expect, it } from 'vitest'
import { VENDORS } from '../../../../../test/bench/limits/hosts.ts'
import { learn } from '../../../../../test/bench/limits/learning.ts'
import { sleep, withRig } from '../../../test/limits-rig.ts'
import { createPolicy } from '../../index.ts'
import { credentialOf } from './credential.ts'
import { routeOf } from './quota-route.ts'
import { SlidingLog } from './sliding-log.ts'

const AUTO = { rateLimit: 'auto' }
const left = (remaining: number, reset: number, more = {}) => ({
  after: 10,
  headers: { 'x-ratelimit-remaining': `${remaining}`, 'x-ratelimit-reset': `${reset}`, ...more },
})

/** The whole seconds for which a call waits. */
async function waitOf({ call, now }, path = '', init = {}) {
  const start = now()
  await call(path, init)
  return Math.round((now() - start) / 1000)
}

describe.each(Object.keys(VENDORS))('against a host that answers as %s does', (vendor) => {
  it.each([
    ['alone', {}, 0.9],
    ['with answers that take up to 10 s', { work: 10_000 }, 0.9],
    ['beside another client that spends the same quota', { rival: 0.4 }, 0.85],
  ])('meets at most one 429 for 100 calls, %s', async (_, lesson, least) => {
    const { limited, rate } = await learn({ vendor, seed: 1, limit: 50, ...lesson })
    expect(limited).toBeLessThanOrEqual(0.01)
    expect(rate).toBeGreaterThan(least)
  })
})

it('counts the requests sent since the answer', () =>
  withRig(
    AUTO,
    async ({ batch, times }) => {
      await batch(6)
      expect(times().map((at) => Math.floor(at / 1000))).toEqual([0, 0, 0, 30, 30, 30])
    },
    (_, count) => ({ ...left(2 - ((count - 1) % 3), 30), after: count % 3 === 1 ? 10 : 500 }),
  ))

it('ignores an answer that a later request has overtaken', () =>
  withRig(
    AUTO,
    async (rig) => {
      await rig.batch(3)
      expect(await waitOf(rig)).toBe(29)
    },
    (_, count) => [left(6, 30), { ...left(5, 30), after: 1000 }, left(0, 30)][count - 1] ?? 200,
  ))

it.each([
  [undefined, 0],
  [{ max: '1h' }, 600],
])('holds no call for a wait above retryAfter.max (%j)', (retryAfter, expected) =>
  withRig(
    { ...AUTO, retryAfter },
    async (rig) => expect([await waitOf(rig), await waitOf(rig)]).toEqual([0, expected]),
    () => left(0, 600),
  ),
)

it.each([
  { 'ratelimit-policy': '"default";q=1;w=20' },
  { 'ratelimit-policy': '"bytes";q=5000;qu="content-bytes";w=50, 1;w=20' },
  { ratelimit: '"day";r=900;t=40000, "minute";r=0;t=20' },
  { ratelimit: 'limit=10, remaining=0, reset=20' },
  { 'x-rate-limit-remaining': '0', 'x-rate-limit-reset': '20' },
  {
    'x-ratelimit-limit-requests': '1',
    'x-ratelimit-remaining-requests': '0',
    'x-ratelimit-reset-requests': '20s',
  },
])('waits 20 s after %j', (headers) =>
  withRig(
    AUTO,
    async (rig) => expect([await waitOf(rig), await waitOf(rig)]).toEqual([0, 20]),
    () => ({ headers }),
  ),
)

it.each([
  { 'x-ratelimit-remaining': 'soon', 'x-ratelimit-reset': '-5' },
  { 'x-ratelimit-remaining': '500', 'x-ratelimit-reset': '0' },
  { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': '30', age: '40' },
  {
    'x-ratelimit-limit-requests': '0',
    'x-ratelimit-remaining-requests': '500',
    'x-ratelimit-reset-requests': '0s',
  },
  {
    'x-ratelimit-limit-requests': '1',
    'x-ratelimit-remaining-requests': '500',
    'x-ratelimit-reset-requests': '9s',
  },
  { 'ratelimit-policy': 'q=;w=,,0;w=0' },
])('is not slowed by %j', async (headers) => {
  const timeWith = (headers) =>
    withRig(
      AUTO,
      ({ batch, now }) => batch(50).then(now),
      () => ({ headers, after: 10 }),
    )
  expect(await timeWith(headers)).toBeLessThan((await timeWith({})) + 100)
})

describe('a spent quota delays only its own calls', () => {
  it.each([
    ['authorization', AUTO],
    ['x-api-key', AUTO],
    ['x-goog-api-key', AUTO],
    ['private-token', AUTO],
    ['x-model', { rateLimit: { limit: 'auto', key: 'x-model' } }],
    ['x-model', { rateLimit: ['100/s', { limit: 'auto', key: ({ headers }) => headers.get('x-model') }] }],
  ])('by %s', (name, options) =>
    withRig(
      options,
      async (rig) => {
        const as = (value: string) => waitOf(rig, '', { headers: { [name]: value } })
        expect([await as('ann'), await as('bob'), await as('ann')]).toEqual([0, 0, 30])
      },
      () => left(0, 30),
    ),
  )

  it('by the name that the server gives, which routes may share', () =>
    withRig(
      { ...AUTO, tries: 1 },
      async (rig) => {
        await rig.batch('users/1 repos/a graphql')
        await rig.call('repos/last')
        const paths = ['users/2', 'repos/b', 'graphql', 'unseen']
        expect(await Promise.all(paths.map((path) => waitOf(rig, path)))).toEqual([30, 30, 0, 0])
      },
      (path) =>
        left(path === 'repos/last' ? 0 : 9, 30, {
          'x-ratelimit-resource': /^[ur][se]/.test(path) ? 'core' : path,
        }),
    ))

  it('even if it was a 429 that told of it', () =>
    withRig(
      { ...AUTO, tries: 1 },
      async (rig) => {
        await rig.batch('repos graphql')
        expect([await waitOf(rig, 'repos'), await waitOf(rig, 'graphql')]).toEqual([0, 30])
      },
      (path) => (path === 'repos' ? 200 : { ...left(0, 30), status: 429 }),
    ))

  it('by route, where the levels show that the server counts routes apart', () =>
    withRig(
      AUTO,
      async (rig) => {
        await rig.batch('a a a')
        await rig.batch('b b')
        expect(await Promise.all([waitOf(rig, 'a'), waitOf(rig, 'b')])).toEqual([30, 0])
      },
      (_, count) => left(Math.max(0, 3 - count), 30),
    ))

  it('and 429s with no quota slow only their own credential', () =>
    withRig(
      { ...AUTO, tries: 1 },
      async (rig) => {
        const as = (authorization: string, path = '') => waitOf(rig, path, { headers: { authorization } })
        expect([await as('ann', 'refused'), await as('bob'), await as('ann')]).toEqual([0, 0, 30])
      },
      (path) => (path ? { status: 429, headers: { 'retry-after': '30' } } : 200),
    ))
})

it('asks with one request whether a new route draws on a spent quota', () =>
  withRig(
    { ...AUTO, tries: 1 },
    async ({ call, batch, times }) => {
      await call('a')
      await batch('b b b')
      expect(times().filter((at) => at < 29_000)).toHaveLength(2)
    },
    () => ({ ...left(0, 30), after: 500 }),
  ))

it('sends the rest of a new route once its first request has gone a second without a refusal', () =>
  withRig(
    AUTO,
    async ({ call, batch, times }) => {
      await call('a')
      await batch('b b b b')
      expect(times().at(-1)).toBeLessThan(1500)
    },
    (path) => (path === 'a' ? left(0, 30) : { after: 20_000 }),
  ))

describe('an answer with an old Date', () => {
  const at = (seconds: number) => ({ date: new Date(Date.UTC(2026, 0, 5, 0, 0, seconds)).toUTCString() })
  const script = (path: string) =>
    ({ first: left(9, 30, at(50)), refused: { ...left(9, 30, at(0)), status: 429 } })[path] ??
    left(0, 30, at(0))

  it.each([
    ['comes from a cache, and tells of no quota', 'first', 0],
    ["is believed once a refusal has shown that the host's clock was set back", 'first refused', 30],
  ])('%s', (_, before, wait) =>
    withRig(
      { ...AUTO, tries: 1 },
      async (rig) => {
        for (const path of [...before.split(' '), 'old']) await rig.call(path)
        expect(await waitOf(rig, 'old')).toBe(wait)
      },
      script,
    ),
  )
})

it("does not spread an hour's quota over the hour once it is renewed", () =>
  withRig(
    { ...AUTO, retryAfter: { max: '1h' } },
    async ({ call, batch, times }) => {
      await call()
      await batch(3)
      expect(times()[3] - times()[1]).toBeLessThan(2000)
    },
    (_, count) => ({ ...left(count > 1 ? 50 : 0, 3600, { 'x-ratelimit-limit': '100' }), after: 5000 }),
  ))

it('follows a rise in what a request costs', () => {
  let remaining = 60_570
  return withRig(
    { ...AUTO, retryAfter: { max: '1h' } },
    async (rig) => {
      for (let i = 0; i < 1100; i++) await rig.call()
      expect(remaining).toBe(70)
      expect(await waitOf(rig)).toBeGreaterThan(600)
    },
    (_, count) => {
      remaining -= count > 500 ? 100 : 1
      return left(Math.max(0, remaining), 3000)
    },
  )
})

it('probes a last time at retryAfter.max, before it sends the calls anyway', () =>
  withRig(
    { ...AUTO, tries: 1, retryAfter: { max: '20s' } },
    async ({ batch, times }) => {
      await batch(20)
      expect(times().filter((at) => at >= 20_000 && at < 21_000)).toEqual([20_000])
    },
    () => 429,
  ))

it('speeds up ever faster once a 429 proves to have been a single one', () =>
  withRig(
    AUTO,
    async ({ batch, now }) => {
      await batch(1500)
      expect(now()).toBeLessThan(60_000)
    },
    (_, count) => (count === 2 ? { status: 429, headers: { 'retry-after': '2' } } : 200),
  ))

it('takes a window for a fixed one again when a refusal shows that it does not slide', () => {
  const log = new SlidingLog()
  const level = { limit: 4, remaining: 0, reset: 10_000, sentAt: 10_000, isRefused: false }
  for (const at of [1000, 2000, 3000, 10_000]) log.add(at)
  log.read(level, 10_000, 0)
  expect(log.wait(10_000)).toBe(1500)
  log.read({ ...level, isRefused: true }, 10_000, 0)
  log.read(level, 10_000, 0)
  expect(log.wait(10_000)).toBeUndefined()
})

it('starts afresh after a minute of rest, if it had been slowed', () =>
  withRig(
    { ...AUTO, tries: 1 },
    async ({ batch, now }) => {
      await batch('ok ok no ok no ok no ok no')
      await sleep(60_000)
      const start = now()
      await batch(20)
      expect(now() - start).toBeLessThan(1500)
    },
    (path) => (path === 'no' ? 429 : 200),
  ))

it('forgets what it has learned on policy.reset', () =>
  withRig(
    AUTO,
    async (rig) => {
      await rig.call()
      const wait = waitOf(rig)
      await sleep(2000)
      await rig.policy.reset()
      expect(await wait).toBe(2)
    },
    () => left(0, 30),
  ))

it('keeps a credential only as a hash, which a signature does not change', () => {
  const hashOf = (authorization: string) =>
    credentialOf({ headers: new Headers({ authorization }) }, undefined)
  const signed = (id: string, signature: string) =>
    hashOf(`AWS4-HMAC-SHA256 Credential=${id}/20260105/eu/s3/aws4_request, Signature=${signature}`)
  expect(hashOf('Bearer secret')).toMatch(/^[-\d ]+$/)
  expect(new Set(Array.from({ length: 20_000 }, (_, i) => hashOf(`Bearer ${i}`))).size).toBe(20_000)
  expect(signed('A', '1')).toBe(signed('A', '2'))
  expect(signed('A', '1')).not.toBe(signed('B', '1'))
})

it.each([
  ['https://a.example/api/v2/users/7?q=/x', 'GET users'],
  ['https://a.example/4711/search', 'GET search'],
  ['https://a.example?next=/a/b', 'GET '],
])('takes the route of %s for %j', (url, route) => expect(routeOf('GET', url)).toBe(route))

it.each([
  [{ limit: 'auto', interval: '1s' }, /interval/],
  [{ limit: 'auto', key: 7 }, /rateLimit\.key/],
  [['auto', { limit: 'auto', key: 'x-model' }], /'auto' only once/],
])('refuses %j', (rateLimit, message) => expect(() => createPolicy({ rateLimit })).toThrow(message))
