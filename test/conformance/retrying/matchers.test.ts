import { brotliCompressSync, deflateSync } from 'node:zlib'
import { DeadlineError } from 'mulligan'
import { describe, expect, test, vi } from 'vitest'
import { answer, cut, gzipped, patterned, reset, stallBody } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { recordWaits, useClock } from '../harness/clock.ts'
import { chainOf, eventually, quiet, readAll, rejection } from '../harness/observe.ts'
import { serve } from '../harness/serve.ts'

const tryLater = { on: { body: /try later/ } }
const post = { method: 'POST', body: 'pay 10' }

const encodings: [string, typeof answer][] = [
  ['plain', answer],
  ['gzip', gzipped],
  ['deflate', (status, body = '') => answer(status, deflateSync(body), { 'content-encoding': 'deflate' })],
  ['br', (status, body = '') => answer(status, brotliCompressSync(body), { 'content-encoding': 'br' })],
]

forEachClient(({ connect, bare, needs }) => {
  describe.each(encodings)('a body matcher on a %s body', (_, encoded) => {
    test('retries a 200 that says "try later", and leaves the next body whole', async () => {
      const server = await serve([encoded(200, 'busy, try later'), encoded(200, 'here it is')])
      const { bytes } = await connect(tryLater).send(server.url)
      expect(server.requests).toHaveLength(2)
      expect(bytes).toEqual((await bare().send(server.url)).bytes)
    })

    test('stops at a 429 that says "account closed", and leaves its body whole', async () => {
      needs('liveBody')
      const server = await serve([encoded(429, 'slow down'), encoded(429, 'account closed')])
      const { body } = await connect({ tries: 5, not: { status: 429, body: 'account closed' } }).open(
        server.url,
      )
      expect(server.requests).toHaveLength(2)
      expect(await readAll(body)).toEqual((await bare().send(server.url)).bytes)
    })
  })

  describe('a body matcher', () => {
    test('hands over the last 200 when the tries run out', async () => {
      const server = await serve(answer(200, 'try later'))
      const client = connect(tryLater)
      expect(await client.send(server.url)).toMatchObject({ status: 200, text: 'try later' })
      expect(server.requests).toHaveLength(3)
      expect(client.reasons).toEqual(['tries'])
    })

    test('sees the first 64 KiB, while the caller gets every byte', async () => {
      const content = `${patterned(500_000).toString('hex')}try later`
      const server = await serve(answer(200, content))
      const shown: string[] = []
      const body = (text: string) => shown.push(text) > 0 && text.includes('try later')
      expect((await connect({ on: { body } }).send(server.url)).text === content).toBe(true)
      expect(shown.map((text) => text === content.slice(0, 65_536))).toEqual([true])
    })

    test('sees no more than 64 KiB of a small body that unpacks to megabytes', async () => {
      needs('liveBody')
      const server = await serve(gzipped(200, Buffer.alloc(4 * 2 ** 20, 'a')))
      const lengths: number[] = []
      const body = (text: string) => lengths.push(text.length) < 0
      await readAll((await connect({ on: { body } }).open(server.url)).body)
      expect(lengths).toEqual([65_536])
    })

    test('is not asked unless the other fields hold', async () => {
      const server = await serve(stallBody(200, 'never ends'))
      const shown: string[] = []
      const client = connect({ on: { status: 403, body: (text: string) => shown.push(text) > 0 } })
      await release((await client.open(server.url)).body)
      expect(shown).toEqual([])
    })

    test('does not hold back an event stream', async () => {
      const server = await serve(
        stallBody(200, 'data: try later\n\n', { 'content-type': 'text/event-stream' }),
      )
      expect(await release((await connect(tryLater).open(server.url)).body)).toBe('data: try later\n\n')
      expect(server.requests).toHaveLength(1)
    })

    test('does not wait for ever on a body that stalls, and loses none of it', async () => {
      const clock = useClock(1000)
      const server = await serve(stallBody(200, 'so far'))
      const handedOver = vi.fn()
      const call = connect(tryLater).open(server.url).finally(handedOver)
      await server.arrived()
      await eventually(() => {
        clock.jump(500)
        expect(handedOver).toHaveBeenCalled()
      })
      expect(await release((await call).body)).toBe('so far')
    })

    test.each([200, 429])('gives way to the deadline when the body of a %i stalls', async (status) => {
      const clock = useClock(1000)
      const server = await serve(stallBody(status, 'so far'))
      const call = connect({ ...tryLater, not: { body: 'closed' }, deadline: 1500 }).open(server.url)
      await eventually(() => expect(server.requests[0]?.written).toBeGreaterThan(0))
      await quiet()
      clock.jump(1500)
      const end = await call.then(
        ({ body }) => release(body),
        (error) => chainOf(error).find((cause) => cause instanceof DeadlineError),
      )
      expect(end).toBeOneOf(['so far', expect.any(DeadlineError)])
    })

    test('gives way to an abort when the body stalls', async () => {
      const server = await serve(stallBody(200, 'so far'))
      const controller = new AbortController()
      const failed = rejection(connect(tryLater).send(server.url, { signal: controller.signal }))
      await eventually(() => expect(server.requests[0]?.written).toBeGreaterThan(0))
      controller.abort()
      await failed
      await eventually(() => expect(server.requests).toMatchObject([{ closed: true }]))
    })

    test('never passes off a cut body as whole', async () => {
      const server = await serve(cut(200, 'the whole answer', 5))
      expect(await rejection(connect(tryLater).send(server.url))).toBeInstanceOf(Error)
    })

    test('survives a body that is not what its encoding says', async () => {
      const server = await serve(answer(200, 'not gzip at all', { 'content-encoding': 'gzip' }))
      const outcomes = []
      for (const client of [connect(tryLater), bare()]) {
        outcomes.push(
          await client.send(server.url).then(
            ({ text }) => text,
            () => 'fails',
          ),
        )
      }
      expect(outcomes[0]).toBe(outcomes[1])
    })

    test('does not make a POST safe', async () => {
      const server = await serve([answer(200, 'try later'), 200])
      const client = connect(tryLater)
      expect((await client.send(server.url, post)).text).toBe('try later')
      expect(client.reasons).toEqual(['unsafe'])
    })
  })

  describe('on and not', () => {
    test('on adds to the built-in judgment, and not removes from it', async () => {
      const server = await serve([404, 503, 502, 200])
      expect((await connect({ tries: 5, on: 404, not: 502 }).send(server.url)).status).toBe(502)
    })

    test('not wins over on', async () => {
      const server = await serve([409, 200])
      expect((await connect({ on: 409, not: { status: 409 } }).send(server.url)).status).toBe(409)
    })

    test('match on a response header', async () => {
      const state = (value: string) => answer(202, value, { 'X-Job-State': value })
      const server = await serve([state('pending'), state('done'), 200])
      const client = connect({ on: { headers: { 'x-job-state': 'pending' } } })
      expect((await client.send(server.url)).text).toBe('done')
    })

    test('match on the method', async () => {
      const server = await serve(503)
      const client = connect({ tries: 2, not: { method: 'DELETE' } })
      await client.send(server.url, { method: 'DELETE' })
      await client.send(server.url)
      expect(server.requests.map((seen) => seen.method)).toEqual(['DELETE', 'GET', 'GET'])
    })

    test('match on an error code, however the client wraps it', async () => {
      const server = await serve([reset, 200])
      await rejection(connect({ not: 'ECONNRESET' }).send(server.url))
      expect(server.requests).toHaveLength(1)
    })
  })

  describe('rules', () => {
    test('count their own tries and wait their own delay', async () => {
      const server = await serve([409, 409, 503, 409, 200])
      const { waits, sleep } = recordWaits()
      const client = connect({ tries: 2, delay: 10, sleep, rules: [{ on: 409, tries: 4, delay: 70 }] })
      expect((await client.send(server.url)).status).toBe(200)
      expect(waits).toEqual([70, 70, 10, 70])
    })

    test('make a POST safe with safe: true, for their own failures only', async () => {
      const server = await serve([answer(500, 'deadlock, rolled back'), answer(500, 'unknown'), 200])
      const client = connect({ rules: [{ on: { status: 500, body: 'rolled back' }, safe: true }] })
      expect((await client.send(server.url, post)).text).toBe('unknown')
      expect(server.requests).toMatchObject([{ text: 'pay 10' }, { text: 'pay 10' }])
      expect(client.reasons).toEqual(['unsafe'])
    })

    test('leave a POST unsafe otherwise', async () => {
      const server = await serve([409, 200])
      expect((await connect({ rules: [{ on: 409 }] }).send(server.url, post)).status).toBe(409)
    })
  })
})

/** Takes the first chunk of a body, and lets the rest go. */
async function release(body: AsyncIterable<Uint8Array> | Iterable<Uint8Array>) {
  for await (const chunk of body) return Buffer.from(chunk).toString()
  return undefined
}
