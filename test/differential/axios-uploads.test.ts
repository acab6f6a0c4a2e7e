import { once } from 'node:events'
import { PassThrough, Readable } from 'node:stream'
import LegacyFormData from 'form-data'
import { type Case, compareAll, got } from './axios.fixture.ts'
import { resetAfter, response, stall } from './raw-server.ts'
import { type Ending, iterableSource, nodeSource, type Source, webSource } from './sources.ts'

type Make = (chunks: unknown[], ending?: Ending) => Source<unknown>

const abc = () => [Buffer.from('a'), Buffer.from('bc')]
const broken = () => Object.assign(new Error('the source broke'), { code: 'ECONNRESET' })

const inForm: Make = (chunks, ending) => {
  const { body, seen } = nodeSource(chunks, ending)
  const form = new LegacyFormData()
  form.append('file', body)
  return { body: form, seen }
}

const uploading = (source: () => Source<unknown>, rest: Partial<Case>, config?: object): Case => ({
  ...rest,
  call(api, { url, watch }) {
    const { body, seen } = source()
    watch(seen)
    // Past the transforms, which would make JSON of an iterator.
    return got(api.put(url, body, { transformRequest: [], ...config }))
  },
})

const casesOf = (kind: string, make: Make, only?: Case['only']): Record<string, Case> => ({
  [kind]: uploading(() => make(abc()), { only, retried: true }),
  [`${kind} that is empty`]: uploading(() => make([]), { only, retried: true }),
  [`${kind} of text`]: uploading(() => make(['é', 'b']), { only, retried: true }),
  [`${kind} under onUploadProgress`]: uploading(
    () => make(abc()),
    { only, retried: true },
    { onUploadProgress() {} },
  ),
  [`${kind} that fails`]: uploading(() => make(abc(), broken()), { only, racy: true }),
  [`${kind} whose connection is reset`]: uploading(() => make(abc(), 'stall'), {
    only,
    script: resetAfter(3),
    racy: true,
  }),
  [`${kind} that is refused early`]: uploading(() => make(abc(), 'stall'), {
    only,
    script: ({ socket, received }) => received(3).then(() => socket.write(response(413))),
    racy: true,
  }),
  [`${kind} under axios's own timeout`]: uploading(
    () => make(abc(), 'stall'),
    { only, script: stall, racy: true },
    { timeout: 20 },
  ),
  [`${kind} with a bad header`]: uploading(() => make(abc(), 'stall'), { only }, { headers: { 'a b': '1' } }),
})

const BAD_CHUNKS = {
  'an object': {},
  'a number': 7,
  'an ArrayBuffer': new ArrayBuffer(2),
  'wide numbers': Uint16Array.of(258),
}

/** The http adapter throws these outside of any call, which ends the process. */
const badChunks = (kind: string, make: Make, rest: Buffer[] = []): Record<string, Case> =>
  Object.fromEntries(
    Object.entries(BAD_CHUNKS).map(([name, chunk]) => [
      `${kind} that gives ${name}`,
      uploading(() => make([Buffer.from('a'), chunk, ...rest]), {
        only: 'fetch',
        racy: true,
      }),
    ]),
  )

const destroying = (error: () => Error | undefined): Case => ({
  script: stall,
  racy: true,
  call(api, { url, server, watch }) {
    const { body, seen } = nodeSource(abc(), 'stall')
    watch(seen)
    return got(api.put(url, body), () => server.arrived().then(() => body.destroy(error())))
  },
})

compareAll({
  ...casesOf('a Node stream', nodeSource),
  ...casesOf('a web stream', webSource, 'fetch'),
  ...casesOf('an iterator', iterableSource, 'fetch'),
  ...casesOf('a form with a stream', inForm, 'http'),
  // With more than is read ahead, so that the stream cannot have ended.
  ...badChunks('a Node stream', nodeSource, Array(40).fill(Buffer.from('b'))),
  ...badChunks('a web stream', webSource),
  ...badChunks('an iterator', iterableSource),
  'a Node stream over maxBodyLength': uploading(
    () => nodeSource(abc(), 'stall'),
    { racy: true },
    { maxBodyLength: 2 },
  ),
  'a web stream over maxBodyLength': uploading(
    () => webSource(abc(), 'stall'),
    { only: 'fetch', racy: true },
    { maxBodyLength: 2 },
  ),
  'a web stream that the adapter does not take': uploading(() => webSource(abc()), { only: 'http' }),
  'an iterator that the adapter does not take': uploading(() => iterableSource(abc()), { only: 'http' }),
  'a stream that the caller destroys': destroying(() => undefined),
  'a stream that the caller destroys with an error': destroying(broken),
  'a stream that the caller destroys while the server reads nothing': {
    only: 'http',
    script: ({ socket }) => socket.pause(),
    racy: true,
    call(api, { url, server }) {
      const body = new Readable({ read: () => body.push(Buffer.alloc(1 << 20)) })
      return got(api.put(url, body, { maxRedirects: 0 }), async () => {
        await server.arrived()
        setTimeout(() => body.destroy(), 30)
      })
    },
  },
  'a stream that was read to its end': {
    async call(api, { url }) {
      const body = Readable.from(abc()).resume()
      await once(body, 'close')
      return got(api.put(url, body))
    },
  },
  'a stream that is also piped elsewhere': {
    only: 'http',
    retried: true,
    call(api, { url }) {
      const body = Readable.from(abc())
      return Promise.all([
        got(api.put(url, body)),
        body.pipe(new PassThrough()).toArray().then(Buffer.concat),
      ])
    },
  },
  'a stream that two calls send': {
    only: 'http',
    call(api, { url }) {
      const body = Readable.from(abc())
      return Promise.all([got(api.put(url, body)), got(api.put(url, body))])
    },
  },
})
