// request() and fetch through the dispatcher: each way to give a URL, headers, a body and a signal.
import { EventEmitter } from 'node:events'
import { PassThrough, Readable, Stream } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import { retryInterceptor } from 'mulligan/undici'
import { describe, test } from 'vitest'
import { withoutPort } from './compare.ts'
import { answer, resetAfter, stall } from './raw-server.ts'
import { iterableSource, nodeSource, webSource } from './sources.ts'
import { forEachUndici } from './undici-subject.ts'

const named = (table: object) => Object.keys(table)
const bytes = (text: string) => new TextEncoder().encode(text)

class GetterOptions {
  #origin
  path = '/a'
  method = 'GET'
  constructor(origin) {
    this.#origin = origin
  }
  get origin() {
    return this.#origin
  }
  get headers() {
    return { 'X-From': 'a getter' }
  }
}

/** For `dispatcher.request`, which passes its options on as they are. */
const TARGETS = {
  'a path and a query': (origin) => ({ origin, path: '/a%2Fb/../c?x=%20&y' }),
  'a URL as the origin': (origin) => ({ origin: new URL(origin), path: '/a' }),
  'an origin that ends in a slash': (origin) => ({ origin: `${origin}/`, path: '/a' }),
  'a query object': (origin) => ({ origin, path: '/a', query: { a: [1, 2], b: 'é', c: null } }),
  'a query twice': (origin) => ({ origin, path: '/a?b=1', query: { a: 1 } }),
  'a query that is text': (origin) => ({ origin, path: '/a', query: 'a=1' }),
  'a query that cannot be encoded': (origin) => ({ origin, path: '/a', query: { a: '\ud800' } }),
  'a whole URL as the path': (origin) => ({ origin, path: `${origin}/a` }),
  'a path with no slash': (origin) => ({ origin, path: 'a' }),
  'a path with a space': (origin) => ({ origin, path: '/a b' }),
  'an empty path': (origin) => ({ origin, path: '' }),
  'no path': (origin) => ({ origin }),
  'no origin': () => ({ path: '/' }),
  'an origin that is no URL': () => ({ origin: 'nowhere', path: '/' }),
  'an origin that is a number': () => ({ origin: 5, path: '/' }),
  'a servername that is a number': (origin) => ({ origin, path: '/', servername: 5 }),
  'a method in lower case': (origin) => ({ origin, path: '/', method: 'get' }),
  'a bad method': (origin) => ({ origin, path: '/', method: 'G T' }),
  'a bad timeout': (origin) => ({ origin, path: '/', headersTimeout: -1 }),
}

const HEADERS = {
  'an object': () => ({ SOAPAction: 'a', 'x-b': ['1', '2'], 'X-B': '3', n: 5, none: undefined, empty: null }),
  'a flat array': () => ['X-A', '1', 'X-B', '2', 'X-A', '3'],
  'a Map': () =>
    new Map<string, unknown>([
      ['X-A', '1'],
      ['X-B', ['2', '3']],
    ]),
  Headers: () => new Headers({ 'X-A': '1' }),
  'a generator': function* () {
    yield ['X-A', '1']
    yield ['X-B', ['2', '3']]
  },
  'an object with no prototype': () => Object.assign(Object.create(null), { 'X-A': '1' }),
  'a Host': () => ({ Host: 'other.example' }),
  'an array of pairs': () => [
    ['X-A', '1'],
    ['X-B', '2'],
  ],
  'an odd array': () => ['X-A', '1', 'X-B'],
  'an iterable of no pairs': () => new Set(['X-A', '1']),
  'an iterable of triples': () => new Set([['X-A', '1', 'X-B'], ['2']]),
  'a generator that throws': function* () {
    yield ['X-A', '1']
    throw new RangeError('no more')
  },
  'a getter that throws': () => ({
    get 'X-A'() {
      throw new RangeError('no value')
    },
  }),
  'a bad name': () => ({ 'X A': '1' }),
  'a bad value': () => ({ 'X-A': 'a\nb' }),
  'an object as a value': () => ({ 'X-A': {} }),
  text: () => 'X-A: 1',
}

function legacyStream() {
  const stream = new Stream()
  setTimeout(() => stream.emit('data', Buffer.from('old')) && stream.emit('end'), 50)
  return stream
}

