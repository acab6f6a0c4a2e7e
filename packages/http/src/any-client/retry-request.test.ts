import { get, type IncomingMessage } from 'node:http'
import { historyOf, OptionsError } from '@mulligan/core'
import { describe, expect, test, vi } from 'vitest'
import { eventually, gate, quiet, readAll, rejection } from '../../../../test/conformance/harness/observe.ts'
import { serve } from '../../../../test/conformance/harness/serve.ts'
import { after, answer, endless, redirect, stallBody } from '../../../../test/fault-server/index.ts'
import { wrapFetch } from '../../../fetch/src/index.ts'
import { createPolicy, retryRequest, type SendAttempt } from '../index.ts'

const url = 'https://api.example/items'
const GET = { method: 'GET', url }
const quick = (options = {}) => createPolicy({ delay: 1, ...options })
const failure = (fields: object) => Object.assign(new Error('failed'), fields)
const refused = failure({ code: 'ECONNREFUSED' })

/** A `send` that throws the errors and returns the rest, in turn. The last repeats. */
const playing = (...steps: unknown[]) =>
  vi.fn(async ({ attempt }: SendAttempt) => {
    const step = steps[Math.min(attempt, steps.length) - 1]
    if (step instanceof Error) throw step
    return step
  })

describe('the response', () => {
  const headers = { 'Retry-After-Ms': '7' }

  test.each([
    ['a Response', new Response(null, { status: 503, headers })],
    ['a result with statusCode', { statusCode: 503, headers }],
    ['a result that holds a response', { data: undefined, response: { status: 503, headers } }],
    ['an error', failure({ status: 503, headers: new Headers(headers) })],
    ["an error's response", failure({ status: 503, response: { status: 503, headers } })],
    ["an error's $response", failure({ $response: { statusCode: 503, headers } })],
    ["an error's meta", failure({ meta: { statusCode: 503, headers } })],
    [
      "an error's cause",
      new Error('outer', { cause: failure({ statusCode: 503, responseHeaders: headers }) }),
    ],
  ])('is found in %s', async (_, first) => {
    const result = {}
    expect(await retryRequest(GET, playing(first, result), quick({ random: () => 0 }))).toBe(result)
    expect(historyOf(result)?.attempts.map(({ status, delay }) => [status, delay])).toEqual([
      [503, 7],
      [undefined, undefined],
    ])
  })

  test.each([undefined, null, 'text', { status: 503 }, { status: 'failed', headers: {} }])(
    'is not seen in the result %j, which is returned at once',
    async (result) => {
      const send = playing(result)
      expect(await retryRequest(GET, send, quick())).toBe(result)
      expect(send).toHaveBeenCalledOnce()
    },
  )

  test('is found by `read`, and else in the usual places', async () => {
    const last = { http: 200 }
    const send = playing({ http: 503 }, failure({ http: 502 }), refused, failure({ status: 500 }), last)
    const read = (outcome) => ({ status: outcome.http })
    expect(await retryRequest({ ...GET, read }, send, quick({ tries: 5 }))).toBe(last)
    expect(historyOf(last)?.attempts.map(({ status }) => status)).toEqual([503, 502, undefined, 500, 200])
  })

  test('is a network fault when its body broke off', async () => {
    const cut = failure({ code: 'ECONNRESET', response: { statusCode: 200, headers: {} } })
    expect(await retryRequest(GET, playing(cut, 'whole'), quick())).toBe('whole')
  })

  test.each([
    ['text', { status: 200, headers: {}, text: '{"busy":true}', body: {} }],
    ['parsed data', { status: 200, headers: {}, data: { busy: true } }],
    ['a bare result', { busy: true }],
  ])('shows matchers a body that is %s', async (_, first) => {
    const policy = quick({ on: { json: { busy: true } } })
    expect(await retryRequest(GET, playing(first, 'done'), policy)).toBe('done')
  })

  test('is the last one, returned or thrown as `send` did', async () => {
    const [result, error] = [{ status: 503, headers: {} }, failure({ status: 503 })]
    expect(await retryRequest(GET, playing(error, result), quick())).toBe(result)
    expect(await rejection(retryRequest(GET, playing(result, error), quick()))).toBe(error)
    expect([historyOf(result)?.reason, historyOf(error)?.reason]).toEqual(['tries', 'tries'])
  })
})

describe('a write', () => {
  const sends = async (redirect, first) => {
    const send = playing(first, 'done')
    await retryRequest({ method: 'post', url, redirect }, send, quick()).catch(() => {})
    return send.mock.calls.length
  }

  test.each([refused, failure({ status: 429 })])("is retried only with redirect: 'manual'", async (first) => {
    expect([await sends(undefined, first), await sends('follow', first)]).toEqual([1, 1])
    expect(await sends('manual', first)).toBe(2)
  })

  test('is not retried when the client shows a redirect after all', async () => {
    const server = await serve([redirect(303, '/next'), 429, 200])
    const request = { method: 'POST', url: server.url, redirect: 'manual' } as const
    const response = await retryRequest(request, ({ url }) => fetch(url, { method: 'POST' }), quick())
    expect([response.status, server.requests.length]).toEqual([429, 2])
    expect(await sends('manual', { statusCode: 429, headers: {}, redirectUrls: [url] })).toBe(1)
  })

  test('is not retried when it was accepted before the error', async () => {
    const error = failure({ cause: refused, response: { status: 201, headers: {} } })
    expect(await sends('manual', error)).toBe(1)
  })
})

