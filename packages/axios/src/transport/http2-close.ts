import { sourceOf, toNodeStream, watchSession } from '@mulligan/http/internal'
import { hasNodeStreams, isNodeStream, type NodeStream } from '../body/node-stream.ts'
import { isArrayBuffer } from '../body/response-body.ts'
import type { AdapterKind, Config } from '../client.ts'

// When an HTTP/2 connection goes away, Node closes its unanswered streams with no error. axios listens only for
// errors, so such a call never settles, and not even axios's `timeout` ends it. The one place where axios shows
// its stream before the answer is the `pipe` of a request body.

export function usesHttp2(kind: AdapterKind, config: Config): boolean {
  return kind === 'http' && Number(config.httpVersion) === 2
}

/** Changes an attempt's config so that a stream that closes unanswered is an error, where its body allows. */
export function failOnSilentClose(config: Config, callersData: unknown, url: string, exchange: object): void {
  // Each of these puts a stream of axios's own between the body and the request.
  if (config.onUploadProgress || config.maxRate || (config.maxBodyLength ?? -1) > -1 || !hasNodeStreams())
    return
  const { data } = config
  const body = isNodeStream(data) ? data !== callersData && data : asStream(config)
  if (!body) return

  const { pipe } = body
  body.pipe = (request) => {
    watch(request as import('node:http2').ClientHttp2Stream, url, exchange)
    return pipe.call(body, request)
  }
  config.data = body
}

function asStream({ data, headers }: Config): NodeStream | undefined {
  if (!data) return toNodeStream(sourceOf([]))
  if (typeof data !== 'string' && !Buffer.isBuffer(data) && !isArrayBuffer(data)) return undefined
  headers.set('Content-Length', Buffer.byteLength(data), false)
  return toNodeStream(sourceOf([isArrayBuffer(data) ? new Uint8Array(data) : data]))
}

function watch(request: import('node:http2').ClientHttp2Stream, url: string, exchange: object): void {
  // Before 1.13 axios ignores `httpVersion`.
  if (!('rstCode' in request)) return
  if (request.session) watchSession(request.session, url, exchange)
  const fail = (): void => {
    const error = new Error('The HTTP/2 stream closed before an answer came')
    request.emit('error', Object.assign(error, { code: 'ERR_HTTP2_STREAM_CANCEL' }))
  }
  request.once('close', fail).once('response', () => request.off('close', fail))
}
