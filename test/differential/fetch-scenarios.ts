import { Readable } from 'node:stream'
import { gzipSync } from 'node:zlib'
import { wrapFetch } from 'mulligan/fetch'
import { describe, expect, test } from 'vitest'
import { expectSame, forEachOptionSet, type Scenario, traitsOf, withoutPort } from './compare.ts'
import { answer, resetAfter, response, stall } from './raw-server.ts'
import { type Ending, iterableSource, nodeSource, webSource } from './sources.ts'

export interface Library {
  fetch
  Request
  Headers
  FormData
  Blob
  /** The kinds of stream that it takes as a body. */
  sources: (keyof typeof SOURCES)[]
  /** Uploads whose source Mulligan closes otherwise than the library does. The conformance tests cover that. */
  closesOtherwise: RegExp
  /** Scenarios that are not compared, each with the reason. */
  except: [RegExp, string][]
}

const SOURCES = { 'a web stream': webSource, 'a Node stream': nodeSource, 'an iterable': iterableSource }
const bytes = (text: string) => new TextEncoder().encode(text)
const mixedCase = () => ({ 'X-Zed': '1', SOAPAction: 'urn:a', 'x-alpha': '2', Accept: 'text/xml' })

async function seenIn(call) {
  const got = await call
  const { status, statusText, ok, redirected, type, size } = got
  const fields = { status, statusText, ok, redirected, type, size, url: withoutPort(got.url) }
  return {
    ...fields,
    class: got.constructor,
    headers: [...got.headers],
    text: await got.text().catch(traitsOf),
  }
}

/** Each gives a value, and a way to change it after the call. */
type Forms = Record<string, () => [unknown, ((value) => unknown)?]>

function headerForms({ Headers }: Library): Forms {
  return {
    'an object': () => [mixedCase(), (each) => Object.assign(each, { SOAPAction: 'late', Late: '1' })],
    'an object with a list': () => [{ 'X-List': ['a', 'b'] }, (each) => each['X-List'].push('late')],
    'an object with one name twice': () => [{ 'X-A': '1', 'x-a': '2', 'X-None': undefined, 'X-Null': null }],
    pairs: () => [Object.entries(mixedCase()), (each) => each[0].splice(1, 1, 'late')],
    'pairs with one name twice': () => [
      [
        ['Cookie', 'a=1'],
        ['X-A', '1'],
        ['cookie', 'b=2'],
      ],
    ],
    Headers: () => [new Headers(mixedCase()), (each) => each.set('SOAPAction', 'late')],
    'a Map': () => [new Map(Object.entries(mixedCase())), (each) => each.clear()],
    'an iterator': () => [Object.entries(mixedCase()).values()],
    'an object with a header named next': () => [{ next: '1' }],
    'a bad name': () => [{ 'a b': 'c' }],
    'a bad value': () => [{ a: 'b\nc' }],
    'a short pair': () => [[['a']]],
    'a list of numbers': () => [[1]],
    'a string': () => ['a: b'],
    null: () => [null],
  }
}

function bodyForms({ FormData, Blob }: Library): Forms {
  const form = () => {
    const made = new FormData()
    made.append('name', 'välue')
    made.append('file', new Blob(['content'], { type: 'text/csv' }), 'a.csv')
    return made
  }
  return {
    text: () => ['dätä'],
    'empty text': () => [''],
    null: () => [null],
    'a number': () => [12],
    'a plain object': () => [{ a: 1 }],
    'bytes in a Buffer': () => [Buffer.from('data'), (each) => each.fill('x')],
    'bytes in a DataView': () => [new DataView(bytes('-data-').buffer, 1, 4), (each) => each.setUint8(0, 0)],
    'bytes in an ArrayBuffer': () => [bytes('data').buffer, (each) => new Uint8Array(each).fill(0)],
    URLSearchParams: () => [new URLSearchParams('user=1'), (each) => each.set('user', '4')],
    'a Blob': () => [new Blob(['data'], { type: 'text/csv' })],
    'a form': () => [form(), (each) => each.set('name', 'late')],
    'a web stream': () => [webSource([bytes('da'), bytes('ta')]).body],
    'a Node stream': () => [Readable.from([Buffer.from('da'), Buffer.from('ta')])],
    'an empty Node stream': () => [Readable.from([])],
    'an iterable': () => [iterableSource(['da', bytes('ta')]).body],
  }
}

