import { DeadlineError, subscribe } from '@mulligan/core'
import { describe, expect, it, onTestFinished } from 'vitest'
import { byInitial, ORIGIN, sleep, withRig } from '../../../test/limits-rig.ts'

const HOUR = 3_600_000
const caught = (call: Promise<unknown>) => call.catch((error) => error)
const costInPath = ({ url }) => Number(new URL(url).pathname.slice(1))

describe('a declared rate', () => {
  it('lets the limit go at once, and the next an interval after their answers', () =>
    withRig(
      { rateLimit: '2/s' },
      async ({ batch, times }) => {
        await batch(5)
        expect(times()).toEqual([0, 0, 1030, 1030, 2060])
      },
      () => ({ after: 30 }),
    ))

  it('takes a request with no answer to have arrived after a second', () =>
    withRig(
      { rateLimit: '1/s' },
      async ({ batch, times }) => {
        await batch(3)
        expect(times()).toEqual([0, 2000, 4000])
      },
      () => ({ after: 60_000 }),
    ))

  it.each([
    ['window', '1/s'],
    ['bucket', { limit: 4, interval: '4s', burst: 4, cost: () => 4 }],
  ])('counts from then in a %s, though no call waited at the time', (_, rateLimit) =>
    withRig(
      { rateLimit },
      async ({ call, times }) => {
        const first = call()
        await sleep(1500)
        await Promise.all([first, call()])
        expect(times()).toEqual([0, typeof rateLimit === 'string' ? 2000 : 5000])
      },
      () => ({ after: 60_000 }),
    ),
  )

  it('wakes a waiting call though a new one is the first to see that a request has arrived', () =>
    withRig(
      { rateLimit: '1/s' },
      async ({ batch, call, times }) => {
        await Promise.all([sleep(1000).then(() => call()), batch(2)])
        expect(times()).toEqual([0, 2000, 4000])
      },
      () => ({ after: 60_000 }),
    ))

  it('counts requests that arrived before an update at the old rate', () =>
    withRig(
      { rateLimit: { limit: 10, interval: 100, burst: 10 } },
      async ({ call, policy, times }) => {
        const calls = []
        for (let i = 0; i < 8; i++) calls.push(await sleep(200).then(() => [call()]))
        await sleep(200)
        policy.update({ rateLimit: { limit: 10, interval: '10s', burst: 5 } })
        await Promise.all([call(), ...calls.flat()])
        expect(times().at(-1)).toBe(1800)
      },
      () => ({ after: 60_000 }),
    ))

  it('keeps most of the rate at a host whose answers are all slow', () =>
    withRig(
      { rateLimit: '10/s' },
      async ({ batch, times }) => {
        await batch(100)
        expect(times()[99] - times()[89]).toBe(1250)
      },
      () => ({ after: 3000 }),
    ))

  it('does not take one stall for a slow host', () =>
    withRig(
      { rateLimit: '20/s' },
      async ({ batch, times }) => {
        await batch(60)
        expect([...new Set(times())]).toEqual([0, 1900, 3800])
      },
      () => ({ after: 900 }),
    ))

  it('counts a request that timed out as still on its way', () =>
    withRig(
      { rateLimit: '1/s', timeout: 10, tries: 1 },
      async ({ call, times }) => {
        await Promise.allSettled([call(), call()])
        expect(times()).toEqual([0, 2000])
      },
      () => ({ after: 50 }),
    ))

  it('spaces evenly what comes after a burst', () =>
    withRig({ rateLimit: { limit: 10, interval: '1s', burst: 3 } }, async ({ batch, times }) => {
      await batch(6)
      expect(times().map((at) => Math.floor(at / 10) * 10)).toEqual([0, 0, 0, 100, 200, 300])
    }))

  it('keeps its pace with a burst of one, however slow the answers', () =>
    withRig(
      { rateLimit: { limit: 600, interval: '1m', burst: 1 } },
      async ({ batch, times }) => {
        await batch(4)
        expect(times()).toEqual([0, 100, 200, 300])
      },
      () => ({ after: 5000 }),
    ))

  it('holds to every rate of a list', () =>
    withRig({ rateLimit: ['3/m', '2/s'] }, async ({ batch, times }) => {
      await batch(5)
      expect(times()).toEqual([0, 0, 1000, 60_000, 60_000])
    }))

  it('belongs to one origin and to the pattern that declares it', () => {
    const hosts = {
      'api.test/own': { rateLimit: '1/m' },
      'api.test/free': { rateLimit: false },
      'api.test/b': { tries: 1 },
    }
    return withRig({ rateLimit: '1/s', hosts }, async ({ batch, log }) => {
      await batch('a b own own free free //other.test/c')
      expect(log().split(' ').sort().join(' ')).toBe('a@0 b@1000 c@0 free@0 free@0 own@0 own@60000')
    })
  })

  it('gives each key its own allowance, and a key that waits keeps nothing from the others', () =>
    withRig(
      { concurrency: 1, rateLimit: ['3/s', { limit: 1, interval: '1m', key: byInitial }] },
      async ({ batch, log }) => {
        await batch('a1 a2 a3 a4 b1')
        expect(log()).toBe('a1@0 b1@0 a2@60000 a3@120000 a4@180000')
      },
    ))

  it('remembers a key that is spent while a crowd of other keys passes', () =>
    withRig(
      { rateLimit: { limit: 2, interval: '1m', key: ({ url }) => url } },
      async ({ batch, call, now }) => {
        await batch('a a')
        for (let i = 0; i < 20_500; i++) await call(`//api.test/${i}`)
        await call('a')
        expect(now()).toBe(60_000)
      },
    ))

  it('weighs requests, and lets no light one overtake a heavy one', () =>
    withRig({ rateLimit: { limit: 10, interval: '1s', cost: costInPath } }, async ({ batch, log }) => {
      await batch('6 0.5 10 1 0')
      expect(log()).toBe('6@0 0.5@0 10@1000 1@2000 0@2000')
    }))

  it.each(['11', '-1', 'NaN'])('rejects a cost of %s at once, and goes on', (cost) =>
    withRig({ rateLimit: { limit: 10, interval: '1s', cost: costInPath } }, async ({ call, log }) => {
      const error = await caught(call(cost))
      expect(`${error}`).toBe(
        `RangeError: rateLimit: a cost of ${cost} can never fit; use a number from 0 to 10`,
      )
      await call('10')
      expect(log()).toBe('10@0')
    }),
  )

  it('gives a retry a turn, ahead of the calls that began later', () =>
    withRig(
      { rateLimit: '1/s' },
      async ({ batch, log }) => {
        await batch('a b c')
        expect(log()).toBe('a@0 a@1000 b@2000 c@3000')
      },
      (path, count) => (path === 'a' && count === 1 ? 503 : 200),
    ))

  it('sends a hedge only if there is room for it', async () => {
    const sentUnder = (rateLimit: string) =>
      withRig(
        { rateLimit, hedge: { after: 100 } },
        ({ call, times }) => call().then(times),
        () => ({ after: 5000 }),
      )
    expect([await sentUnder('2/s'), await sentUnder('1/s')]).toEqual([[0, 100], [0]])
  })

  it('charges nothing for a call that is aborted while it waits', () =>
    withRig({ rateLimit: ['5/s', '1/m'] }, async ({ call, log }) => {
      const controller = new AbortController()
      const calls = [call('a'), caught(call('b', { signal: controller.signal })), call('c')]
      await sleep(10)
      controller.abort()
      expect((await Promise.all(calls))[1].name).toBe('AbortError')
      expect(log()).toBe('a@0 c@60000')
    }))
})

