import { expect, it } from 'vitest'
import { byInitial, sleep, withRig } from '../../../test/limits-rig.ts'
import { createPolicy } from '../../index.ts'

const slow = () => ({ after: 100 })

it('lets so many requests be under way, and the rest go in order', () =>
  withRig(
    { concurrency: 2 },
    async ({ batch, log, stats }) => {
      const calls = batch('a b c d e')
      await sleep(50)
      expect(stats()).toMatchObject({ waitingForSlot: 3, waitingForRate: 0 })
      await calls
      expect(log()).toBe('a@0 b@0 c@100 d@100 e@200')
    },
    slow,
  ))

it('holds no slot through a backoff, and gives the retry the next one', () =>
  withRig(
    { concurrency: 1, delay: 150 },
    async ({ batch, log }) => {
      await batch('a b c d')
      expect(log()).toBe('a@0 b@100 c@200 a@300 d@400')
    },
    (path, count) => ({ after: 100, status: path === 'a' && count === 1 ? 503 : 200 }),
  ))

it('gives each key its own slots, and a key that waits keeps no turn from the others', () =>
  withRig(
    { concurrency: { limit: 1, key: byInitial }, rateLimit: '3/s' },
    async ({ batch, log }) => {
      await batch('a1 a2 a3 b1')
      expect(log()).toBe('a1@0 b1@0 a2@100 a3@1100')
    },
    slow,
  ))

it("lets no path that waits for its own rate hold the host's slots", () =>
  withRig({ concurrency: 1, hosts: { 'api.test/s': { rateLimit: '1/m' } } }, async ({ batch, log }) => {
    await batch('s s a')
    expect(log().split(' ').sort()).toEqual(['a@0', 's@0', 's@60000'])
  }))

it('rejects the call whose key throws, and no other', () =>
  withRig(
    { concurrency: { limit: 1, key: (request) => JSON.parse(byInitial(request)) } },
    async ({ call }) => {
      await expect(call('x')).rejects.toThrow(SyntaxError)
      expect((await call('1')).status).toBe(200)
    },
  ))

it.each([
  [3, 'c@50 d@100'],
  [1, 'c@100 d@200'],
  [false, 'c@50 d@50'],
])('counts the requests under way when it is updated to %s', (concurrency, rest) =>
  withRig(
    { concurrency: 2 },
    async ({ batch, policy, log }) => {
      const calls = batch('a b c d')
      await sleep(50)
      policy.update({ concurrency })
      await calls
      expect(log()).toBe(`a@0 b@0 ${rest}`)
    },
    slow,
  ),
)

it.each([0, 1.5, true, 'many', {}, { limit: -1 }])('refuses %j', (concurrency) => {
  expect(() => createPolicy({ concurrency })).toThrow(/concurrency(\.limit)?: use a whole number, 1 or more/)
})

it('is refused for a single call', () =>
  withRig({}, ({ call }) =>
    expect(call('', { mulligan: { concurrency: 1 } })).rejects.toThrow(
      'set it on the policy or on a host pattern',
    ),
  ))

it.each(['onFailure', 'onRetry', 'beforeRetry'])('lets %s call a host that is failing', (hook) => {
  let ask: () => Promise<unknown>
  return withRig(
    { concurrency: 2, delay: 10, [hook]: () => sleep(50).then(ask) },
    async ({ batch, log }) => {
      ask = () => batch('x')
      await batch('a b')
      expect(log().match(/[abx]/g).sort().join('')).toBe('aabbxx')
    },
    (path, count) => ({ after: 100, status: path !== 'x' && count === 1 ? 503 : 200 }),
  )
})

it('counts a call again once its slow hook has ended', () =>
  withRig(
    { concurrency: 2, delay: 1000, onRetry: () => sleep(20) },
    async ({ batch, log }) => {
      await batch('a b c d e f')
      expect(log()).toMatch(/^a@0 b@0 c@10\d d@10\d a@1120 /)
    },
    (_, count) => ({ after: 100, status: count === 1 ? 503 : 200 }),
  ))