const signalForms: Forms = {
  'one that never fires': () => [new AbortController().signal],
  null: () => [null],
  'one that has fired': () => [AbortSignal.abort()],
  'one that has fired with a reason': () => [AbortSignal.abort(new RangeError('mine'))],
  'a controller': () => [new AbortController()],
  'an empty object': () => [{}],
  'an object that says it has fired': () => [{ aborted: true }],
  'a string': () => ['signal'],
  false: () => [false],
  'an EventTarget': () => [new EventTarget()],
}

function scenariosOf(library: Library): Record<string, Scenario<Library['fetch']>> {
  const { Request } = library
  const all: ReturnType<typeof scenariosOf> = {}
  const retried = (name: string, call) => {
    all[name] = { retried: true, call: (fetch, context) => seenIn(call(fetch, context.url, context)) }
  }

  /** The ways to pass an init. Each changes what it has passed as soon as the call returns. */
  const ways = {
    'the init': (fetch, url, init) => {
      const call = fetch(url, init)
      Object.assign(init, {
        method: 'DELETE',
        headers: { Late: '1' },
        body: 'late',
        signal: AbortSignal.abort(),
      })
      return call
    },
    'a Request': (fetch, url, init) => {
      const request = new Request(url, init)
      const call = fetch(request)
      request.headers.set('Late', '1')
      return call
    },
    'the init beside a Request': (fetch, url, init) =>
      fetch(new Request(url, { method: 'PUT', body: 'own', headers: { 'X-Own': '1' } }), init),
  }
  const fields = { headers: headerForms(library), body: bodyForms(library), signal: signalForms }
  for (const [way, send] of Object.entries(ways)) {
    for (const [field, forms] of Object.entries(fields)) {
      for (const [form, make] of Object.entries(forms)) {
        retried(`${field} as ${form} in ${way}`, (fetch, url) => {
          const [value, change] = make()
          const call = send(fetch, url, {
            method: 'PUT',
            duplex: 'half',
            headers: mixedCase(),
            [field]: value,
          })
          change?.(value)
          return call
        })
      }
    }
  }

  const referred = { referrer: 'http://127.0.0.1/page', referrerPolicy: 'unsafe-url' }
  const calls = {
    'a URL that needs escapes': (fetch, url) => fetch(`${url}/a b/../ü?q=ü &#part`),
    'a URL object': (fetch, url) => {
      const target = new URL('/first?a=1', url)
      const call = fetch(target)
      target.pathname = '/late'
      return call
    },
    'a URL from toString': (fetch, url) => fetch({ toString: () => `${url}/made` }),
    'a relative URL from toString': (fetch) => fetch({ toString: () => '/made' }),
    'a relative URL': (fetch) => fetch('/relative'),
    'a URL with credentials': (fetch, url) => fetch(url.replace('//', '//user:secret@')),
    'a data URL': (fetch) => fetch('data:,hello'),
    'no URL': (fetch) => fetch(undefined),
    'a null init': (fetch, url) => fetch(url, null),
    'an init that is a number': (fetch, url) => fetch(url, 5),
    'an inherited init': (fetch, url) =>
      fetch(url, Object.create({ method: 'PUT', headers: mixedCase(), compress: false })),
    'a Request for an init': (fetch, url) =>
      fetch(url, new Request(url, { method: 'DELETE', headers: mixedCase() })),
    'a method in lower case': (fetch, url) => fetch(url, { method: 'put' }),
    'a bad method': (fetch, url) => fetch(url, { method: 'P T' }),
    'a HEAD': (fetch, url) => fetch(url, { method: 'HEAD' }),
    'a GET with a body': (fetch, url) => fetch(url, { body: 'data' }),
    'a Request with a body, made a GET': (fetch, url) =>
      fetch(new Request(url, { method: 'PUT', body: 'a' }), { method: 'GET' }),
    'a Request with a referrer': (fetch, url) => fetch(new Request(url, referred)),
    'a Request with a referrer, and an init': (fetch, url) =>
      fetch(new Request(url, referred), { method: 'PUT' }),
    'a Request with a cache mode': (fetch, url) =>
      fetch(new Request(url, { method: 'PUT', body: 'a', cache: 'no-store' })),
    'a Request with keepalive': (fetch, url) =>
      fetch(new Request(url, { method: 'PUT', body: 'a', keepalive: true })),
    'a Request that is used': async (fetch, url) => {
      const request = new Request(url, { method: 'PUT', body: 'data' })
      await request.text()
      return fetch(request)
    },
    'a Request that is sent twice': async (fetch, url) => {
      const request = new Request(url, { method: 'PUT', body: 'data' })
      await (await fetch(request)).text()
      return fetch(request)
    },
    'a stream with a length': (fetch, url) =>
      fetch(url, {
        method: 'PUT',
        duplex: 'half',
        headers: { 'Content-Length': '4' },
        body: Readable.from([Buffer.from('data')]),
      }),
    'a stream with no duplex': (fetch, url) =>
      fetch(url, { method: 'PUT', body: Readable.from([Buffer.from('data')]) }),
    'an iterable with keepalive': (fetch, url) =>
      fetch(url, { method: 'PUT', duplex: 'half', keepalive: true, body: iterableSource(['a']).body }),
    'a web stream that is locked': (fetch, url) => {
      const { body } = webSource([bytes('a')])
      body.getReader()
      return fetch(url, { method: 'PUT', duplex: 'half', body })
    },
  }
  for (const [name, call] of Object.entries(calls)) retried(name, call)

  const cut =
    (status: number) =>
    ({ socket }) =>
      socket.end(response(status, 'abcdef').subarray(0, -3))
  const answers = {
    'repeated headers': answer(200, 'ok', { 'Set-Cookie': ['a=1', 'b=2'], Vary: ['a', 'b'] }),
    'no content': answer(204, ''),
    'a 404': 404,
    'a 503': answer(503, 'busy'),
    'a status above 599': 799,
    gzip: answer(200, gzipSync('plain'), { 'Content-Encoding': 'gzip' }),
    'bad gzip': answer(200, 'plain', { 'Content-Encoding': 'gzip' }),
    'a cut body': cut(200),
    'a cut body of a 503': cut(503),
    'a reset': resetAfter(),
    'a redirect': (turn) =>
      answer(turn.request.head.includes('/next') ? 200 : 307, '', { Location: '/next' })(turn),
    'a body over `size`': answer(200, 'x'.repeat(5000)),
    'a 503 over `size`': answer(503, 'x'.repeat(5000)),
  }
  for (const [name, script] of Object.entries(answers)) {
    const init = { method: 'PUT', body: 'data', headers: mixedCase(), size: 10 }
    all[`an answer with ${name}`] = { script, call: (fetch, { url }) => seenIn(fetch(url, init)) }
  }

  for (const reason of [undefined, new RangeError('mine')]) {
    const how = reason ? 'an abort with a reason' : 'an abort'
    const aborting = (script, abort) => ({
      script,
      call(fetch, { url, server }) {
        const controller = new AbortController()
        const call = fetch(url, { signal: controller.signal })
        return abort(call, () => controller.abort(reason), server)
      },
    })
    all[`${how} at once`] = { racy: true, ...aborting(stall, (call, abort) => Promise.all([call, abort()])) }
    all[`${how} before the answer`] = aborting(stall, (call, abort, server) =>
      Promise.all([call, server.arrived().then(abort)]),
    )
    all[`${how} during the body`] = aborting(
      ({ socket }) => socket.write(response(200, 'abcdef').subarray(0, -3)),
      async (call, abort) => {
        const text = (await call).text()
        setImmediate(abort)
        return text
      },
    )
  }

  for (const kind of library.sources) {
    const upload = (chunks: unknown[], ending: Ending, script, act?) => (name: string) => ({
      script,
      racy: true,
      call(fetch, { url, server, watch }) {
        const source = SOURCES[kind](chunks, ending)
        const controller = new AbortController()
        if (!library.closesOtherwise.test(`${kind} ${name}`)) watch(source.seen)
        const init = { method: 'PUT', duplex: 'half', body: source.body, signal: controller.signal }
        const before = act?.({ controller, server, source, init })
        return Promise.all([
          seenIn(name.endsWith('Request') ? fetch(new Request(url, init)) : fetch(url, init)),
          before,
        ])
      },
    })
    const chunks = [bytes('da'), bytes('ta')]
    // Node's fetch reports a web stream's bad chunk only once the stream has ended.
    const afterBadChunk = kind === 'a web stream' ? 'end' : 'stall'
    const uploads = {
      'that is sent whole': upload(chunks, 'end', 200),
      'that fails': upload(chunks, new RangeError('disk'), 200),
      'that gives a number': upload([bytes('da'), 5], afterBadChunk, 200),
      'that gives an object': upload([{ a: 1 }], afterBadChunk, 200),
      'that gives text': upload(['dä'], 'end', 200),
      'that meets a reset': upload(chunks, 'stall', resetAfter(4)),
      'that is aborted': upload(chunks, 'stall', stall, ({ controller, server }) =>
        server.arrived().then(() => controller.abort()),
      ),
      'that was aborted before': upload(chunks, 'stall', stall, ({ controller }) => controller.abort()),
      'beside a bad header': upload(
        chunks,
        'end',
        200,
        ({ init }) => void Object.assign(init, { headers: { 'a b': 'c' } }),
      ),
      ...(kind === 'a Node stream' && {
        'that its owner destroys': upload(chunks, 'stall', stall, ({ source, server }) =>
          server.arrived().then(() => void source.body.destroy()),
        ),
      }),
    }
    for (const [name, scenario] of Object.entries(uploads))
      for (const each of [name, `${name}, in a Request`]) all[`an upload of ${kind} ${each}`] = scenario(each)
  }
  return all
}

