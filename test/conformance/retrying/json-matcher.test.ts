import { createPolicy, OptionsError, retry } from 'mulligan'
import { wrapFetch } from 'mulligan/fetch'
import { beforeEach, describe, expect, test, vi } from 'vitest'
import { answer, cut, endless, gzipped, json, reset, stallBody } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { recordWaits, useClock } from '../harness/clock.ts'
import { EVENTS, live } from '../harness/live.ts'
import { chainOf, eventually, readAll, rejection } from '../harness/observe.ts'
import { serve } from '../harness/serve.ts'

const JSON_TYPE = { 'content-type': 'application/json' }
const pending = { on: { json: { status: 'pending' } } }
const padding = 'x'.repeat(200_000)

forEachClient(({ connect, needs }) => {
  describe.each(['send', 'open'] as const)('a json matcher, under %s', (way) => {
    beforeEach(() => (way === 'open' ? needs('liveBody') : undefined))
    const requestsFor = async (options: object, ...script: Parameters<typeof serve>[0][]) => {
      const server = await serve([...script.flat(), json(200, { status: 'done' })])
      const answer = await connect(options)[way](server.url)
      const text = 'text' in answer ? answer.text : `${await readAll(answer.body)}`
      return { count: server.requests.length, text }
    }

    test('sees the whole of a long body, compressed or not, and leaves the next one whole', async () => {
      const long = { padding, status: 'pending' }
      const script = [json(200, long), gzipped(200, JSON.stringify(long), JSON_TYPE)]
      expect(await requestsFor(pending, script)).toEqual({ count: 3, text: '{"status":"done"}' })
    })

    test('reads JSON that is labelled as something else, after a byte order mark', async () => {
      const mislabelled = answer(200, '\uFEFF {"status":"pending"}', { 'content-type': 'text/html' })
      expect((await requestsFor(pending, mislabelled)).count).toBe(2)
    })

    test('does not match a body above bufferLimit, and loses none of it', async () => {
      const text = JSON.stringify({ status: 'pending', padding })
      const chunked = live(200, JSON_TYPE)
      chunked.end(text)
      const options = { on: [pending.on, { json: false }], bufferLimit: text.length - 1 }
      expect(await requestsFor(options, chunked.step)).toEqual({ count: 1, text })
      const exact = { ...options, bufferLimit: text.length }
      expect((await requestsFor(exact, answer(200, text))).count).toBe(2)
    })

    test('as false, matches a body that is not JSON, and none that may be empty', async () => {
      const invalid = [
        answer(200, '{"cut":'),
        answer(200, '<html>', { 'content-type': 'text/html' }),
        answer(200),
      ]
      expect((await requestsFor({ on: { json: false }, tries: 5 }, invalid)).count).toBe(4)
      const server = await serve([answer(204), answer(304), answer(200, 'no JSON')])
      const client = connect({ on: { json: false } })
      for (const method of ['GET', 'GET', 'HEAD']) await client[way](server.url, { method })
      expect(server.requests).toHaveLength(3)
    })

    test('survives JSON that is nested 200,000 deep', async () => {
      const deep = `${'{"status":['.repeat(100_000)}${']}'.repeat(100_000)}`
      const options = { on: [pending.on, { json: false }, { json: { status: [{ status: [1] }] } }] }
      expect((await requestsFor(options, answer(200, deep, JSON_TYPE))).text === deep).toBe(true)
    })

    test('parses JSON up to 1,000 deep, and does not count brackets in strings', async () => {
      const nested = (depth: number) =>
        answer(
          200,
          `{"status":"pending","a":"\\"${'['.repeat(2000)}","b":${'['.repeat(depth - 1)}${']'.repeat(depth - 1)}}`,
        )
      expect((await requestsFor(pending, nested(1000), nested(1001))).count).toBe(2)
    })

    test('and a body predicate that parses do not fail a healthy call above 64 KiB', async () => {
      const seen: boolean[] = []
      const body = (text: string, { complete }: { complete: boolean }) =>
        seen.push(complete) && JSON.parse(text).status === 'pending'
      const script = [json(200, { status: 'pending' }), json(200, { status: 'done', padding })]
      expect((await requestsFor({ on: { body } }, script)).count).toBe(2)
      expect(seen).toEqual([true, false])
      const error = await rejection(requestsFor({ on: { body } }, answer(200, 'no JSON')))
      expect(chainOf(error).at(-1)).toBeInstanceOf(SyntaxError)
    })
  })

  describe('a json matcher holds back', () => {
    beforeEach(() => needs('liveBody'))
    // No timer fires, so a response that waited for the matchers' patience would never come.
    test.each([
      ['an event stream', 'data: {}\n\n', EVENTS],
      ['a stream of JSON lines', '{}\n', { 'content-type': 'application/x-ndjson' }],
      ['a stream of text', 'Once upon', { 'content-type': 'text/plain' }],
      ['a download that is too long', '{', { ...JSON_TYPE, 'content-length': 9_000_000 }],
    ])('no start of %s', async (_, start, headers) => {
      useClock(1000)
      const server = await serve(stallBody(200, start, headers))
      expect((await connect(pending).open(server.url)).status).toBe(200)
    })

    test('no body that the status or the headers rule out', async () => {
      useClock(1000)
      const server = await serve(stallBody(200, '{', JSON_TYPE))
      const on = [
        { status: 202, json: {} },
        { headers: { 'x-job': true }, json: false as const },
      ]
      expect((await connect({ on }).open(server.url)).status).toBe(200)
    })

    test('slow JSON for two seconds in all, however many matchers there are', async () => {
      const clock = useClock(1000)
      const slow = live(200, JSON_TYPE)
      const server = await serve(slow.step)
      const call = connect({ on: [pending.on, { body: 'never' }, { json: false }] }).open(server.url)
      await slow.write('{"status":')
      await clock.advance(2000)
      const { body } = await call
      await slow.end('"pending"}')
      expect(`${await readAll(body)}`).toBe('{"status":"pending"}')
    })

    test('no more of an endless body than bufferLimit', async () => {
      useClock(1000)
      const server = await serve(endless(200, JSON_TYPE))
      const { body } = await connect({ ...pending, bufferLimit: '100 kB' }).open(server.url)
      for await (const _ of body) break
      await eventually(() => expect(server.requests[0].closed).toBe(true))
    })
  })

  test('a json matcher does not take the start of a body that was cut for the whole', async () => {
    needs('liveBody')
    const server = await serve(cut(200, '12345', 3, JSON_TYPE))
    const predicate = vi.fn()
    await rejection(readAll((await connect({ on: { json: [predicate, false] } }).open(server.url)).body))
    expect([server.requests.length, predicate.mock.calls]).toEqual([1, []])
  })

  describe("a rule's serverWait", () => {
    const waitsFor = async (serverWait: unknown, first: Parameters<typeof serve>[0], more = {}) => {
      const server = await serve([first, 200].flat())
      const { waits, sleep } = recordWaits()
      const client = connect({ rules: [{ on: 429, serverWait } as never], sleep, random: () => 0, ...more })
      await client.send(server.url)
      return [...waits, ...client.reasons]
    }
    const limited = (wait: unknown) => json(429, { wait }, { 'retry-after': '3' })
    const inBody = ({ json }: { json: { wait: unknown } }) => json.wait

    test('is a duration, or is read from the body', async () => {
      expect(await waitsFor('7s', limited(0))).toEqual([7000])
      expect(await waitsFor(inBody, limited('1.5s'))).toEqual([1500])
      expect(await waitsFor(inBody, limited(250))).toEqual([250])
    })

    test.each([undefined, null, 'soon', {}])('leaves it to the headers when it gives %j', async (wait) => {
      expect(await waitsFor(inBody, limited(wait))).toEqual([3000])
    })

    test('is held to retryAfter.max', async () => {
      expect(await waitsFor(inBody, limited('2m'))).toEqual(['wait-too-long'])
      expect(await waitsFor(inBody, limited('2m'), { retryAfter: { max: '5s', clamp: true } })).toEqual([
        5000,
      ])
    })

    test('is given the status, the headers and the text of a body that is not JSON', async () => {
      const serverWait = vi.fn(({ text }) => / in (\S+)/.exec(text)?.[1])
      expect(await waitsFor(serverWait, gzipped(429, 'again in 4s', { 'x-a': 'b' }))).toEqual([4000])
      const { status, headers, json } = serverWait.mock.calls[0][0]
      expect([status, headers.get('x-a'), json]).toEqual([429, 'b', undefined])
    })

    test('holds other calls under cooldown', async () => {
      const server = await serve([json(429, { wait: 300 }), 200])
      const client = connect({ cooldown: true, rules: [{ on: 429, tries: 1, serverWait: inBody } as never] })
      const before = performance.now()
      await client.send(server.url)
      await client.send(server.url)
      expect(performance.now() - before).toBeGreaterThanOrEqual(295)
    })
  })

  test('a predicate is given the attempt, the request and the response', async () => {
    const server = await serve([reset, answer(418, '', { 'x-a': 'b' }), 418])
    const seen: unknown[] = []
    await connect({
      tries: 5,
      rules: [
        {
          on: (_, { attempt, request, response }) => {
            const sent = [request.method, request.url, request.headers.get('x-c')]
            return seen.push([attempt, ...sent, response?.status, response?.headers.get('x-a')]) < 3
          },
        },
      ],
    }).send(`${server.url}/a?b`, { headers: { 'x-c': 'd' } })
    const sent = ['GET', `${server.url}/a?b`, 'd']
    expect(seen).toEqual([
      [1, ...sent, undefined, undefined],
      [2, ...sent, 418, 'b'],
      [3, ...sent, 418, null],
    ])
  })
})

