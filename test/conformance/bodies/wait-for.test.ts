import { constants, createGzip } from 'node:zlib'
import { AttemptTimeoutError, DeadlineError } from 'mulligan'
import { wrapFetch } from 'mulligan/fetch'
import { describe, expect, test, vi } from 'vitest'
import {
  answer,
  cut,
  endless,
  gzipped,
  json,
  patterned,
  ranged,
  stallBody,
} from '../../fault-server/index.ts'
import { type Answer, forEachClient } from '../clients.ts'
import { axiosLacks } from '../drivers/axios.ts'
import { MINUTE, recordWaits, useClock } from '../harness/clock.ts'
import { EVENTS, live, reader } from '../harness/live.ts'
import { chainOf, eventually, quiet, readAll, rejection } from '../harness/observe.ts'
import { sent, serve } from '../harness/serve.ts'

const content = patterned(300_000)
const post = { method: 'POST', body: 'pay 10' }

test('a 204 that comes with an empty stream is handed over as a 204', async () => {
  const given = Object.defineProperty(new Response(''), 'status', { value: 204 })
  const response = await wrapFetch(async () => given, { waitFor: 'body' })('https://a.example/')
  expect([response.status, await response.text()]).toEqual([204, ''])
})

forEachClient(({ connect, bare, driver, needs }) => {
  test.each([
    ['JSON', json(200, { a: 'é' }), {}],
    ['a compressed body', gzipped(200, content), {}],
    ['a refused write', json(422, { error: 'no' }), post],
    ['a 204', answer(204), post],
    ['an answer to HEAD', answer(200, 'unseen'), { method: 'HEAD' }],
  ])('%s is what the bare client gives, under waitFor and idleTimeout', async (_, step, call) => {
    const server = await serve(step)
    const shown = ({ status, headers, bytes, raw }: Answer) => [
      status,
      { ...headers, date: 0 },
      bytes.toString('base64'),
      raw.constructor.name,
    ]
    const expected = shown(await bare().send(server.url, call))
    for (const waitFor of ['headers', 'body', 'first-event'] as const)
      expect(shown(await connect({ waitFor, idleTimeout: '1m' }).send(server.url, call))).toEqual(expected)
  })

  describe.each(['send', 'open'] as const)("waitFor: 'body', under %s", (way) => {
    const get = async (options: object, url: string, call = {}) => {
      const answer = await connect({ waitFor: 'body', ...options })[way](url, call)
      return 'bytes' in answer ? answer.bytes : readAll(answer.body)
    }

    test('retries a GET that was cut', async () => {
      const server = await serve([cut(200, content, 100_000), cut(404, 'gone', 2), answer(200, content)])
      expect((await get({}, server.url)).equals(content)).toBe(true)
    })

    test('does not resend a write whose answer was cut, unless it has a key', async () => {
      const server = await serve([cut(200, 'paid', 2), cut(200, 'paid', 2), answer(200, 'paid')])
      const client = connect({ waitFor: 'body' })
      await rejection(client[way](server.url, post))
      expect([server.requests.length, client.reasons]).toEqual([1, ['unsafe']])
      expect(`${await get({ idempotencyKey: true }, server.url, post)}`).toBe('paid')
    })

    test.each([
      ['timeout', AttemptTimeoutError],
      ['deadline', DeadlineError],
    ])('ends a stalled body at the %s, and closes its connection', async (option, type) => {
      needs('liveBody')
      const clock = useClock()
      const server = await serve(stallBody(200, 'so far'))
      const failure = rejection(get({ [option]: 5 * MINUTE, tries: 1 }, server.url))
      await server.arrived()
      await quiet()
      await clock.advance(5 * MINUTE)
      expect(chainOf(await failure).at(-1)).toBeInstanceOf(type)
      await eventually(() => expect(server.requests[0].closed).toBe(true))
    })

    test('shows a body predicate all that was held', async () => {
      const text = `${'x'.repeat(100_000)}try later`
      const server = await serve([gzipped(200, text), answer(200, 'here')])
      const body = vi.fn((text: string, _: unknown) => text.endsWith('try later'))
      expect(`${await get({ on: { body } }, server.url)}`).toBe('here')
      expect(body.mock.calls[0][1]).toEqual({ complete: true })
    })

    test('takes an answer without a body', async () => {
      const server = await serve([answer(204), answer(200, 'unseen')])
      expect(await get({}, server.url)).toHaveLength(0)
      expect(await get({}, server.url, { method: 'HEAD' })).toHaveLength(0)
    })

    test('holds up to bufferLimit, and leaves a later cut to resume', async () => {
      const server = await serve([ranged(content, { cutAfter: 250_000 }), ranged(content)])
      expect((await get({ bufferLimit: 1000, resume: true }, server.url)).equals(content)).toBe(true)
      expect(sent(server, 'range')).toEqual([undefined, expect.stringMatching(/^bytes=\d+-$/)])
    })
  })

  describe("waitFor: 'body'", () => {
    test('hands over an endless body, and reads no further', async () => {
      const server = await serve(endless(200))
      const { body } = await connect({ waitFor: 'body', bufferLimit: '1 MiB' }).open(server.url)
      expect(await reader(body).next()).toMatch(/^x+$/)
    })

    test('obeys a 429 whose body was cut', async () => {
      const server = await serve([cut(429, 'slow down', 2, { 'retry-after': '2' }), 200])
      const { waits, sleep } = recordWaits()
      await connect({ waitFor: 'body', sleep, random: () => 0 }).open(server.url, post)
      expect(waits).toEqual([2000])
    })

    test('gives a json matcher a body that takes longer than its patience', async () => {
      const clock = useClock(1000)
      const slow = live()
      const server = await serve([slow.step, json(200, {})])
      const call = connect({ waitFor: 'body', on: { json: { busy: true } } }).open(server.url)
      await slow.write('{"busy":')
      await quiet()
      clock.jump(3000)
      await slow.end('true}')
      expect(`${await readAll((await call).body)}`).toBe('{}')
    })

    test("ends on the caller's abort, and closes the connection", async () => {
      const server = await serve(stallBody(200, 'so far'))
      const controller = new AbortController()
      const failure = rejection(connect({ waitFor: 'body' }).open(server.url, { signal: controller.signal }))
      await server.arrived()
      await quiet()
      controller.abort()
      expect(await failure).toMatchObject({ name: expect.stringMatching(/AbortError|CanceledError/) })
      await eventually(() => expect(server.requests.map((seen) => seen.closed)).toEqual([true]))
    })

    test('lets a hedged copy win over a stalled body', async () => {
      const server = await serve([stallBody(200, 'so far'), answer(200, 'whole')])
      const { body } = await connect({ waitFor: 'body', hedge: { after: 30 } }).open(server.url)
      expect(`${await readAll(body)}`).toBe('whole')
      await eventually(() => expect(server.requests[0].closed).toBe(true))
    })
  })

  describe("waitFor: 'first-event'", () => {
    const options = { waitFor: 'first-event', on: { status: 200, body: /overloaded/ } } as const

    test('hands over at the last byte of the first event, and not for a comment', async () => {
      useClock(1000)
      const stream = live(200, EVENTS)
      const server = await serve(stream.step)
      const handedOver = vi.fn()
      const call = connect(options).open(server.url).finally(handedOver)
      await stream.write(': ping\n\nretry: 5\n\ndata: a\n')
      await quiet(40)
      expect(handedOver).not.toHaveBeenCalled()
      await stream.write('\n')
      const { body } = await call
      await stream.end('data: overloaded\n\n')
      expect(`${await readAll(body)}`).toBe(': ping\n\nretry: 5\n\ndata: a\n\ndata: overloaded\n\n')
      expect(server.requests).toHaveLength(1)
    })

    test.each(['send', 'open'] as const)('retries an error event and a cut, under %s', async (way) => {
      const script = [answer(200, 'data: overloaded\n\n', EVENTS), cut(200, 'data: a\n\n', 8, EVENTS)]
      const server = await serve([...script, answer(200, 'data: b\n\n', EVENTS)])
      const got = await connect(options)[way](server.url)
      expect('text' in got ? got.text : `${await readAll(got.body)}`).toBe('data: b\n\n')
    })

    test('finds the first event in a compressed stream', async ({ skip }) => {
      const lacks = driver.name === 'axios http' && axiosLacks('decompression of chunked bodies', 3)
      if (lacks) skip(lacks)
      useClock(1000)
      const stream = live(200, { ...EVENTS, 'content-encoding': 'gzip' })
      const server = await serve([stream.step, gzipped(200, 'data: b\n\n', EVENTS)])
      const call = connect(options).open(server.url)
      const gzip = createGzip({ flush: constants.Z_SYNC_FLUSH }).on('data', stream.write)
      for (const part of [': ping\n\n', 'data: over', 'loaded\n\n']) {
        gzip.write(part)
        await quiet()
      }
      const bytes = await readAll((await call).body)
      expect(bytes).toEqual((await bare().send(server.url)).bytes)
    })

    test('hands over any other body at its first bytes, and sends nothing again after that', async () => {
      useClock(1000)
      const stream = live(200, { 'content-type': 'text/plain' })
      const server = await serve([cut(200, 'text', 0), stream.step])
      stream.write('Once')
      const { next, rest } = reader((await connect(options).open(server.url)).body)
      expect(await next()).toBe('Once')
      await stream.cut()
      await rejection(readAll(rest))
      expect(server.requests).toHaveLength(2)
    })

    test('hands over a stream that ends with no event, or passes bufferLimit without one', async () => {
      const server = await serve([answer(200, ': bye\n', EVENTS), endless(200, EVENTS)])
      const client = connect({ ...options, bufferLimit: '200 kB' })
      expect(`${await readAll((await client.open(server.url)).body)}`).toBe(': bye\n')
      expect(await reader((await client.open(server.url)).body).next()).toMatch(/^x+$/)
    })
  })
})
