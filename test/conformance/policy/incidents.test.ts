import { CircuitOpenError, historyOf, subscribe } from 'mulligan'
import { describe, expect, onTestFinished, test } from 'vitest'
import { after, answer, reset, type Step } from '../../fault-server/index.ts'
import { type Client, forEachClient } from '../clients.ts'
import { MINUTE, useClock } from '../harness/clock.ts'
import { chainOf, eventually, gate, quiet, rejection, times } from '../harness/observe.ts'
import { serve } from '../harness/serve.ts'

const waitOf = (seconds: number) => answer(429, 'later', { 'retry-after': `${seconds}` })
const shows = ({ policy }: Client, url: string, stats: object) =>
  eventually(() => expect(policy.stats()[url]).toMatchObject(stats))

forEachClient(({ connect, needs }) => {
  describe('retryNow', () => {
    test('ends that one backoff, and no later one', async () => {
      const server = await serve([503, 503, 200])
      const skips: (() => void)[] = []
      const client = connect({ delay: '5m', onRetry: ({ retryNow }) => skips.push(retryNow) })
      const call = client.send(server.url)
      await shows(client, server.url, { backingOff: 1 })
      skips[0]()
      await shows(client, server.url, { retries: 1, backingOff: 1 })
      skips[0]()
      await quiet()
      expect(server.requests).toHaveLength(2)
      skips[1]()
      expect((await call).status).toBe(200)
    })

    test("skips a server's wait from inside the hook, but no limit", async () => {
      const clock = useClock()
      const server = await serve([waitOf(50), 200])
      const client = connect({ rateLimit: '1/5m', onRetry: (failure) => failure.retryNow() })
      const call = client.send(server.url)
      await shows(client, server.url, { waitingForRate: 1, backingOff: 0 })
      await clock.advance(6 * MINUTE)
      expect((await call).status).toBe(200)
    })
  })

  describe('retryAt', () => {
    test.each([
      ["a server's wait", { tries: 1 }, waitOf(3600), 1, 60],
      ['a wait that is too long', {}, waitOf(3600), 1, 60],
      ['a cooldown', { cooldown: true, tries: 1, queueTimeout: '10s' }, waitOf(59), 2, 1],
      ['an open breaker', { breaker: { minCalls: 1, openFor: '1h' }, tries: 1 }, 503, 2, 60],
      ['a breaker that refuses a retry', { breaker: { minCalls: 1, openFor: '1h' } }, 503, 1, 60],
      ['a rate, under queueTimeout', { rateLimit: '1/h', queueTimeout: '1m' }, 200, 2, 60],
      ['a rate that refuses a retry', { rateLimit: '1/h', queueTimeout: '1m' }, 503, 1, 60],
      ['a failure that tells no time', {}, 503, 1, Number.NaN],
    ])('is the same in the hook, the event and the history: %s', async (_, options, step, calls, minutes) => {
      const server = await serve(step)
      const told: Record<string, number | undefined> = {}
      onTestFinished(
        subscribe((event) => {
          if (event.type === 'give-up') told.event = event.retryAt
        }),
      )
      const client = connect({ ...options, onGiveUp: ({ retryAt }) => (told.hook = retryAt) })
      if (calls > 1) await client.send(server.url)
      const result = await client.send(server.url).then(
        ({ raw }) => raw,
        (error) => error,
      )
      expect(Math.round((Number(told.hook) - Date.now()) / MINUTE)).toBe(minutes)
      expect(told.event).toBe(told.hook)
      needs('history')
      expect(historyOf(result)).toHaveProperty('reason')
      expect(historyOf(result)?.retryAt).toBe(told.hook)
    })

    test.each(['deadline', 'maxElapsed'])('is known when the %s passes at a rate', async (limit) => {
      const clock = useClock()
      const server = await serve(200)
      let minutes = 0
      const onGiveUp = ({ retryAt }) => (minutes = Math.round((retryAt - Date.now()) / MINUTE))
      const client = connect({ rateLimit: '1/h', [limit]: '10m', onGiveUp })
      await client.send(server.url)
      const failed = rejection(client.send(server.url))
      await shows(client, server.url, { waitingForRate: 1 })
      clock.jump(10 * MINUTE)
      await failed
      expect(minutes).toBe(50)
    })
  })

  test('inFlight and backingOff follow each call, however it ends', async () => {
    const held = gate()
    const steps: Record<string, Step> = { '/ok': 200, '/busy': 503, '/reset': reset }
    const server = await serve(({ seen }) => after(held.opened, steps[seen.path]))
    const client = connect({ delay: '5m', concurrency: 3 })
    const calls = Promise.allSettled(
      ['/ok', '/busy', '/reset', '/ok'].map((path) => client.send(server.url + path)),
    )
    await shows(client, server.url, { inFlight: 3, backingOff: 0, waitingForSlot: 1 })
    held.open()
    await shows(client, server.url, { calls: 4, inFlight: 0, backingOff: 2 })
    await Promise.all([client.policy.drain(), calls])
    expect(client.policy.stats()[server.url]).toMatchObject({ inFlight: 0, backingOff: 0 })
  })

  describe('cancelRetries', () => {
    test('ends the backoffs that a pattern fits with their last outcome, and later calls retry', async () => {
      const [one, other] = [await serve(answer(503, 'busy')), await serve(reset)]
      const client = connect({ delay: '5m' })
      const [a, b] = [client.send(`${one.url}/a/1`), client.send(`${one.url}/ab`)]
      const failed = rejection(client.send(other.url))
      await shows(client, one.url, { backingOff: 2 })
      await shows(client, other.url, { backingOff: 1 })
      expect(client.policy.cancelRetries(`${one.url}/a`)).toBe(1)
      expect(await a).toMatchObject({ status: 503, text: 'busy' })
      expect([client.policy.cancelRetries(), client.policy.cancelRetries()]).toEqual([2, 0])
      expect(chainOf(await failed)).toContainEqual(expect.objectContaining({ code: expect.any(String) }))
      const { raw } = await b
      client.policy.update({ delay: 1 })
      await client.send(one.url)
      expect(one.requests).toHaveLength(5)
      needs('history')
      expect(historyOf(raw)?.why).toMatch(/not retried, because cancelRetries\(\) was called$/)
    })

    test('ends a retry that waits for a turn, and leaves a first attempt waiting', async () => {
      const clock = useClock()
      const server = await serve([503, 200])
      const client = connect({ rateLimit: '1/5m' })
      const retrying = client.send(server.url)
      await shows(client, server.url, { waitingForRate: 1 })
      const fresh = client.send(server.url)
      await shows(client, server.url, { waitingForRate: 2 })
      expect([client.policy.cancelRetries(), (await retrying).status]).toEqual([1, 503])
      await clock.advance(6 * MINUTE)
      expect((await fresh).status).toBe(200)
    })

    test('leaves a retry that is under way', async () => {
      const held = gate()
      const server = await serve([503, after(held.opened, 200)])
      const client = connect()
      const call = client.send(server.url)
      await server.arrived(2)
      expect(client.policy.cancelRetries()).toBe(0)
      held.open()
      expect((await call).status).toBe(200)
    })
  })

  describe('reset', () => {
    test('closes the breakers that a pattern fits', async () => {
      const [one, other] = [await serve([503, 200]), await serve([503, 200])]
      const client = connect({ breaker: { minCalls: 1, openFor: '1h' }, tries: 1 })
      for (const { url } of [one, other]) await client.send(url)
      client.policy.reset(one.url)
      expect((await client.send(one.url)).status).toBe(200)
      expect(chainOf(await rejection(client.send(other.url)))).toContainEqual(expect.any(CircuitOpenError))
    })

    test.each([
      ['a breaker', { breaker: { minCalls: 1, openFor: '1h', wait: '2h' } }, 503],
      ['a cooldown', { cooldown: true }, waitOf(59)],
      ['a learned rate', { rateLimit: 'auto' }, answer(200, '', { ratelimit: '"default";r=0;t=59' })],
    ])('lets go the calls that wait for %s', async (_, options, first) => {
      const server = await serve([first, 200])
      const client = connect({ ...options, tries: 1 })
      await client.send(server.url)
      const calls = Promise.all(times(3, () => client.send(server.url)))
      await quiet(50)
      expect(server.requests).toHaveLength(1)
      client.policy.reset()
      expect((await calls).map(({ status }) => status)).toEqual([200, 200, 200])
    })

    test('fills the budget, and gives back nothing that a declared rate has spent', async () => {
      const server = await serve(503)
      const client = connect({
        budget: { capacity: 2, perSecond: 0.001 },
        rateLimit: '3/h',
        queueTimeout: '1m',
      })
      await client.send(server.url)
      await shows(client, server.url, { tokens: 0 })
      client.policy.reset()
      await shows(client, server.url, { tokens: 2 })
      await rejection(client.send(server.url))
      expect(server.requests).toHaveLength(3)
    })
  })

  test('cancelRetries and reset under load lose no call, and pass no limit', async () => {
    let [underWay, most] = [0, 0]
    const latest = new Map<string, string>()
    const server = await serve(async ({ seen }) => {
      const nth = server.requests.length
      most = Math.max(most, ++underWay)
      if (nth % 7 === 0) client.policy.cancelRetries()
      if (nth % 5 === 0) client.policy.reset()
      await quiet(1)
      underWay--
      latest.set(seen.path, `${nth}`)
      return answer([200, 503, 503, 200, 429][nth % 5], `${nth}`)
    })
    const breaker = { minCalls: 4, openFor: 5, wait: '1m' } as const
    const onRetry = ({ attempt }) => attempt === 2 && client.policy.cancelRetries()
    const client = connect({ concurrency: 4, rateLimit: '1000/s', breaker, delay: 5, onRetry })
    const answers = await Promise.all(times(40, (n) => client.send(`${server.url}/${n}`)))
    expect(answers.map(({ text }) => text)).toEqual(times(40, (n) => latest.get(`/${n}`)))
    expect(client.reasons).toContain('gave-up')
    expect(most).toBeLessThanOrEqual(4)
    await shows(client, server.url, { inFlight: 0, backingOff: 0, waitingForSlot: 0, queued: 0 })
  })

  test.each(['onFailure', 'onRetry', 'beforeRetry', 'beforeSend', 'onGiveUp', 'onSettled'])(
    'a drain that %s waits for settles, and so do the calls',
    async (hook) => {
      const server = await serve(503)
      const drains: Promise<void>[] = []
      const client = connect({
        async [hook]() {
          drains.push(client.policy.drain())
          await drains.at(-1)
        },
      })
      await Promise.allSettled(times(3, () => client.send(server.url)))
      expect((await Promise.all(drains)).length).toBeGreaterThan(0)
    },
  )
})