describe.each([
  ['fetch', ({ url }: SendAttempt) => fetch(url), (response) => response.body],
  [
    'node:http',
    ({ url }: SendAttempt) => new Promise<IncomingMessage>((resolve) => get(url, resolve)),
    (response) => response,
  ],
  [
    'a client that throws it',
    async ({ url }: SendAttempt) => {
      const response = await fetch(url)
      if (response.ok) return response
      throw failure({ response })
    },
    (response) => response.body,
  ],
])('an unread response of %s', (_, send: (attempt: SendAttempt) => Promise<unknown>, bodyOf) => {
  const closes = (server) => eventually(() => expect(server.requests[0].closed).toBe(true))

  test('is closed when a retry follows, and the last is handed over whole', async () => {
    const server = await serve([endless(503), answer(503, 'last')])
    const call = retryRequest({ method: 'GET', url: server.url }, send, quick({ tries: 2 }))
    expect(`${await readAll(bodyOf(await call.catch((error) => error.response)))}`).toBe('last')
    await closes(server)
  })

  test('is closed when it comes after the timeout, to a `send` that ignores its signal', async () => {
    const late = gate()
    const server = await serve(after(late.opened, stallBody(200, 'late')))
    await rejection(retryRequest({ method: 'GET', url: server.url }, send, quick({ timeout: 5, tries: 1 })))
    late.open()
    await closes(server)
  })

  test.each(['onRetry', 'read'])('is closed when %s throws', async (name) => {
    const server = await serve(stallBody(503, 'start'))
    const error = new Error(name)
    const raise = () => {
      throw error
    }
    const extra = name === 'read' ? { read: raise } : { mulligan: { onRetry: raise } }
    expect(await rejection(retryRequest({ method: 'GET', url: server.url, ...extra }, send, quick()))).toBe(
      error,
    )
    await closes(server)
  })
})

test('a slot is held until `send` settles', async () => {
  const policy = quick({ concurrency: 1 })
  const [stream, second] = [gate(), playing('second')]
  const calls = [retryRequest(GET, () => stream.opened, policy), retryRequest(GET, second, policy)]
  await quiet()
  expect(second).not.toHaveBeenCalled()
  stream.open()
  expect(await Promise.all(calls)).toEqual([undefined, 'second'])
})

test('each attempt gets its own copy of the headers, and a signal', async () => {
  const seen: unknown[] = []
  const send = ({ signal, ...attempt }: SendAttempt) => {
    seen.push([structuredClone(attempt), signal.aborted])
    attempt.headers.signature = 'used'
    throw refused
  }
  await rejection(retryRequest({ ...GET, url: new URL(url), headers: { A: '1' } }, send, quick({ tries: 2 })))
  expect(seen).toEqual([1, 2].map((attempt) => [{ url, headers: { a: '1' }, attempt }, false]))
})

test('calls with no policy share what is known of a host', async () => {
  const request = {
    method: 'GET',
    url: 'https://shared.example',
    mulligan: { tries: 1, breaker: { minCalls: 2 } },
  }
  const send = playing(refused)
  for (const _ of [1, 2]) await rejection(retryRequest(request, send))
  expect(await rejection(retryRequest(request, send))).toMatchObject({ name: 'CircuitOpenError' })
  expect(send).toHaveBeenCalledTimes(2)
})

test.each([
  [undefined, 3],
  [false, 1],
] as const)('an adapter inside `send` adds no tries, with mulligan: %s', async (mulligan, count) => {
  const server = await serve(503)
  const inner = wrapFetch(fetch, { delay: 1 })
  await retryRequest({ method: 'GET', url: server.url, mulligan }, ({ url }) => inner(url), quick())
  expect(server.requests).toHaveLength(count)
})

describe('bad arguments', () => {
  test.each([
    [url, 'request: use a plain object'],
    [{ url }, "request.method: use an HTTP method, such as 'GET'"],
    [{ method: 'GET' }, 'request.url: use an absolute http or https URL'],
    [{ ...GET, url: '/items' }, 'request.url: use an absolute'],
    [{ ...GET, url: 'localhost:9200' }, 'request.url: use an absolute'],
    [{ ...GET, headers: 'authorization: hunter2' }, 'request.headers: use an object'],
    [{ ...GET, headers: ['authorization', 'hunter2'] }, 'request.headers: use an object'],
    [{ ...GET, signal: new AbortController() }, 'request.signal: use an AbortSignal'],
    [{ ...GET, redirect: false }, "request.redirect: use 'manual' or 'follow'"],
    [{ ...GET, read: 'status' }, 'request.read: use a function'],
    [{ ...GET, body: 'hunter2' }, 'request.body: unknown option; make the body inside `send`'],
    [{ ...GET, mulligan: { body: () => '' } }, 'request.mulligan.body: make the body inside `send`'],
    [{ ...GET, mulligan: { tries: 'many' } }, 'mulligan.tries'],
  ])('%j is refused before anything is sent', async (request, problem) => {
    const send = playing('sent')
    const error = (await rejection(retryRequest(request as never, send))) as Error
    expect(error).toBeInstanceOf(OptionsError)
    expect(error.message).toContain(problem)
    expect(error.message).not.toContain('hunter2')
    expect(send).not.toHaveBeenCalled()
  })

  test('are all named in one error, plain options in place of a policy among them', async () => {
    const call = retryRequest({ url } as never, Promise.resolve() as never, { tries: 2 } as never)
    await expect(call).rejects.toThrow(
      /request\.method.*send: use a function.*policy: use what createPolicy/s,
    )
  })
})
