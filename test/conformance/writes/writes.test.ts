import { AttemptTimeoutError } from 'mulligan'
import { describe, expect, test } from 'vitest'
import { answer, type Fault, hangUp, redirect, reset, stall } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { MINUTE, useClock } from '../harness/clock.ts'
import { chainOf, quiet, rejection, shapeOf } from '../harness/observe.ts'
import { resolveEveryName, sent, serve } from '../harness/serve.ts'

const post = { method: 'POST', body: 'pay 10' }

forEachClient(({ connect, bare, needs }) => {
  describe('a write that the server may have read', () => {
    test.each([
      ['a reset', reset],
      ['a closed connection', hangUp],
    ])('is not sent again after %s, and fails as on the bare client', async (_, fault) => {
      const server = await serve(fault)
      const client = connect()
      const error = await rejection(client.send(server.url, post))
      expect(server.requests).toHaveLength(1)
      expect(client.reasons).toEqual(['unsafe'])
      expect(shapeOf(error)).toEqual(shapeOf(await rejection(bare().send(server.url, post))))
    })

    test('is not sent again after a timeout', async () => {
      const clock = useClock()
      const server = await serve([stall, 200])
      const client = connect({ timeout: '2m' })
      const failed = rejection(client.send(server.url, post))
      await server.arrived()
      await clock.advance(2 * MINUTE)
      expect(chainOf(await failed)).toContainEqual(expect.any(AttemptTimeoutError))
      expect(server.requests).toHaveLength(1)
      expect(client.reasons).toEqual(['unsafe'])
    })

    test.each([
      ['POST', 500],
      ['POST', 502],
      ['POST', 503],
      ['POST', 504],
      ['PATCH', 500],
    ])('is not sent again when %s is answered %i', async (method, status) => {
      const server = await serve([status, 200])
      const client = connect()
      expect(await client.send(server.url, { ...post, method })).toMatchObject({
        status,
        text: `status ${status}`,
      })
      expect(server.requests).toHaveLength(1)
      expect(client.reasons).toEqual(['unsafe'])
    })

    test('is sent again when it has an Idempotency-Key', async () => {
      const server = await serve([reset, 200])
      const call = { ...post, headers: { 'Idempotency-Key': 'k1' } }
      expect((await connect().send(server.url, call)).status).toBe(200)
      expect(sent(server, 'idempotency-key')).toEqual(['k1', 'k1'])
    })

    test('is sent again when its method is in methods', async () => {
      const server = await serve([500, 200])
      expect((await connect({ methods: ['POST'] }).send(server.url, post)).status).toBe(200)
    })

    test.each(['GET', 'HEAD', 'OPTIONS', 'PUT', 'DELETE'])(
      'is sent again when it is a %s',
      async (method) => {
        const server = await serve([reset, 500, 200])
        expect((await connect().send(server.url, { method })).status).toBe(200)
        expect(server.requests.map((seen) => seen.method)).toEqual([method, method, method])
      },
    )
  })

  describe('a write that provably did not happen', () => {
    test('is retried when the port opens a moment later', async () => {
      const server = await serve(201, { down: true })
      expect((await connect({ onRetry: () => server.up() }).send(server.url, post)).status).toBe(201)
      expect(server.requests).toMatchObject([{ method: 'POST', text: 'pay 10' }])
    })

    test('is retried when the name did not resolve', async () => {
      const server = await serve(201)
      resolveEveryName(1)
      expect((await connect().send(`http://api.test:${server.port}`, post)).status).toBe(201)
      expect(server.requests).toMatchObject([{ text: 'pay 10' }])
    })

    test.each([
      ['429', answer(429)],
      ['425', answer(425)],
      ['503 with Retry-After', answer(503, '', { 'retry-after': '0' })],
      ['403 with Retry-After', answer(403, '', { 'retry-after': '0' })],
      ['500 with x-should-retry: true', answer(500, '', { 'x-should-retry': 'true' })],
    ])('is retried when the server turned it away with %s', async (_, refusal) => {
      const server = await serve([refusal, 201])
      expect((await connect().send(server.url, post)).status).toBe(201)
      expect(server.requests).toMatchObject([{ text: 'pay 10' }, { text: 'pay 10' }])
    })

    test('is not sent a third time once the second attempt may have been read', async () => {
      const server = await serve([429, 500, 200])
      const client = connect()
      expect((await client.send(server.url, post)).status).toBe(500)
      expect(client.reasons).toEqual(['unsafe'])
    })
  })

  describe.each([302, 303])('a POST answered by a %i redirect', (status) => {
    const posts = (server: { requests: { method: string }[] }) =>
      server.requests.filter((seen) => seen.method === 'POST')

    test('is not sent again when another origin refuses the connection', async () => {
      needs('redirects')
      const target = await serve(200, { down: true })
      const server = await serve(redirect(status, target.url))
      await rejection(connect().send(server.url, post))
      expect(server.requests).toHaveLength(1)
    })

    test('is not sent again when its own origin goes down and comes back', async () => {
      needs('redirects')
      const goDown: Fault = () => {
        server.down()
        return answer(status, '', { location: '/', connection: 'close' })
      }
      const server = await serve([goDown, 200])
      await connect({ onRetry: () => server.up() })
        .send(server.url, post)
        .catch(() => {})
      await quiet()
      expect(posts(server)).toHaveLength(1)
    })

    test('is not sent again when another origin answers 429', async () => {
      needs('redirects')
      const target = await serve(429)
      const server = await serve(redirect(status, target.url))
      expect((await connect().send(server.url, post)).status).toBe(429)
      expect(server.requests).toHaveLength(1)
    })

    test('is not sent again when the very same URL then answers 429', async () => {
      needs('redirects')
      const server = await serve(({ seen }) => (seen.method === 'POST' ? redirect(status, '/') : 429))
      expect((await connect().send(server.url, post)).status).toBe(429)
      expect(posts(server)).toHaveLength(1)
    })

    test.each([
      ['alone', {}],
      ['beside a deadline', { deadline: '1h' }],
    ] as const)(
      'is not sent again under a safe rule when the next hop meets a timeout, %s',
      async (_, limit) => {
        needs('redirects')
        const clock = useClock()
        const server = await serve([redirect(status, '/next'), stall, 200])
        const client = connect({ timeout: '2m', ...limit, rules: [{ on: AttemptTimeoutError, safe: true }] })
        const settled = Promise.allSettled([client.send(server.url, post)])
        await server.arrived(2)
        await clock.advance(3 * MINUTE)
        await settled
        expect(posts(server)).toHaveLength(1)
      },
    )

    test('is told apart from a refused POST that runs beside it', async () => {
      needs('redirects')
      const target = await serve(200, { down: true })
      const server = await serve(redirect(status, target.url))
      const late = await serve(201, { down: true })
      const client = connect({ hosts: { [late.url]: { onRetry: () => late.up() } } })
      const [, second] = await Promise.all([
        rejection(client.send(server.url, post)),
        client.send(late.url, post),
      ])
      expect(server.requests).toHaveLength(1)
      expect(second.status).toBe(201)
    })
  })

  describe('when a pooled socket dies on reuse', () => {
    test('a GET is retried on a new socket', async () => {
      needs('poolOfOne')
      const server = await serve([200, reset, 200])
      const client = connect({}, { poolOfOne: true })
      await client.send(server.url)
      expect((await client.send(server.url)).status).toBe(200)
      expect(server.requests.map((seen) => seen.socket)).toEqual([1, 1, 2])
    })

    test('a POST is not retried', async () => {
      needs('poolOfOne')
      const server = await serve([200, reset, 200])
      const client = connect({}, { poolOfOne: true })
      await client.send(server.url)
      await rejection(client.send(server.url, post))
      expect(server.requests.map((seen) => seen.socket)).toEqual([1, 1])
      expect(client.reasons).toEqual(['unsafe'])
    })
  })
})
