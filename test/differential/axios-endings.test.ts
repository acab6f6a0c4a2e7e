import { EventEmitter, getEventListeners } from 'node:events'
import { text } from 'node:stream/consumers'
import { gzipSync } from 'node:zlib'
import axios, { type AxiosRequestConfig } from 'axios'
import { type Case, compareAll, got } from './axios.fixture.ts'
import { answer, resetAfter, response, type Step, stall } from './raw-server.ts'

const getting = (script: Step | Step[], config: object = {}, only?: Case['only']): Case => ({
  only,
  script,
  call: (api, { url }) => got(api.get(url, config)),
})

/** Sends the head and the start of the body. */
const partly =
  (then?: 'close'): Step =>
  ({ socket }) =>
    socket[then ? 'end' : 'write'](response(200, 'whole body').subarray(0, -5))

type Canceller = () => [AxiosRequestConfig, () => void]

const bySignal =
  (reason?: unknown): Canceller =>
  () => {
    const controller = new AbortController()
    return [{ signal: controller.signal }, () => controller.abort(reason)]
  }

const byToken: Canceller = () => {
  const { token, cancel } = axios.CancelToken.source()
  return [{ cancelToken: token }, () => cancel('enough')]
}

const CANCELLERS: Record<string, Canceller> = {
  'a signal': bySignal(),
  'a signal with an error': bySignal(new RangeError('why')),
  'a signal with text': bySignal('why'),
  'a token': byToken,
  'a token beside a signal': () => {
    const [config, cancel] = byToken()
    return [{ ...config, ...bySignal()()[0] }, cancel]
  },
  'a look-alike of a signal': () => {
    const signal = Object.assign(new EventTarget(), { aborted: false })
    return [{ signal }, () => Object.assign(signal, { aborted: true }).dispatchEvent(new Event('abort'))]
  },
}

const cancelling = (by: string, canceller: Canceller): Record<string, Case> => ({
  [`${by}, before the call`]: {
    call(api, { url }) {
      const [config, cancel] = canceller()
      cancel()
      return got(api.get(url, config))
    },
  },
  [`${by}, before the answer`]: {
    script: stall,
    call(api, { url, server }) {
      const [config, cancel] = canceller()
      return got(api.get(url, config), () => server.arrived().then(cancel))
    },
  },
  [`${by}, while a stream is read`]: {
    script: partly(),
    retried: true,
    async call(api, { url }) {
      const [config, cancel] = canceller()
      const { data } = await api.get(url, { ...config, responseType: 'stream' })
      for await (const _ of data) setImmediate(cancel)
    },
  },
  [`${by}, never used`]: {
    retried: true,
    call(api, { url, watch }) {
      const [config] = canceller()
      watch(() => config.signal && getEventListeners(config.signal as AbortSignal, 'abort').length)
      return got(api.get(url, config))
    },
  },
})

compareAll({
  'a 404': getting(answer(404, '{"a":1}', { 'Set-Cookie': ['a=1', 'b=2'] })),
  'a 503 on every attempt': getting(503),
  'a 503 that validateStatus takes': getting(503, { validateStatus: null }),
  'a validateStatus that throws': getting(200, { validateStatus: () => JSON.parse('{') }, 'fetch'),
  'a 204': getting(answer(204, '')),
  'a compressed body': getting(answer(200, gzipSync('abc'), { 'Content-Encoding': 'gzip' })),
  'a damaged compressed body': getting(answer(200, 'not gzip', { 'Content-Encoding': 'gzip' })),
  'a body as bytes': getting(200, { responseType: 'arraybuffer' }),
  'JSON that is malformed': getting(200, {
    responseType: 'json',
    transitional: { silentJSONParsing: false },
  }),
  'a body over maxContentLength': getting(200, { maxContentLength: 1 }),
  'a body that is cut': getting(partly('close')),
  'a reset': getting(resetAfter()),
  'an answer that is not HTTP': getting(({ socket }) => socket.end('hello\r\n\r\n')),
  "axios's own timeout": { ...getting(stall, { timeout: 20 }), racy: true },
  'a redirect': getting([answer(302, '', { Location: '/next' }), 200]),
  'a redirect that is not followed': getting(answer(302, '', { Location: '/next' }), { maxRedirects: 0 }),
  'a stream': {
    retried: true,
    call: async (api, { url }) => text((await api.get(url, { responseType: 'stream' })).data),
  },
  'a stream that is cut': {
    script: partly('close'),
    call: async (api, { url }) => text((await api.get(url, { responseType: 'stream' })).data),
  },
  'a stream with a status that is refused': {
    script: 404,
    async call(api, { url }) {
      const call = api.get(url, { responseType: 'stream', signal: new AbortController().signal })
      const error = await call.catch((error) => error)
      return [error.code, error.message, error.status, await text(error.response.data)]
    },
  },

  ...Object.assign({}, ...Object.entries(CANCELLERS).map(([by, canceller]) => cancelling(by, canceller))),
  'null as a signal': getting(200, { signal: null, cancelToken: null }),
  'an empty object as a signal': getting(200, { signal: {} }),
  'text as a signal': getting(200, { signal: 'stop' }),
  'a controller as a signal': getting(200, { signal: new AbortController() }),
  'an emitter as a signal': getting(200, { signal: new EventEmitter() }),
  'an empty object as a token': getting(200, { cancelToken: {} }),
  'half a token': getting(200, { cancelToken: { throwIfRequested() {} } }),
})