test('a predicate of retry is given the attempt', async () => {
  const work = vi.fn(() => Promise.reject(new Error('no')))
  await rejection(retry(work, { tries: 9, delay: 0, on: (_, { attempt }) => attempt < 4 }))
  await rejection(retry(work, { tries: 9, delay: 0, not: (_, { attempt }) => attempt === 2 }))
  expect(work).toHaveBeenCalledTimes(6)
})

test.each([
  [{ a: { b: 1 } }, { a: { b: 1, c: 2 }, d: 3 }, true],
  [{ a: { b: 1 } }, { a: { b: '1' } }, false],
  [{ a: null }, {}, false],
  [{ a: [{ b: 1 }, { b: 2 }] }, { a: [{ b: 2, c: 0 }, 5, { b: 1 }] }, true],
  [{ a: [1, 2] }, { a: [1] }, false],
  [{ a: [] }, { a: {} }, false],
  [{ a: /lock/g }, { a: 'deadlock' }, true],
  [{ a: /1/ }, { a: 1 }, false],
  [{ length: 0 }, [], false],
  [{ constructor: {} }, {}, false],
  [{}, null, false],
  [[{ a: 1 }, { a: 2 }], { a: 2 }, true],
])('the json pattern %o on %j is %s', async (pattern, body, matches) => {
  const send = vi.fn(async () => Response.json(body))
  await wrapFetch(send, { tries: 2, delay: 0, on: { json: pattern as never } })('https://a.example/')
  expect(send).toHaveBeenCalledTimes(matches ? 2 : 1)
})

test('bad options for bodies are refused, each by its path', () => {
  const cyclic: Record<string, unknown> = {}
  cyclic.self = cyclic
  const bad = {
    'on.json:': { on: { json: true } },
    'on.json.a:': { on: { json: { a: undefined } } },
    'on.json.self.self': { on: { json: cyclic } },
    'rules[0].serverWait:': { rules: [{ on: 429, serverWait: 'soon' }] },
    'waitFor:': { waitFor: 'end' },
    'bufferLimit:': { bufferLimit: Infinity },
    'idleTimeout:': { idleTimeout: 0 },
  }
  for (const [path, options] of Object.entries(bad)) {
    expect(() => createPolicy(options as never)).toThrow(OptionsError)
    expect(() => createPolicy(options as never)).toThrow(path)
  }
})