const BODIES = {
  text: () => 'é',
  'empty text': () => '',
  'a Buffer': () => Buffer.from('abc'),
  'a view': () => new DataView(bytes('abcdef').buffer, 1, 3),
  'an ArrayBuffer': () => bytes('abc').buffer,
  'a Blob': () => new Blob(['abc'], { type: 'text/x' }),
  'a form': (undici) => {
    const form = new undici.FormData()
    form.append('a', 'b')
    return form
  },
  'an array': () => ['a', bytes('b')],
  'a Set': () => new Set(['a', 'b']),
  'a generator': function* () {
    yield* ['a', '', bytes('b')]
  },
  'an async iterable': () => iterableSource(['a', bytes('b')]).body,
  'an empty async iterable': () => iterableSource([]).body,
  'a web stream': () => webSource([bytes('a'), bytes('b')]).body,
  'a Node stream': () => nodeSource(['a', 'b']).body,
  'a Node stream in object mode': () => Readable.from(['a', 'b']),
  'a Node stream that has ended': () => new PassThrough().end('abc'),
  'a Node stream that ends right after the call': () => {
    const stream = new PassThrough()
    queueMicrotask(() => stream.end('abc'))
    return stream
  },
  'a Node stream that ends at its first read': () =>
    new Readable({
      read() {
        this.push('abc')
        this.push(null)
      },
    }),
  'an empty Node stream': () => nodeSource([]).body,
  'a Node stream of text': () => new PassThrough({ encoding: 'utf8' }).end('abc'),
  'a Node stream that is destroyed': () => new PassThrough().destroy(),
  'a stream of the oldest kind': legacyStream,
  URLSearchParams: () => new URLSearchParams('a=1'),
  'an object': () => ({ a: 1 }),
  'a number': () => 5,
  'a Node stream of numbers': () => nodeSource([5]).body,
  'an iterable of objects': () => iterableSource([{}]).body,
}

const SOURCES = {
  'a Node stream': nodeSource,
  'a web stream': webSource,
  'an async iterable': iterableSource,
}

const SIGNALS = {
  'an AbortSignal': (reason?) => {
    const controller = new AbortController()
    return { signal: controller.signal, abort: () => controller.abort(reason) }
  },
  'an AbortSignal with a reason': () => SIGNALS['an AbortSignal'](new RangeError('enough')),
  'an AbortSignal whose reason looks transient': () =>
    SIGNALS['an AbortSignal'](Object.assign(new Error('reset'), { code: 'ECONNRESET' })),
  'an AbortSignal with text as its reason': () => SIGNALS['an AbortSignal']('enough'),
  'an EventEmitter': () => {
    const signal = new EventEmitter()
    return { signal, abort: () => signal.emit('abort') }
  },
}

const ANSWERS = {
  'repeated headers': answer(200, 'ok', { 'Set-Cookie': ['a=1', 'b=2'], 'X-Case': 'é' }),
  'no content': answer(204, ''),
  'a 404': answer(404, 'none'),
  'a 503 each time': answer(503, 'later'),
  'a long body': answer(200, 'x'.repeat(300_000)),
  'a cut body': ({ socket }) => socket.end('HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nabc'),
  trailers: ({ socket }) =>
    socket.write('HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n1\r\na\r\n0\r\nX-Sum: 1\r\n\r\n'),
  'no HTTP': ({ socket }) => socket.end('hello\r\n\r\n'),
  'a reset each time': resetAfter(),
}

const install = (agent, options) => agent.compose(retryInterceptor(options))

