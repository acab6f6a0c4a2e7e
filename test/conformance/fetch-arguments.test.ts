import FormDataPackage from 'form-data'
import { historyOf } from 'mulligan'
import { wrapFetch } from 'mulligan/fetch'
import nodeFetch from 'node-fetch'
import { describe, expect, test } from 'vitest'
import { sent, serve } from './harness/serve.ts'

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
