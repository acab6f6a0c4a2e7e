import { historyOf, subscribe } from '@mulligan/core'
import { describe, expect, it, onTestFinished } from 'vitest'
import { byInitial, sleep, withRig } from '../../../test/limits-rig.ts'

/** The path is the status, with the milliseconds that it takes after a dash. */
const asTold = (path: string) => ({
  status: Number(path.split('-')[0]),
  after: Number(path.split('-')[1] ?? 0),
})
const endOf = (call: Promise<Response>) =>
  call.then(
    ({ status }) => status,
    ({ name }) => name,
  )
const withBreaker = (breaker, test, options = {}, answer = asTold) =>
  withRig(
    { breaker, tries: 1, ...options },
    (rig) => test({ ...rig, ask: (path = '200', init = {}) => endOf(rig.call(path, init)) }),
    answer,
  )
const OPENS = { minCalls: 4, openFor: '5s' }
const REFUSED = 'CircuitOpenError'

it('opens at the failure rate, and not before minCalls', () =>
  withBreaker({ minCalls: 4 }, async ({ ask }) => {
    for (const status of [503, 200, 200, 200, 503]) expect(await ask(`${status}`)).toBe(status)
    expect([await ask('503'), await ask()]).toEqual([503, REFUSED])
  }))

it('forgets failures that are older than its window', () =>
  withBreaker({ minCalls: 4, window: '1s' }, async ({ ask, batch }) => {
    await batch('503 503 503')
    await sleep(1000)
    await batch('503 503 503')
    expect(await ask()).toBe(200)
  }))

it('probes with one call, and reports each change of state', () =>
  withBreaker(OPENS, async ({ ask, batch }) => {
    const states = []
    onTestFinished(subscribe((event) => event.type === 'breaker' && states.push(event.state)))
    await batch('503 503 503 503')
    for (const status of [503, 200]) {
      await sleep(4999)
      expect(await ask()).toBe(REFUSED)
      await sleep(1)
      expect(await Promise.all([ask(`${status}`), ask()])).toEqual([status, REFUSED])
    }
    expect(await Promise.all([ask(), ask()])).toEqual([200, 200])
    expect(states).toEqual(['open', 'half-open', 'open', 'half-open', 'closed'])
  }))

it('replaces a probe that was aborted, or that hangs', () =>
  withBreaker(OPENS, async ({ ask, batch }) => {
    await batch('503 503 503 503')
    await sleep(5000)
    const controller = new AbortController()
    const aborted = ask('200-10', { signal: controller.signal })
    controller.abort()
    await aborted
    const hanging = ask('200-60000')
    expect(await ask()).toBe(REFUSED)
    await sleep(5000)
    expect(await Promise.all([ask(), ask(), hanging])).toEqual([200, REFUSED, 200])
  }))

it('ignores late failures of calls sent before it opened', () =>
  withBreaker(OPENS, async ({ ask, batch }) => {
    const early = batch('503-9000 503-9000 503-9000 503-9000')
    await batch('503 503 503 503')
    await sleep(5000)
    await ask()
    await early
    expect(await ask()).toBe(200)
  }))

it('ends the calls that wait as it opens, whatever they wait for', () =>
  withBreaker(
    { minCalls: 1 },
    async ({ ask, now }) => {
      expect(await Promise.all([ask('503-10'), ask(), ask()])).toEqual([503, REFUSED, REFUSED])
      expect(now()).toBe(10)
    },
    { rateLimit: '1/h' },
  ))

it('takes no token from a retry that it refuses', () =>
  withBreaker(
    { minCalls: 1 },
    async ({ call, stats }) => {
      expect(historyOf(await call('503')).reason).toBe('circuit-open')
      expect(stats().tokens).toBe(1)
    },
    { tries: 3, budget: { capacity: 1, perSecond: 0.001 } },
  ))

it('tells when it is due a probe', () =>
  withBreaker(OPENS, async ({ batch, call }) => {
    await batch('503 503 503 503')
    await sleep(1000)
    const { retryAt } = historyOf(await call('200').catch((error) => error))
    expect((retryAt - Date.now()) / 1000).toBeCloseTo(4, 0)
  }))

it.each([
  { cooldown: { key: byInitial } },
  { rateLimit: { limit: 100, interval: '1s', key: byInitial } },
  { concurrency: { limit: 100, key: byInitial } },
])("does not count one key's 429s against the origin, under %o", (options) =>
  withBreaker(
    OPENS,
    async ({ ask, batch }) => {
      await batch('429 429 429 429 429')
      expect(await ask()).toBe(200)
    },
    options,
  ),
)

it.each([
  ['TimeoutError', 4, 'open'],
  ['AbortError', 0, 'closed'],
])("counts a caller's %s as %i failures", (name, failures, breaker) =>
  withBreaker(OPENS, async ({ ask, stats }) => {
    const controller = new AbortController()
    const calls = Array.from({ length: 4 }, () => ask('200-10', { signal: controller.signal }))
    controller.abort(new DOMException('', name))
    await Promise.all(calls)
    expect(stats()).toMatchObject({ failures, breaker })
  }),
)

describe('with wait', () => {
  it('holds calls until a probe succeeds', () =>
    withBreaker({ ...OPENS, wait: '1m' }, async ({ batch, times }) => {
      await batch('503 503 503 503')
      await batch('503 200 200 200-10')
      expect(times().slice(4)).toEqual([5000, 10_000, 10_010, 10_010])
    }))

  it('refuses a call that has waited that long, wherever it stands', () =>
    withBreaker({ ...OPENS, wait: '7s' }, async ({ ask, batch, now }) => {
      await batch('503 503 503 503')
      expect(await Promise.all([ask('503'), ask(), ask()])).toEqual([503, REFUSED, REFUSED])
      expect(now()).toBe(7000)
    }))

  it('opens on minCalls failures in a row, whatever their share', () =>
    withBreaker({ ...OPENS, wait: '1m' }, async ({ batch, stats }) => {
      await batch(Array(50).fill(200).join(' '))
      await batch('503 503 503 503')
      expect(stats().breaker).toBe('open')
    }))

  it('probes with the calls that have the most tries left', () =>
    withBreaker(
      { minCalls: 2, openFor: '5s', wait: '1m' },
      async ({ batch, log }) => {
        await batch('a b c d')
        expect(log()).toMatch(/^a@0 b@0 c@5000 d@10000 /)
      },
      { tries: 3, concurrency: 1, delay: 100 },
      (path, count) => ({ status: count === 1 && path !== 'd' ? 503 : 200 }),
    ))

  it('serves the calls behind a long run of calls that always fail', () =>
    withBreaker(
      { wait: '10m' },
      async ({ ask }) => {
        const endings = await Promise.all(Array.from({ length: 1000 }, (_, id) => ask(`${id}`)))
        expect(endings.filter((ending) => ending === 200)).toHaveLength(900)
      },
      { tries: 3, concurrency: 8, delay: 500 },
      (id) => ({ status: +id >= 200 && +id < 300 ? 500 : 200, after: 20 }),
    ))

  it('does not count the wait towards the default maxElapsed', () =>
    withBreaker(
      { minCalls: 1, openFor: '20m', wait: '1h' },
      async ({ ask }) => expect(await ask('a')).toBe(200),
      { tries: 3 },
      (_, count) => ({ status: count < 3 ? 503 : 200 }),
    ))
})
