import { expect, test } from 'vitest'
import { answer, stall } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { MINUTE, useClock } from '../harness/clock.ts'
import { chainOf, eventually, quiet, rejection, times } from '../harness/observe.ts'
import { serve } from '../harness/serve.ts'

forEachClient(({ connect, needs }) => {
  const waiting = (client, server, counts: object) =>
    eventually(() => expect(client.policy.stats()[server.url]).toMatchObject(counts))

  test('holds a write past its timeout until the rate allows it, and then sends it once', async () => {
    const clock = useClock()
    const server = await serve(200)
    const client = connect({ rateLimit: '2/5m', timeout: '2m' })
    const calls = times(3, () => client.send(server.url, { method: 'POST', body: 'order' }))
    await waiting(client, server, { calls: 2, waitingForRate: 1 })
    await clock.advance(4 * MINUTE)
    await quiet()
    expect(server.requests).toHaveLength(2)
    await clock.advance(2 * MINUTE)
    expect((await Promise.all(calls)).map(({ status }) => status)).toEqual([200, 200, 200])
    expect(server.requests.map(({ body }) => `${body}`)).toEqual(times(3, () => 'order'))
  })

  test('makes a retry wait for its turn', async () => {
    const clock = useClock()
    const server = await serve([503, 200])
    const client = connect({ rateLimit: '1/5m' })
    const call = client.send(server.url)
    await waiting(client, server, { waitingForRate: 1 })
    await clock.advance(6 * MINUTE)
    expect((await call).status).toBe(200)
  })

  test('shows key and cost the request, with a body that is text', async () => {
    needs('ownBody')
    const server = await serve(200)
    const seen = []
    const key = ({ method, url, headers }) => String(seen.push([method, url, headers.get('authorization')]))
    const client = connect({ rateLimit: { limit: 5, interval: '1h', key, cost: ({ body }) => body.length } })
    const post = (body: string) =>
      client.send(`${server.url}/a?b`, { method: 'POST', body, headers: { authorization: 'ann' } })
    await post('fits')
    expect(seen).toEqual([['POST', `${server.url}/a?b`, 'ann']])
    expect(chainOf(await rejection(post('too long'))).join()).toContain('a cost of 8 can never fit')
    expect(server.requests).toHaveLength(1)
  })

  test('learns from the headers of a success', async () => {
    const clock = useClock()
    const server = await serve([
      answer(200, '', { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': '300' }),
      200,
    ])
    const client = connect({ rateLimit: 'auto', retryAfter: { max: '10m' } })
    await client.send(server.url)
    const call = client.send(server.url)
    await waiting(client, server, { waitingForRate: 1 })
    await clock.advance(6 * MINUTE)
    expect((await call).status).toBe(200)
  })

  test('frees a slot on abort, and sends nothing for a call that was aborted while it waited', async () => {
    const server = await serve([stall, 200])
    const client = connect({ concurrency: 1 })
    const controllers = times(2, () => new AbortController())
    const aborted = controllers.map(({ signal }, i) =>
      rejection(client.send(`${server.url}/${i}`, { signal })),
    )
    await server.arrived()
    const last = client.send(`${server.url}/last`)
    await waiting(client, server, { waitingForSlot: 2 })
    for (const controller of controllers.reverse()) controller.abort()
    await Promise.all([...aborted, last])
    expect(server.requests.map(({ path }) => path)).toEqual(['/0', '/last'])
  })

  test('frees a slot when the response is handed over, before its body is read', async () => {
    const server = await serve(answer(200, 'unread'))
    const client = connect({ concurrency: 1 })
    const responses = await Promise.all(times(3, () => client.open(server.url)))
    expect(responses.map(({ status }) => status)).toEqual([200, 200, 200])
  })
})
