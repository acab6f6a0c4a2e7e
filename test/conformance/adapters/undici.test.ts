import { Readable, Writable } from 'node:stream'
import { RetryDispatcher, retryInterceptor } from 'mulligan/undici'
import { BalancedPool, Client, type Dispatcher, Headers, interceptors, Pool, request } from 'undici'
import { describe, expect, onTestFinished, test } from 'vitest'
import { answer, gzipped, redirect } from '../../fault-server/index.ts'
import { createAgent, noFetchDispatcher, through } from '../drivers/dispatchers.ts'
import { readAll, rejection } from '../harness/observe.ts'
import { sent, serve } from '../harness/serve.ts'

const quick = { delay: 1 }
const retrying = () => createAgent().compose(retryInterceptor(quick))

type Factories = Record<string, ((options?: object) => Dispatcher.DispatcherComposeInterceptor) | undefined>

describe.each(['above', 'below'])("with one of undici's interceptors %s ours", (place) => {
  function composed(skip: (condition: boolean, why: string) => void, name: string, options?: object) {
    const theirs = (interceptors as unknown as Factories)[name]?.(options)
    skip(!theirs, `this undici has no ${name} interceptor`)
    const order = [retryInterceptor(quick), theirs as Dispatcher.DispatcherComposeInterceptor]
    return createAgent().compose(place === 'above' ? order : order.reverse())
  }

  test('redirect is followed, and its target retried', async ({ skip }) => {
    const dispatcher = composed(skip, 'redirect', { maxRedirections: 3 })
    const target = await serve([503, 200])
    const server = await serve(redirect(302, target.url))
    expect(await (await request(server.url, { dispatcher })).body.text()).toBe('status 200')
  })

  test.for(['refuses', 'answers 429'])(
    'redirect repeats no POST when its target %s',
    async (fault, { skip }) => {
      const dispatcher = composed(skip, 'redirect', { maxRedirections: 3 })
      const target = await serve(429, { down: fault === 'refuses' })
      const server = await serve(redirect(303, target.url))
      await Promise.allSettled([request(server.url, { dispatcher, method: 'POST', body: 'pay 10' })])
      expect(server.requests).toHaveLength(1)
    },
  )

  test('decompress gives the decoded body of the last attempt', async ({ skip }) => {
    const dispatcher = composed(skip, 'decompress')
    const server = await serve([gzipped(503, 'busy'), gzipped(200, 'here it is')])
    expect(await (await request(server.url, { dispatcher })).body.text()).toBe('here it is')
  })

  test('dns resolves the name for every attempt', async ({ skip }) => {
    const found = [{ address: '127.0.0.1', family: 4 }]
    const lookup = (_name: unknown, _options: unknown, done: (error: null, found: unknown) => void) =>
      done(null, found)
    const dispatcher = composed(skip, 'dns', { lookup })
    const server = await serve([503, 200])
    const host = `localhost:${server.port}`
    expect(await (await request(`http://${host}`, { dispatcher })).body.text()).toBe('status 200')
    // undici 6 leaves the port out.
    expect(sent(server, 'host').map((value) => value?.split(':')[0])).toEqual(['localhost', 'localhost'])
  })

  test('cache keeps the answer that recovered', async ({ skip }) => {
    const dispatcher = composed(skip, 'cache')
    const server = await serve([503, answer(200, 'kept', { 'cache-control': 'public, max-age=600' }), 404])
    for (const _ of [1, 2]) expect(await (await request(server.url, { dispatcher })).body.text()).toBe('kept')
    expect(server.requests).toHaveLength(2)
  })

  test('responseError throws for the last attempt only', async ({ skip }) => {
    const dispatcher = composed(skip, 'responseError')
    const server = await serve([503, 404])
    expect(await rejection(request(server.url, { dispatcher }))).toMatchObject({ statusCode: 404 })
  })
})

