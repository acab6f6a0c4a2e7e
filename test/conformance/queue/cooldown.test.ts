import { DeadlineError } from 'mulligan'
import type { PolicyOptions } from 'mulligan/http'
import { expect, test } from 'vitest'
import { answer } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import type { Call } from '../drivers/driver.ts'
import { MINUTE, useClock } from '../harness/clock.ts'
import { chainOf, eventually, quiet, rejection, times } from '../harness/observe.ts'
import { serve } from '../harness/serve.ts'

forEachClient(({ connect }) => {
  /** A client whose first call was told to stay away for five minutes. */
  async function cooling(options?: PolicyOptions, call?: Call) {
    const clock = useClock()
    const server = await serve([answer(429, '', { 'retry-after': '300' }), 200])
    const client = connect({ tries: 1, cooldown: true, retryAfter: { max: '10m' }, ...options })
    await client.send(server.url, call)
    const held = (count: number) =>
      eventually(() => expect(client.policy.stats()[server.url]?.held).toBe(count))
    return { clock, server, client, held }
  }

  test('holds the other calls to the origin, writes too, until the wait is over', async () => {
    const { clock, server, client, held } = await cooling()
    const calls = ['GET', 'POST'].map((method) => client.send(`${server.url}/other`, { method }))
    await held(2)
    await clock.advance(4 * MINUTE)
    await quiet()
    expect(server.requests).toHaveLength(1)
    await clock.advance(2 * MINUTE)
    expect((await Promise.all(calls)).map(({ status }) => status)).toEqual(times(2, () => 200))
  })

  test('is off by default', async () => {
    const { server, client } = await cooling({ cooldown: undefined })
    expect((await client.send(server.url)).status).toBe(200)
  })

  test('leaves another origin alone', async () => {
    const { client } = await cooling()
    expect((await client.send((await serve(200)).url)).status).toBe(200)
  })

  test('with a key holds only the calls that share it', async () => {
    const as = (user: string) => ({ headers: { authorization: user } })
    const cooldown = { key: (request: { headers: Headers }) => request.headers.get('authorization') ?? '' }
    const { clock, server, client, held } = await cooling({ cooldown }, as('ann'))
    const call = client.send(server.url, as('ann'))
    await held(1)
    expect((await client.send(server.url, as('bob'))).status).toBe(200)
    await clock.advance(6 * MINUTE)
    await call
    expect(server.requests.map((seen) => seen.headers.authorization)).toEqual(['ann', 'bob', 'ann'])
  })

  test('lets a held call go at once on abort', async () => {
    const { clock, server, client, held } = await cooling()
    const controller = new AbortController()
    const failed = rejection(client.send(server.url, { signal: controller.signal }))
    await held(1)
    controller.abort()
    await failed
    await held(0)
    expect([clock.pending, server.requests.length]).toEqual([0, 1])
  })

  test('fails a call unsent and at once when it could not be sent before its deadline', async () => {
    const { server, client } = await cooling({ hosts: { '127.0.0.1/urgent': { deadline: '3m' } } })
    const error = await rejection(client.send(`${server.url}/urgent`))
    expect(chainOf(error)).toContainEqual(expect.any(DeadlineError))
    expect(chainOf(error).join()).toContain(`The cooldown of ${server.url} cannot let the call through`)
    expect(client.reasons.at(-1)).toBe('wait-too-long')
    expect(server.requests).toHaveLength(1)
  })

  test('does not count the time held against the timeout of the attempt', async () => {
    const { clock, server, client, held } = await cooling({ timeout: '2m' })
    const call = client.send(server.url)
    await held(1)
    await clock.advance(6 * MINUTE)
    expect((await call).status).toBe(200)
  })
})