describe('the wait for a turn', () => {
  it('counts towards neither timeout nor the default maxElapsed, so a batch of an hour finishes with its retries', () =>
    withRig(
      { rateLimit: '2/m', timeout: '1s', delay: undefined },
      async ({ batch, now }) => {
        const responses = await batch(Array.from({ length: 62 }, (_, i) => i).join(' '))
        expect(responses.every(({ ok }) => ok)).toBe(true)
        expect(now()).toBeGreaterThan(HOUR)
      },
      (_, count) => (count === 1 ? 429 : 200),
    ))

  it.each(['deadline', 'maxElapsed'])('ends at a %s that was given, with nothing sent', (option) =>
    withRig({ rateLimit: '1/m', [option]: '5s' }, async ({ call, log, now }) => {
      await call('a')
      expect(await caught(call('b', { method: 'POST' }))).toBeInstanceOf(DeadlineError)
      expect([log(), now()]).toEqual(['a@0', 5000])
    }),
  )

  it('shows in the statistics and the events', () =>
    withRig({ hosts: { 'api.test': { rateLimit: '1/s' } } }, async ({ batch, stats }) => {
      const events = []
      onTestFinished(subscribe((event) => event.type === 'wait' && events.push(event)))
      const calls = batch('a b c')
      await sleep(1500)
      expect(stats()).toMatchObject({ calls: 2, waitingForRate: 1, waitingForSlot: 0 })
      await calls
      expect(events).toMatchObject(
        ['b', 'c'].map((path) => ({
          limit: 'rateLimit',
          attempt: 1,
          request: { url: `${ORIGIN}/${path}` },
          why: 'waiting for a turn under hosts["api.test"].rateLimit',
        })),
      )
    }))

  it("passes by the caller's sleep", async () => {
    const waits = []
    await withRig({ rateLimit: '1/h', sleep: async (ms) => void waits.push(ms) }, ({ batch }) => batch(3))
    expect(waits).toEqual([HOUR, HOUR])
  })

  it('leaves no timer behind', async () => {
    const rateLimit = [{ limit: 2, interval: '1h', burst: 2 }, 'auto']
    // The fake clock runs on for as long as any timer is left.
    const now = await withRig({ rateLimit }, async ({ batch, call, now }) => {
      await batch(2)
      const start = now()
      await caught(call('', { mulligan: { deadline: 10 } }))
      return () => now() - start
    })
    expect(now()).toBe(10)
  })

  it('ends at once when the policy drains', () =>
    withRig({ rateLimit: '1/m' }, async ({ call, policy, now }) => {
      await call()
      const waiting = caught(call())
      await sleep(5)
      await policy.drain()
      expect([(await waiting).message, now()]).toEqual([expect.stringContaining('never sent'), 5])
    }))
})

