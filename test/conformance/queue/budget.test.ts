import { wrapFetch } from 'mulligan/fetch'
import { describe, expect, test } from 'vitest'
import { answer } from '../../fault-server/index.ts'
import { type Client, forEachClient } from '../clients.ts'
import { MINUTE, useClock } from '../harness/clock.ts'
import { eventually, readAll, rejection, times } from '../harness/observe.ts'
import { serve } from '../harness/serve.ts'

/** One token, and no other for a quarter of an hour. The first retry takes it, and the second queues for minutes. */
const scarce = { budget: { capacity: 1, perSecond: 0.001 }, delay: [1, 1, '5m'] } as const

const queued = (client: Client, origin: string, count: number) =>
  eventually(() => expect(client.policy.stats()[origin]?.queued).toBe(count))

forEachClient(({ connect }) => {
  describe('the default budget', () => {
    test('keeps most retries from a dead host, and lets them all through once it is back', async () => {
      let status = 503
      const server = await serve(() => status)
      const client = connect({ tries: 1000, delay: ({ attempt }) => (attempt < 100 ? 1 : '1s') })
      const calls = times(30, () => client.send(server.url))
      const start = performance.now()
      await eventually(() => expect(client.policy.stats()[server.url]?.queued).toBeGreaterThanOrEqual(25))
      const trickled = (5 * (performance.now() - start)) / 1000
      expect(server.requests.length).toBeLessThanOrEqual(30 + 100 + trickled + 1)
      status = 200
      expect((await Promise.all(calls)).map((each) => each.status)).toEqual(times(30, () => 200))
    })

    test('can be turned off', async () => {
      const server = await serve(503)
      const client = connect({ tries: 6, delay: 0, budget: false })
      await Promise.all(times(25, () => client.send(server.url)))
      expect(server.requests).toHaveLength(150)
      expect(client.policy.stats()[server.url]).toMatchObject({ retries: 125, tokens: undefined })
    })
  })

  describe('a retry that finds no token', () => {
    const failing = () => serve([503, answer(503, 'second answer'), 200])

    test.each([
      ['its remaining waits', {}, 6 * MINUTE],
      ['maxElapsed', { maxElapsed: '3m' }, 3 * MINUTE],
      ['the deadline', { deadline: '3m' }, 3 * MINUTE],
    ] as const)('queues within %s, then hands over its last answer', async (_, options, patience) => {
      const clock = useClock()
      const server = await failing()
      const client = connect({ ...scarce, ...options })
      const call = client.open(server.url)
      await queued(client, server.url, 1)
      await clock.advance(patience)
      expect(`${await readAll((await call).body)}`).toBe('second answer')
      expect(client.reasons).toEqual([
        expect.stringMatching('deadline' in options ? /budget|elapsed/ : 'budget'),
      ])
      expect(client.policy.stats()[server.url]?.queued).toBe(0)
      expect(clock.pending).toBe(0)
    })

    test('leaves the queue at once on abort', async () => {
      const clock = useClock()
      const server = await failing()
      const client = connect(scarce)
      const controller = new AbortController()
      const failed = rejection(client.send(server.url, { signal: controller.signal }))
      await queued(client, server.url, 1)
      controller.abort()
      await failed
      await queued(client, server.url, 0)
      expect([clock.pending, server.requests.length]).toEqual([0, 2])
    })

    test('holds up neither first attempts nor another host, and goes once successes have paid for it', async () => {
      useClock()
      const [server, healthy] = [await failing(), await serve([503, 200])]
      const client = connect(scarce)
      const call = client.send(server.url)
      await queued(client, server.url, 1)
      expect((await client.send(healthy.url)).status).toBe(200)
      for (let count = 0; count < 5; count++) expect((await client.send(server.url)).status).toBe(200)
      expect((await call).status).toBe(200)
    })
  })

  test('stats counts calls, retries and failures for each origin', async () => {
    const [first, second] = [await serve([200, 503, 200]), await serve(503)]
    const client = connect()
    for (const { url } of [first, first, second]) await client.send(`${url}/a?b`)
    expect(client.policy.stats()).toMatchObject({
      [first.url]: { calls: 2, retries: 1, failures: 1, gaveUp: 0 },
      [second.url]: { calls: 1, retries: 2, failures: 3, gaveUp: 1 },
    })
  })
})

test("the budget does not call the user's delay function ahead of time", async () => {
  const server = await serve([503, 200])
  const attempts: number[] = []
  const delay = ({ attempt }: { attempt: number }, _unused?: unknown) => attempts.push(attempt)
  await wrapFetch(fetch, { tries: 10, delay })(server.url)
  expect(attempts).toEqual([1])
})
