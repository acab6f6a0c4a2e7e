import { PassThrough, Readable } from 'node:stream'
import { text } from 'node:stream/consumers'
import { historyOf } from '@mulligan/core'
import NodeFormData from 'form-data'
import { describe, expect, it } from 'vitest'
import { majors, retrying, serve } from '../test/majors.ts'

const bodies = {
  string: () => 'abc',
  bytes: () => new TextEncoder().encode('abc'),
  ArrayBuffer: () => new TextEncoder().encode('abc').buffer,
  Blob: () => new Blob(['abc']),
  array: () => ['a', 'bc'],
  'Node stream': () => Readable.from(['a', 'bc']),
  'web stream': () => new Blob(['abc']).stream(),
  *generator() {
    yield* ['a', 'bc']
  },
  async *'async generator'() {
    yield* ['a', 'bc']
  },
}

const pairs = [
  ['X-One', '1'],
  ['authorization', 'old'],
]
const headerForms = {
  object: () => Object.fromEntries(pairs),
  'flat array': () => pairs.flat(),
  Headers: () => new Headers(pairs),
  Map: () => new Map(pairs),
  iterator: () => pairs.values(),
}

describe.each(majors)('undici $major', ({ undici }) => {
  async function putTwice(options, policy = {}) {
    const server = await serve([503, 200])
    const response = await undici.request(server.url, {
      dispatcher: retrying(undici, policy),
      method: 'PUT',
      ...options,
    })
    expect(response.statusCode).toBe(200)
    return server.requests
  }

  it.each(Object.keys(bodies))('sends a body twice: %s', async (kind) => {
    expect((await putTwice({ body: bodies[kind]() })).map((seen) => seen.text)).toEqual(['abc', 'abc'])
  })

  it('sends FormData and the form-data package twice, with the boundary of the header', async () => {
    for (const body of [new undici.FormData(), new NodeFormData()]) {
      body.append('name', 'value')
      for (const seen of await putTwice({ body, headers: body.getHeaders?.() })) {
        const form = await new Response(seen.body, { headers: seen.headers }).formData()
        expect(form.get('name')).toBe('value')
      }
    }
  })

  it.each([
    ['a list', { cookie: ['a=1', 'b=2'] }],
    ['a repeated name', ['cookie', 'a=1', 'Cookie', 'b=2']],
  ])('keeps cookies apart when a hook adds to them: %s', async (_, headers) => {
    const beforeRetry = ({ request }) =>
      request.headers.set('cookie', `${request.headers.get('cookie')}; c=3`)
    const seen = await putTwice({ headers }, { beforeRetry })
    expect(seen[1].headers.cookie).toBe('a=1; b=2; c=3')
  })

  it('sends all of a stream that gets a second reader right after the call', async () => {
    const server = await serve([503, 200])
    const body = Readable.from(['a', 'b'], { objectMode: false })
    const call = undici.request(server.url, { dispatcher: retrying(undici), method: 'PUT', body })
    const copy = text(body.pipe(new PassThrough()))
    await (await call).body.dump()
    expect([await copy, ...server.requests.map((seen) => seen.text)]).toEqual(['ab', 'ab', 'ab'])
  })

  it('keeps the Content-Length of a stream that has ended', async () => {
    const body = new PassThrough().end('abc')
    await new Promise(setImmediate)
    expect((await putTwice({ body })).map((seen) => seen.headers['content-length'])).toEqual(['3', '3'])
  })

  it('sends the body of a fetch twice', async () => {
    const server = await serve([503, 200])
    await undici.fetch(server.url, { dispatcher: retrying(undici), method: 'PUT', body: 'abc' })
    expect(server.requests.map((seen) => seen.text)).toEqual(['abc', 'abc'])
  })

  it('makes each body with the body option', async () => {
    const requests = await putTwice({ mulligan: { body: bodies['Node stream'] } })
    expect(requests.map((seen) => seen.text)).toEqual(['abc', 'abc'])
  })

  it('gives the 503 when a stream is past the replay limit', async () => {
    const server = await serve([503, 200])
    const dispatcher = retrying(undici, { replayLimit: 2 })
    const response = await undici.request(server.url, { dispatcher, method: 'PUT', body: bodies.generator() })
    expect([response.statusCode, historyOf(response).reason]).toEqual([503, 'body-spent'])
  })

  describe.each(Object.keys(headerForms))('headers as %s', (form) => {
    it('are sent again', async () => {
      const [, second] = await putTwice({ headers: headerForms[form]() })
      expect(second.headers).toMatchObject({ 'x-one': '1', authorization: 'old' })
    })

    it('can be read and changed by a hook', async () => {
      const beforeRetry = ({ request: { headers } }) =>
        headers.set('authorization', `new ${headers.get('x-one')}`)
      const [, second] = await putTwice({ headers: headerForms[form]() }, { beforeRetry })
      expect(second.headers).toMatchObject({ 'x-one': '1', authorization: 'new 1' })
    })
  })

  it('moves to another origin without the old query, Host or credentials', async () => {
    const [first, second] = [await serve(503), await serve(200)]
    const beforeRetry = ({ request }) => {
      request.url = `${second.url}/moved?from=${new URL(request.url).searchParams.get('a')}`
    }
    const headers = { host: 'first.example', authorization: 'secret' }
    await undici.request(first.url, {
      dispatcher: retrying(undici, { beforeRetry }),
      query: { a: 1 },
      headers,
    })
    const [seen] = second.requests
    expect([seen.path, seen.headers.host]).toEqual(['/moved?from=1', `127.0.0.1:${second.port}`])
    expect(seen.headers.authorization).toBeUndefined()
  })

  it.each([
    ['as a URL', (url) => new URL(url)],
    ['with a trailing slash', (url) => `${url}/`],
  ])('finds the host policy for an origin given %s', async (_, form) => {
    const server = await serve(503)
    const dispatcher = retrying(undici, { hosts: { [`127.0.0.1:${server.port}/a`]: { tries: 2 } } })
    await dispatcher.request({ origin: form(server.url), path: '/a', method: 'GET' })
    expect(server.requests).toHaveLength(2)
  })
})