describe('undici', () => {
  test.each([
    ['an object', { 'Idempotency-Key': 'k', 'x-a': '1' }],
    ['a flat array', ['Idempotency-Key', 'k', 'x-a', '1']],
    ['Headers', new Headers({ 'Idempotency-Key': 'k', 'x-a': '1' })],
  ])('has its headers read and changed when they are %s', async (_, headers) => {
    const server = await serve([500, 200])
    const policy = {
      ...quick,
      beforeRetry: ({ request }: { request: { headers: globalThis.Headers } }) =>
        request.headers.set('x-b', '2'),
    }
    await request(server.url, {
      dispatcher: new RetryDispatcher(createAgent(), policy),
      method: 'POST',
      headers,
    })
    expect(server.requests[1]?.headers).toMatchObject({ 'idempotency-key': 'k', 'x-a': '1', 'x-b': '2' })
  })

  const cookies = answer(200, '', { 'set-cookie': ['a=1; Expires=Sun, 06 Nov 1994 08:49:37 GMT', 'b=2'] })

  test.for([0, 1])('keeps two Set-Cookie headers apart after %i failures', async (failures) => {
    const server = await serve([503, cookies].slice(1 - failures))
    expect((await request(server.url, { dispatcher: retrying() })).headers['set-cookie']).toHaveLength(2)
  })

  test.for([0, 1])('keeps them apart for fetch after %i failures', async (failures, { skip }) => {
    skip(noFetchDispatcher !== undefined, noFetchDispatcher)
    const server = await serve([503, cookies].slice(1 - failures))
    expect((await fetch(server.url, through(retrying()))).headers.getSetCookie()).toHaveLength(2)
  })

  test.each([
    ['Client', (url: string) => new Client(url)],
    ['Pool', (url: string) => new Pool(url)],
    ['BalancedPool', (url: string) => new BalancedPool([url])],
  ])('retries under a %s, whose requests name no origin', async (_, create) => {
    const server = await serve([503, 200, 503, 200])
    const base = create(server.url)
    onTestFinished(() => base.destroy())
    for (const dispatcher of [base.compose(retryInterceptor(quick)), new RetryDispatcher(base, quick)]) {
      expect(await (await dispatcher.request({ path: '/', method: 'GET' })).body.text()).toBe('status 200')
    }
  })

  test('passes on 1xx answers and trailers', async () => {
    const server = await serve([
      503,
      ({ response }) => {
        response.writeEarlyHints({ link: '</a.css>; rel=preload' })
        response.write('body')
        response.addTrailers({ 'x-sum': 'abc' })
        response.end()
      },
    ])
    const early: number[] = []
    const onInfo = ({ statusCode }: { statusCode: number }) => void early.push(statusCode)
    const { body, trailers } = await request(server.url, { dispatcher: retrying(), onInfo })
    expect([await body.text(), early, trailers]).toEqual(['body', [103], { 'x-sum': 'abc' }])
  })

  test('passes on an upgrade', async () => {
    const switching = 'HTTP/1.1 101 Switching Protocols\r\nconnection: upgrade\r\nupgrade: echo\r\n\r\nhello'
    const server = await serve(({ request }) => void request.socket.end(switching))
    const options = { origin: server.url, path: '/', protocol: 'echo' }
    expect(`${await readAll((await retrying().upgrade(options)).socket)}`).toBe('hello')
  })

  test('calls the factory of stream() for the last attempt only', async () => {
    const server = await serve([503, 200])
    const statuses: number[] = []
    await retrying().stream({ origin: server.url, path: '/', method: 'GET' }, ({ statusCode }) => {
      statuses.push(statusCode)
      return new Writable({ write: (_chunk, _encoding, done) => done() })
    })
    expect(statuses).toEqual([200])
  })

  test('sends the body of pipeline() again', async () => {
    const server = await serve([503, 200])
    const duplex = retrying().pipeline({ origin: server.url, path: '/', method: 'PUT' }, ({ body }) => body)
    expect(`${await readAll(Readable.from([Buffer.from('data')]).pipe(duplex))}`).toBe('status 200')
    expect(server.requests).toMatchObject([{ text: 'data' }, { text: 'data' }])
  })
})
