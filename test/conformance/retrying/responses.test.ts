import { describe, expect, test } from 'vitest'
import { answer, cut, endless, json, redirect, reset, stallBody } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { MINUTE, useClock } from '../harness/clock.ts'
import { eventually, plateau, readAll, rejection, shapeOf } from '../harness/observe.ts'
import { serve } from '../harness/serve.ts'

const explained = (n: number) => json(500, { error: `failure ${n}` }, { date: 'today' })

forEachClient(({ connect, bare, needs }) => {
  describe('what the caller gets', () => {
    test.each([
      ['a success', answer(200, 'fine', { 'x-a': '1', date: 'today' })],
      ['an empty answer', answer(204, '', { date: 'today' })],
      ['a 404', answer(404, 'no such thing', { date: 'today' })],
      ['a 500 that never heals', explained(1)],
    ])('is what the bare client gives, for %s', async (_, step) => {
      const server = await serve(step)
      const { raw, ...ours } = await connect().send(server.url)
      const { raw: model, ...theirs } = await bare().send(server.url)
      expect(ours).toEqual(theirs)
      expect(raw.constructor).toBe(model.constructor)
      expect(Object.keys(raw)).toEqual(Object.keys(model))
      if (model instanceof Error) expect(shapeOf(raw)).toEqual(shapeOf(model))
    })

    test('is the error that the bare client gives, for a port that stays closed', async () => {
      const server = await serve(200, { down: true })
      const client = connect()
      const error = await rejection(client.send(server.url))
      expect(shapeOf(error)).toEqual(shapeOf(await rejection(bare().send(server.url))))
      expect(client.reasons).toEqual(['tries'])
    })

    test('is the last of the failed answers, whole or as a stream', async () => {
      const server = await serve([1, 2, 3, 4, 5, 6].map(explained))
      const client = connect()
      expect((await client.send(server.url)).text).toBe('{"error":"failure 3"}')
      expect(`${await readAll((await client.open(server.url)).body)}`).toBe('{"error":"failure 6"}')
      expect(client.reasons).toEqual(['tries', 'tries'])
    })

    test('is the last outcome when an error follows an answer', async () => {
      const server = await serve([503, reset])
      expect(await rejection(connect({ tries: 2 }).send(server.url))).toBeInstanceOf(Error)
    })

    test('is the last answer, still readable, when the deadline passes during a wait', async () => {
      const clock = useClock()
      const server = await serve(explained(1))
      let waiting = false
      const sleep = () => {
        waiting = true
        return new Promise<void>(() => {})
      }
      const client = connect({ deadline: '5m', sleep })
      const call = client.open(server.url)
      await eventually(() => expect(waiting).toBe(true))
      await clock.advance(5 * MINUTE)
      expect(`${await readAll((await call).body)}`).toBe('{"error":"failure 1"}')
      expect(client.reasons).toEqual(['elapsed'])
    })
  })

  describe('which answers are retried', () => {
    test('the transient statuses, and no others', async () => {
      const server = await serve(({ seen }) => Number(seen.path.slice(1)))
      const client = connect({ tries: 2 })
      const transient = [408, 425, 429, 500, 502, 503, 504, 520, 524, 529]
      for (const status of [...transient, 400, 401, 403, 404, 409, 422, 501, 505]) {
        await client.send(`${server.url}/${status}`)
      }
      const statuses = server.requests.map((seen) => Number(seen.path.slice(1)))
      expect(statuses.filter((status, index) => statuses.indexOf(status) < index)).toEqual(transient)
    })

    test('those in statusCodes, in place of the default ones', async () => {
      const server = await serve([501, 409, 429, 200])
      expect((await connect({ statusCodes: ['5xx', 409], tries: 5 }).send(server.url)).status).toBe(429)
    })

    test('those that x-should-retry asks for, and none that it forbids', async () => {
      const told = (status: number, value: string) => answer(status, '', { 'x-should-retry': value })
      const server = await serve([told(400, 'true'), told(503, 'false'), 200])
      expect((await connect().send(server.url)).status).toBe(503)
    })

    test('a transient one at the end of a redirect', async () => {
      needs('redirects')
      const target = await serve([503, 200])
      const server = await serve(redirect(302, target.url))
      expect((await connect().send(server.url)).status).toBe(200)
    })

    test('not a redirect loop', async () => {
      needs('redirects')
      const server = await serve(redirect(302, '/'))
      await rejection(bare().send(server.url))
      const hops = server.requests.length
      await rejection(connect().send(server.url))
      expect(server.requests).toHaveLength(2 * hops)
    })

    test('not an answer that is no HTTP', async () => {
      const server = await serve(({ request }) => void request.socket.end('SSH-2.0-nothing\r\n\r\n'))
      await rejection(connect().send(server.url))
      expect(server.requests).toHaveLength(1)
    })
  })

  describe('a discarded answer', () => {
    test.each(['send', 'open'] as const)(
      'is drained if small, so that %s reuses the socket',
      async (method) => {
        needs('poolOfOne')
        const server = await serve([answer(503, 'x'.repeat(2000)), 503, 200])
        expect((await connect({}, { poolOfOne: true })[method](server.url)).status).toBe(200)
        expect(server.connections).toBe(1)
      },
    )

    test.each([
      ['huge', answer(503, Buffer.alloc(32 * 2 ** 20))],
      ['endless', endless(503)],
      ['stalled', stallBody(503, 'wait')],
    ])('is let go if %s, and frees a pool of one', async (_, step) => {
      needs('poolOfOne')
      const server = await serve([step, 200])
      const { status, body } = await connect({}, { poolOfOne: true }).open(server.url)
      expect([status, `${await readAll(body)}`]).toEqual([200, 'status 200'])
      await eventually(() => expect(server.requests[0]?.closed).toBe(true))
      expect(server.requests[1]?.socket).toBeGreaterThan(1)
      expect(server.requests[0]?.written).toBeLessThan(64 * 2 ** 20)
    })

    test('may break off without harm to the retry', async () => {
      const server = await serve([cut(503, 'x'.repeat(100), 10), 200])
      expect((await connect().open(server.url)).status).toBe(200)
    })
  })

  describe('a body that is cut after the headers', () => {
    const broken = cut(200, 'the whole answer', 5)

    test('is a network fault while the caller has been given nothing', async () => {
      needs('buffering')
      const server = await serve([broken, 200])
      expect((await connect().send(server.url)).text).toBe('status 200')
    })

    test('does not send a POST again', async () => {
      const server = await serve([broken, 200])
      await rejection(connect().send(server.url, { method: 'POST', body: 'pay 10' }))
      expect(server.requests).toHaveLength(1)
    })

    test('fails the read as on the bare client, once the response is handed over', async () => {
      const server = await serve(stallBody(200, 'start', { 'content-length': 100 }))
      const errors = []
      for (const client of [connect(), bare()]) {
        const failed = rejection(readAll((await client.open(server.url)).body))
        server.dropConnections()
        errors.push(shapeOf(await failed))
      }
      expect(errors[0]).toEqual(errors[1])
      expect(server.requests).toHaveLength(2)
    })
  })

  test('reads a retried download no faster than the caller does', async () => {
    const server = await serve([503, endless(200)])
    const controller = new AbortController()
    const { body } = await connect().open(server.url, { signal: controller.signal })
    expect(await plateau(() => server.requests[1]?.written ?? 0)).toBeLessThan(64 * 2 ** 20)
    const failed = rejection(readAll(body))
    controller.abort()
    await failed
  })
})
