import FormDataPackage from 'form-data'
import { historyOf } from 'mulligan'
import { wrapFetch } from 'mulligan/fetch'
import nodeFetch from 'node-fetch'
import { describe, expect, test } from 'vitest'
import { rawServer } from '../../differential/raw-server.ts'
import { sent, serve } from '../harness/serve.ts'

const retrying = wrapFetch(fetch, { delay: 1 })

describe('a caller that reuses its arguments while a call runs', () => {
  test('does not change the URL, the method or the headers of a retry', async () => {
    const server = await serve([503, 200])
    const url = new URL('/first', server.url)
    const init = { method: 'PUT', headers: { 'x-page': '1' } }
    const call = retrying(url, init)
    url.pathname = '/second'
    init.method = 'POST'
    init.headers['x-page'] = '2'
    await call
    expect(server.requests.map(({ method, path }) => `${method} ${path}`)).toEqual([
      'PUT /first',
      'PUT /first',
    ])
    expect(sent(server, 'x-page')).toEqual(['1', '1'])
  })

  test.each([
    ['bytes', () => Buffer.from('a=1'), (body) => body.fill('x')],
    ['an ArrayBuffer', () => new TextEncoder().encode('a=1').buffer, (body) => new Uint8Array(body).fill(0)],
    ['URLSearchParams', () => new URLSearchParams('a=1'), (body) => body.set('a', '2')],
  ])('does not change a body of %s', async (_, make, change) => {
    const server = await serve([503, 200])
    const body = make()
    const call = retrying(server.url, { method: 'PUT', body })
    change(body)
    await call
    expect(server.requests.map(({ text }) => text)).toEqual(['a=1', 'a=1'])
  })
})

test('a body that can only be piped is sent once, under the rest of the policy', async () => {
  const server = await serve(503)
  const body = new FormDataPackage()
  body.append('name', 'value')
  const response = await wrapFetch(nodeFetch, { idempotencyKey: true })(server.url, { method: 'POST', body })
  expect(historyOf(response).reason).toBe('body-spent')
  expect(sent(server, 'idempotency-key')).toEqual([expect.any(String)])
  expect(server.requests[0].text).toContain('value')
})

test('first attempts that ask a breaker are each sent as they were given', async () => {
  const server = await serve(200)
  const guarded = wrapFetch(fetch, { breaker: true })
  const init = { method: 'POST', body: '' }
  await Promise.all(['1', '2'].map((body) => guarded(server.url, Object.assign(init, { body }))))
  expect(server.requests.map(({ text }) => text).sort()).toEqual(['1', '2'])
})

test("a Request's headers are retried as they were given", async () => {
  const server = await serve([503, 200])
  const request = new Request(server.url, { headers: { authorization: 'first' } })
  const call = retrying(request)
  request.headers.set('authorization', 'second')
  await call
  expect(sent(server, 'authorization')).toEqual(['first', 'first'])
})

test('headers from an iterator reach every attempt', async () => {
  const server = await serve([503, 200])
  await retrying(server.url, { headers: new Map([['x-page', '1']]).entries() as never })
  expect(sent(server, 'x-page')).toEqual(['1', '1'])
})

test('an init whose fields are getters keeps them', async () => {
  const server = await serve([503, 200])
  const init = new (class {
    get method() {
      return 'PUT'
    }
  })()
  await wrapFetch(fetch, { delay: 1, timeout: '1m' })(server.url, init)
  expect(server.requests.map(({ method }) => method)).toEqual(['PUT', 'PUT'])
})

test('two cookie pairs are joined as fetch joins them when a header is added', async () => {
  const server = await serve(200)
  const headers = [
    ['cookie', 'a=1'],
    ['cookie', 'b=2'],
  ] as [string, string][]
  await retrying(server.url, { method: 'POST', headers, mulligan: { idempotencyKey: true } })
  expect(sent(server, 'cookie')).toEqual(['a=1; b=2'])
})

describe.each([{}, { timeout: '1m' }, { idempotencyKey: true }, { concurrency: 1 }])(
  'under %j',
  (options) => {
    test.each([true, false])(
      'a Request with a body and keepalive %s leaves in the same tick',
      async (keepalive) => {
        const bodies: Promise<string>[] = []
        const inner = async (input, init?) => bodies.push(new Request(input, init).text()) && new Response()
        const call = wrapFetch(
          inner,
          options,
        )(new Request('https://a.test/', { method: 'POST', body: 'bye', keepalive }))
        expect(await Promise.all(bodies)).toEqual(['bye'])
        await call
      },
    )

    test('a wrapper underneath can read and change a Request on every attempt', async () => {
      const server = await serve([503, 200])
      const signing = async (request, init?) => {
        request.headers.append('signature', await request.clone().text())
        return fetch(request, init)
      }
      await wrapFetch(signing, { delay: 1, ...options })(
        new Request(server.url, { method: 'PUT', body: 'data' }),
      )
      expect(sent(server, 'signature')).toEqual(['data', 'data'])
    })
  },
)

test('a Request that has to wait counts as used at once', async () => {
  const server = await serve(200)
  const limited = wrapFetch(fetch, { concurrency: 1 })
  const request = new Request(server.url, { method: 'PUT', body: 'data' })
  const calls = [limited(server.url).then((response) => response.text()), limited(request)]
  expect(request.bodyUsed).toBe(true)
  await Promise.all(calls)
  expect(server.requests[1].text).toBe('data')
})

test('a Request that asks for no referrer is retried with none', async () => {
  const referrers: string[] = []
  const inner = async (input, init?) =>
    referrers.push(new Request(input, init).referrer) && new Response('', { status: 503 })
  await wrapFetch(inner, { delay: 1, tries: 2 })(new Request('https://a.test/', { referrer: '' }))
  expect(referrers).toEqual(['', ''])
})

test.each([
  ['an object', (headers) => headers],
  ['pairs', Object.entries],
])('a header in %s that a hook sets anew keeps its case and place', async (_, form) => {
  const server = await rawServer([503, 200])
  const beforeRetry = ({ request }) => {
    request.headers.set('x-token', 'new')
    request.headers.delete('x-gone')
  }
  const headers = form({ 'X-Token': 'old', 'X-Gone': '1', 'X-Kept': '1' })
  await retrying(server.url, { headers, mulligan: { beforeRetry } })
  expect(server.requests[1].head).toContain('\r\nX-Token: new\r\nX-Kept: 1\r\n')
})

test('sends a stream that was given without duplex', async () => {
  const server = await serve([503, 200])
  await retrying(server.url, { method: 'PUT', body: new Blob(['data']).stream() })
  expect(server.requests.map(({ text }) => text)).toEqual(['data', 'data'])
})