describe('after policy.update, the calls that wait', () => {
  it.each([
    ['keep their places under the same limit', { rateLimit: '2/s' }, 'c@1000 d@1000 e@2000'],
    ['follow a higher limit', { rateLimit: '3/s' }, 'c@100 d@1000 e@1000'],
    ['follow a lower limit', { rateLimit: '1/s' }, 'c@1000 d@2000 e@3000'],
    ['follow a longer interval', { rateLimit: '2/m' }, 'c@60000 d@60000 e@120000'],
    ['follow a rate that is added', { rateLimit: ['2/m', '2/s'] }, 'c@1000 d@1000 e@61000'],
    ['keep to a rate that now stands second', { rateLimit: ['1/10ms', '2/s'] }, 'c@1000 d@1010 e@2000'],
    [
      'follow a limit that moves to a pattern',
      { hosts: { 'api.test': { rateLimit: '2/s' } } },
      'c@1000 d@1000 e@2000',
    ],
    [
      'go when their host is turned off',
      { rateLimit: '2/s', hosts: { 'api.test': false } },
      'c@100 d@100 e@100',
    ],
    ['go when the limit is removed', {}, 'c@100 d@100 e@100'],
  ])('%s', (_, options, rest) =>
    withRig({ rateLimit: '2/s' }, async ({ batch, policy, log }) => {
      const calls = batch('a b c d e')
      await sleep(100)
      policy.update(options)
      await calls
      expect(log()).toBe(`a@0 b@0 ${rest}`)
    }),
  )
})
