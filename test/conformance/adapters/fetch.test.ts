import { Readable } from 'node:stream'
import { installGlobalFetch, wrapFetch } from 'mulligan/fetch'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { answer, patterned, ranged, redirect, stall } from '../../fault-server/index.ts'
import { MINUTE, useClock } from '../harness/clock.ts'
import { formOf } from '../harness/multipart.ts'
import { eventually, gate, rejection, shapeOf } from '../harness/observe.ts'
import { sent, serve } from '../harness/serve.ts'

const quick = { delay: 1 }
const retrying = wrapFetch(fetch, quick)

describe('a Request', () => {
  test.each([
    ['a string', () => 'data'],
    ['a stream', () => Readable.toWeb(Readable.from([Buffer.from('da'), Buffer.from('ta')]))],
  ])('with %s for a body is sent twice alike', async (_, body) => {
    const server = await serve([503, 200])
    const init = { method: 'PUT', body: body(), headers: { 'x-a': '1' }, duplex: 'half' }
    expect((await retrying(new Request(server.url, init as RequestInit))).status).toBe(200)
    const request = { method: 'PUT', text: 'data', headers: { 'x-a': '1' } }
    expect(server.requests).toMatchObject([request, request])
  })

  test('with a body of known length states it, as without Mulligan', async () => {
    const server = await serve([503, 200])
    await retrying(new Request(server.url, { method: 'PUT', body: 'data' }))
    expect(sent(server, 'content-length')).toEqual(['4', '4'])
  })

  test('with a form keeps header and body agreed on the boundary', async () => {
    const server = await serve([503, 200])
    const body = new FormData()
    body.append('name', 'report')
    await retrying(new Request(server.url, { method: 'PUT', body }))
    expect(await Promise.all(server.requests.map(formOf))).toEqual([{ name: 'report' }, { name: 'report' }])
  })

  test('is judged by the method of the init that overrides it', async () => {
    const server = await serve([500, 200])
    expect((await retrying(new Request(server.url), { method: 'post', body: 'pay 10' })).status).toBe(500)
  })

  test('is safe by its own Idempotency-Key', async () => {
    const server = await serve([500, 200])
    const request = new Request(server.url, { method: 'POST', headers: { 'idempotency-key': 'k' } })
    expect((await retrying(request)).status).toBe(200)
  })

  test('whose body is used fails as without Mulligan', async () => {
    const server = await serve(200)
    const request = new Request(server.url, { method: 'PUT', body: 'data' })
    await request.text()
    expect(await rejection(retrying(request))).toBeInstanceOf(TypeError)
    expect(server.requests).toEqual([])
  })

  test.each([
    ['an attempt', stall, 0],
    ['the wait', 503, 1],
  ])('is aborted by its own signal during %s', async (_, step, timers) => {
    const clock = useClock()
    const server = await serve(step)
    const controller = new AbortController()
    const failed = rejection(
      wrapFetch(fetch, { delay: '5m' })(new Request(server.url, { signal: controller.signal })),
    )
    await server.arrived()
    await eventually(() => expect(clock.pending).toBe(timers))
    controller.abort('the user left')
    expect(await failed).toBe('the user left')
    expect([clock.pending, server.requests.length]).toEqual([0, 1])
  })
})

describe('a write that is refused while another to the same path is redirected', () => {
  const post = { method: 'POST', body: 'order' }

  test.each([303, 307])('is retried if the %i came from another host', async (status) => {
    const [a, b] = [await serve([redirect(status, '/done'), 200]), await serve(201, { down: true })]
    const afterA: typeof fetch = (input, init) =>
      (a.requests.length ? Promise.resolve() : fetch(`${a.url}/graphql`, post)).then(() => fetch(input, init))
    const response = await wrapFetch(afterA, { ...quick, onRetry: () => b.up() })(`${b.url}/graphql`, post)
    expect(response.status).toBe(201)
  })

  test.each([303, 307])(
    'is not retried if a wrapper sent it to a host whose %i leads back',
    async (status) => {
      const b = await serve(201, { down: true })
      const gateway = await serve(redirect(status, `${b.url}/graphql`))
      const rerouting: typeof fetch = (_, init) => fetch(`${gateway.url}/graphql`, init)
      await rejection(wrapFetch(rerouting, quick)(`${b.url}/graphql`, post))
      expect(gateway.requests).toHaveLength(1)
    },
  )
})