/** Declares the comparison of one fetch library with itself under `wrapFetch`. */
export function compareFetch(library: Library): void {
  const subject = {
    connect: (options) => (options ? wrapFetch(library.fetch, options) : library.fetch),
    get: async (fetch, url) => (await fetch(url)).text(),
  }
  const scenarios = scenariosOf(library)
  const names = Object.keys(scenarios).filter(
    (name) => !library.except.some(([pattern]) => pattern.test(name)),
  )
  forEachOptionSet((options) => {
    test.each(names)('%s', async (name) => void (await expectSame(subject, scenarios[name], options)))
  })

  describe.each([
    ['an object', (url, headers) => [url, { method: 'POST', body: 'a', headers }]],
    ['pairs', (url, headers) => [url, { method: 'POST', body: 'a', headers: Object.entries(headers) }]],
    [
      'Headers',
      (url, headers) => [url, { method: 'POST', body: 'a', headers: new library.Headers(headers) }],
    ],
    [
      'a Request',
      (url, headers) => [new library.Request(url, { method: 'POST', body: bytes('a'), headers })],
    ],
  ])('headers in %s', (_, argumentsFor) => {
    test('keep their case and order beside an added key', async () => {
      const call = (fetch, { url }) => {
        const byHand = fetch === library.fetch && { 'idempotency-key': 'k' }
        return seenIn(fetch(...argumentsFor(url, { ...mixedCase(), ...byHand })))
      }
      const { requests } = await expectSame(
        subject,
        { call, retried: true },
        { idempotencyKey: { generate: () => 'k' } },
      )
      expect(requests[0].head).toMatch(/soapaction: urn:a/i)
    })
  })
}
