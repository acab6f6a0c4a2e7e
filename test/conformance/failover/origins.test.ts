import { Readable } from 'node:stream'
import type { PolicyOptions } from 'mulligan/http'
import { expect, test } from 'vitest'
import { type FaultServer, reset, stall } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { MINUTE, useClock } from '../harness/clock.ts'
import { eventually, rejection } from '../harness/observe.ts'
import { serve } from '../harness/serve.ts'

const post = { method: 'POST', body: 'pay 10' }
const counts = (...servers: FaultServer[]) => servers.map((server) => server.requests.length)

forEachClient(({ connect }) => {
  const failingOver = (primary: FaultServer, fallbacks: FaultServer[], options?: PolicyOptions) =>
    connect({ ...options, hosts: { [primary.url]: { origins: fallbacks.map(({ url }) => url) } } })

  test('takes the fallbacks in turn, with the path, query, body and credentials', async () => {
    const [primary, second, third] = [await serve(503), await serve(reset), await serve(200)]
    const call = {
      method: 'PUT',
      body: Readable.from([Buffer.from('data')]),
      headers: { authorization: 'Bearer a' },
    }
    expect((await failingOver(primary, [second, third]).send(`${primary.url}/a?b=c`, call)).status).toBe(200)
    expect(counts(primary, second, third)).toEqual([1, 1, 1])
    const headers = { authorization: 'Bearer a', host: `127.0.0.1:${third.port}` }
    expect(third.requests[0]).toMatchObject({ path: '/a?b=c', text: 'data', headers })
  })

  test('leaves the fallbacks alone while the primary is healthy', async () => {
    const [primary, fallback] = [await serve(404), await serve(200)]
    expect((await failingOver(primary, [fallback]).send(primary.url)).status).toBe(404)
    expect(fallback.requests).toEqual([])
  })

  test('moves a POST that never left', async () => {
    const [primary, fallback] = [await serve(200, { down: true }), await serve(201)]
    expect((await failingOver(primary, [fallback]).send(primary.url, post)).status).toBe(201)
    expect(fallback.requests).toMatchObject([{ method: 'POST', text: 'pay 10' }])
  })

  test('does not move a POST that may have been read', async () => {
    const [primary, fallback] = [await serve(reset), await serve(201)]
    await rejection(failingOver(primary, [fallback]).send(primary.url, post))
    expect(counts(primary, fallback)).toEqual([1, 0])
  })

  test('passes over a fallback that is known to be sick', async () => {
    const [primary, sick, healthy] = [await serve(503), await serve(503), await serve(200)]
    const client = failingOver(primary, [sick, healthy], { breaker: { minCalls: 3, openFor: '10m' } })
    await client.send(sick.url)
    expect((await client.send(primary.url)).status).toBe(200)
    expect(counts(sick, healthy)).toEqual([3, 1])
  })

  test("serves calls from a fallback while the primary's circuit is open", async () => {
    const [primary, fallback] = [await serve(503), await serve(200)]
    const client = failingOver(primary, [fallback], { breaker: { minCalls: 1, openFor: '10m' } })
    for (const call of [{}, post]) expect((await client.send(primary.url, call)).status).toBe(200)
    expect(counts(primary, fallback)).toEqual([1, 2])
  })

  test('counts each attempt for the origin that got it', async () => {
    const [primary, fallback] = [await serve(503), await serve(200)]
    const client = failingOver(primary, [fallback])
    await client.send(primary.url)
    expect(client.policy.stats()).toMatchObject({
      [primary.url]: { calls: 1, failures: 1 },
      [fallback.url]: { retries: 1, failures: 0 },
    })
  })

  test.each(['abort', 'deadline'])('stops an attempt at a fallback on %s', async (cause) => {
    const clock = useClock()
    const [primary, fallback] = [await serve(503), await serve(stall)]
    const controller = new AbortController()
    const client = failingOver(primary, [fallback], { deadline: '5m' })
    const failed = rejection(client.send(primary.url, { signal: controller.signal }))
    const seen = await fallback.arrived()
    if (cause === 'abort') controller.abort()
    else clock.jump(5 * MINUTE)
    await failed
    await eventually(() => expect(seen.closed).toBe(true))
    expect(counts(primary, fallback)).toEqual([1, 1])
  })
})