describe('the global fetch', () => {
  function protectGlobalFetch() {
    const original = globalThis.fetch
    onTestFinished(() => {
      globalThis.fetch = original
    })
    return original
  }

  test('has one layer when installed twice, and is itself again once restored', async () => {
    const original = protectGlobalFetch()
    const server = await serve(503)
    installGlobalFetch({ ...quick, tries: 5 })
    const restore = installGlobalFetch({ ...quick, tries: 2 })
    await fetch(server.url)
    expect(server.requests).toHaveLength(2)
    restore()
    expect(globalThis.fetch).toBe(original)
  })

  test('keeps a wrapper that was put above ours, through a second install and a restore', async () => {
    protectGlobalFetch()
    const server = await serve(503)
    installGlobalFetch({ ...quick, tries: 5 })
    const theirs = vi.fn(globalThis.fetch)
    globalThis.fetch = theirs
    const restore = installGlobalFetch({ ...quick, tries: 2 })
    await fetch(server.url)
    expect(server.requests).toHaveLength(2)
    restore()
    expect(globalThis.fetch).toBe(theirs)
    await fetch(server.url)
    expect(server.requests).toHaveLength(3)
  })
})

describe('a wrapped fetch', () => {
  test('that memoises GETs without a signal is not asked for the failed answer again', async () => {
    const server = await serve([503, 200])
    let memo: Promise<Response> | undefined
    const memoising = vi.fn<typeof fetch>(async (input, init) => {
      if (init?.signal) return fetch(input, init)
      memo ??= fetch(input, init)
      return (await memo).clone()
    })
    const init = { next: { revalidate: 5 } } as RequestInit
    expect((await wrapFetch(memoising, quick)(server.url, init)).status).toBe(200)
    expect(memoising.mock.calls).toMatchObject([
      [server.url, init],
      [server.url, init],
    ])
    expect(memoising.mock.calls[0]?.[1]).toBe(init)
  })

  test('is given a signal in the init of a retried Request too, which is where a memo looks', async () => {
    const server = await serve([503, 200])
    const inner = vi.fn(fetch)
    await wrapFetch(inner, quick)(new Request(server.url))
    expect(inner.mock.calls.map(([, init]) => init?.signal instanceof AbortSignal)).toEqual([false, true])
  })

  test('that ignores its signal is left behind at the timeout, and its late answer is let go', async () => {
    const clock = useClock()
    const [late, cancel] = [gate(), vi.fn()]
    const inner = vi.fn(async (_: string) => new Response('second'))
    inner.mockImplementationOnce(() => late.opened.then(() => new Response(new ReadableStream({ cancel }))))
    const call = wrapFetch(inner, { ...quick, timeout: '2m' })('https://a.test/')
    await clock.advance(2 * MINUTE)
    expect(await (await call).text()).toBe('second')
    late.open()
    await eventually(() => expect(cancel).toHaveBeenCalledOnce())
  })

  test('that throws a network fault at once is retried like one that rejects', async () => {
    const inner = vi.fn(async (_: string) => new Response('second'))
    inner.mockImplementationOnce(() => {
      throw Object.assign(new Error('reset'), { code: 'ECONNRESET' })
    })
    expect(await (await wrapFetch(inner, quick)('https://a.test/')).text()).toBe('second')
  })

  test('keeps its properties', () => {
    const preconnect = () => {}
    expect(
      wrapFetch(Object.assign((url: string) => fetch(url), { preconnect }) as unknown as typeof fetch),
    ).toHaveProperty('preconnect', preconnect)
  })

  test('is given a relative URL as it came, on every attempt', async () => {
    const server = await serve([503, 200])
    const based = vi.fn<typeof fetch>((input, init) => fetch(`${server.url}${input}`, init))
    expect((await wrapFetch(based, { ...quick, hosts: { 'a.test': false } })('/items?page=2')).status).toBe(
      200,
    )
    expect(based.mock.calls.map(([input]) => input)).toEqual(['/items?page=2', '/items?page=2'])
  })

  test.each(['/relative', 'nonsense://x', 'blob:nodedata:missing'])(
    'fails on %s as without Mulligan',
    async (url) => {
      const onRetry = vi.fn()
      const error = await rejection(wrapFetch(fetch, { onRetry })(url))
      expect(shapeOf(error)).toEqual(shapeOf(await rejection(fetch(url))))
      expect(onRetry).not.toHaveBeenCalled()
    },
  )

  test('reads data: and blob: URLs', async () => {
    const blobUrl = URL.createObjectURL(new Blob(['hello']))
    onTestFinished(() => URL.revokeObjectURL(blobUrl))
    const send = wrapFetch(fetch, { timeout: '1m', breaker: true, hosts: { 'a.test': false } })
    for (const url of ['data:,hello', blobUrl]) expect(await (await send(url)).text()).toBe('hello')
  })

  test.each([
    ['an object', () => ({ 'x-a': '1' })],
    ['pairs', () => [['x-a', '1']]],
    ['Headers', () => new Headers({ 'x-a': '1' })],
  ])('sends headers given as %s beside the key that it adds', async (_, headers) => {
    const server = await serve([500, 200])
    const init = { method: 'POST', headers: headers() as HeadersInit }
    await wrapFetch(fetch, { ...quick, idempotencyKey: true })(new URL(server.url), init)
    expect(sent(server, 'x-a')).toEqual(['1', '1'])
  })

  test.each([
    ['resumed', { resume: true }, 5000],
    ['read by a matcher', { on: { body: 'try later' } }, Infinity],
  ])(
    'gives a Response that is like the original when it was %s, and so is its clone',
    async (_, options, cutAfter) => {
      const file = patterned(100_000)
      const headers = { etag: '"v1"', 'content-type': 'image/png', 'set-cookie': ['a=1', 'b=2'] }
      const server = await serve(({ seen }) =>
        seen.path === '/'
          ? redirect(302, '/file')
          : ranged(file, { headers, ...(!seen.headers.range && { cutAfter }) }),
      )
      const response = await wrapFetch(fetch, { ...quick, ...options })(server.url)
      for (const each of [response.clone(), response]) {
        expect(each).toBeInstanceOf(Response)
        expect(each).toMatchObject({
          url: `${server.url}/file`,
          redirected: true,
          status: 200,
          statusText: 'OK',
          type: 'basic',
        })
        expect(each.headers.getSetCookie()).toEqual(['a=1', 'b=2'])
        expect(each.bodyUsed).toBe(false)
        const blob = await each.blob()
        expect([blob.type, file.equals(Buffer.from(await blob.arrayBuffer()))]).toEqual(['image/png', true])
      }
    },
  )

  test('gives a body that still takes a BYOB reader after a matcher has read it', async () => {
    const server = await serve(answer(200, 'fine'))
    const response = await retrying(server.url, { mulligan: { on: { body: 'try later' } } })
    const reader = response.body.getReader({ mode: 'byob' })
    expect(Buffer.from((await reader.read(new Uint8Array(16))).value).toString()).toBe('fine')
    expect((await reader.read(new Uint8Array(16))).done).toBe(true)
  })

  test('that rebuilds its responses does not have a redirected POST resent', async () => {
    const server = await serve([redirect(303, '/receipt'), 429])
    const rebuilding: typeof fetch = async (input, init) => {
      const response = await fetch(input, init)
      return new Response(await response.text(), response)
    }
    await wrapFetch(rebuilding, quick)(server.url, { method: 'POST' })
    expect(server.requests.map(({ method }) => method)).toEqual(['POST', 'GET'])
  })
})