forEachUndici(install, ({ undici, same }) => {
  const got = async ({ statusCode, statusText, headers, trailers, body, context }) => ({
    statusCode,
    statusText,
    headers,
    text: await body.text(),
    trailers,
    history: context?.history,
  })
  const fetched = async (response) => ({
    status: response.status,
    statusText: response.statusText,
    url: withoutPort(response.url),
    headers: [...response.headers],
    text: await response.text(),
  })
  const request = (dispatcher, url, options?) => undici.request(url, { dispatcher, ...options }).then(got)
  const fetch = (dispatcher, url, options?) =>
    undici.fetch(url, { dispatcher, duplex: 'half', ...options }).then(fetched)

  test.each(named(TARGETS))('request() with %s', (name) =>
    same({
      retried: true,
      call: (dispatcher, { url }) => dispatcher.request({ method: 'GET', ...TARGETS[name](url) }).then(got),
    }),
  )

  test('request() with options that are getters of a class', () =>
    same({
      retried: true,
      call: (dispatcher, { url }) => dispatcher.request(new GetterOptions(url)).then(got),
    }))

  test.each([
    ['an object', () => ({ a: ['1'] }), (headers) => headers.a.push('2')],
    ['an array', () => ['a', ['1']], (headers) => headers[1].push('2')],
    ['a Map', () => new Map([['a', '1']]), (headers) => headers.set('a', '2')],
  ])('request() whose options change right after the call, with headers in %s', (_, make, change) =>
    same({
      retried: true,
      call(dispatcher, { url }) {
        const [origin, query, headers] = [new URL(url), { a: [1] }, make()]
        const options = { origin, path: '/a', method: 'PUT', query, headers, body: 'one' }
        const call = dispatcher.request(options)
        change(headers)
        query.a.push(2)
        origin.pathname = '/b'
        Object.assign(options, { path: '/b', method: 'POST', body: 'two' })
        return call.then(got)
      },
    }),
  )

  describe.each([
    ['request()', request],
    ['fetch', fetch],
  ])('%s', (_, send) => {
    test.each(named(HEADERS))('with headers as %s', (name) =>
      same({
        retried: true,
        call: (dispatcher, { url }) => send(dispatcher, url, { headers: HEADERS[name]() }),
      }),
    )

    test.each(named(BODIES))('with a body of %s', (name) =>
      same({
        retried: true,
        call: (dispatcher, { url }) => send(dispatcher, url, { method: 'PUT', body: BODIES[name](undici) }),
      }),
    )

    test.each(named(ANSWERS))('that is answered with %s', (name) =>
      same({ script: ANSWERS[name], call: (dispatcher, { url }) => send(dispatcher, url) }),
    )

    describe.each(named(SIGNALS))('with %s', (name) => {
      test.each(['before the call', 'right after it', 'before the answer', 'in the body'])(
        'that fires %s',
        (when) =>
          same({
            script:
              when === 'in the body' ? ({ socket }) => socket.write('HTTP/1.1 200 OK\r\n\r\nabc') : stall,
            call(dispatcher, { url, server }) {
              const { signal, abort } = SIGNALS[name]()
              if (when === 'before the call') abort()
              const call = send(dispatcher, url, { signal })
              if (when === 'before the answer') void server.arrived().then(abort)
              else if (when === 'in the body') void server.arrived().then(() => sleep(20).then(abort))
              else abort()
              return call
            },
          }),
      )
    })

    test.each([{}, 'stop', null])('with %o as a signal', (signal) =>
      same({ retried: true, call: (dispatcher, { url }) => send(dispatcher, url, { signal }) }),
    )

    describe.each(named(SOURCES))('an upload from %s', (name) => {
      const upload = (script, ending, during?) =>
        same({
          script,
          racy: true,
          call(dispatcher, { url, server, watch }) {
            const { body, seen } = SOURCES[name]([bytes('a'), bytes('b')], ending)
            const controller = new AbortController()
            // Listed in the docs: undici closes any other source only when that gives its next chunk.
            if (ending !== 'stall' || name === 'a Node stream' || send === fetch) watch(seen)
            if (during) void server.arrived().then(() => during(body, controller))
            return send(dispatcher, url, { method: 'POST', body, signal: controller.signal })
          },
        })
      test('that ends', () => upload(200, 'end'))
      test('that fails', () => upload(200, new RangeError('disk')))
      test('that is reset', () => upload(resetAfter(2), 'stall'))
      test('that is aborted', () => upload(stall, 'stall', (_, controller) => controller.abort()))
      test('that is answered early', () =>
        upload(({ socket }) => socket.write('HTTP/1.1 413 Big\r\nContent-Length: 0\r\n\r\n'), 'stall'))
      test.runIf(name === 'a Node stream')('that its owner destroys', () =>
        upload(stall, 'stall', (body) => body.destroy()),
      )
    })
  })
})
