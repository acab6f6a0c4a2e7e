import type { Readable } from 'node:stream'
import { ignore } from '@mulligan/core/internal'
import {
  type ByteSource,
  isOneShot,
  sourceOf,
  sourceOfPipe,
  toIterable,
  toNodeStream,
} from '@mulligan/http/internal'
import type { Options } from './dispatch.ts'

function isStream(body: object): body is Readable {
  const { pipe, on } = body as Partial<Readable>
  return typeof pipe === 'function' && typeof on === 'function'
}

/** Beyond what other clients take, undici sends sync iterables and streams of the oldest kind. */
function isSpentBySending(body: unknown): body is object {
  if (typeof body !== 'object' || body === null || ArrayBuffer.isView(body) || Array.isArray(body))
    return false
  if (isOneShot(body) || isStream(body)) return true
  return Symbol.iterator in body && (body as Record<symbol, unknown>)[Symbol.toStringTag] !== 'FormData'
}

/** The body of this request, if sending uses it up. */
export function oneShotBody(options: Options): object | undefined {
  if (options.body == null) return undefined
  if (isSpentBySending(options.body)) return options.body
  const passedOn = options.__mockAgentBodyForDispatch
  return isOneShot(passedOn) ? passedOn : undefined
}

/** Reads what `oneShotBody` found. */
export function readUpload(body: object): ByteSource {
  if (!isStream(body)) return begun(sourceOf(body as Iterable<unknown>))
  return isOneShot(body) ? sourceOf(body) : sourceOfPipe(body)
}

/** fetch hides the caller's stream behind a generator. One with a `data` listener flows away until that is read. */
function begun(source: ByteSource): ByteSource {
  let first: ReturnType<ByteSource['read']> | undefined = source.read(true)
  first.catch(ignore)
  return {
    read() {
      const next = first ?? source.read(true)
      first = undefined
      return next
    },
    cancel: (reason) => source.cancel(reason),
  }
}

/**
 * A recorded body for one attempt. The redirect interceptor of undici 6 and 7 can tell only of a Node stream
 * that it is used up, and would follow a 307 with an empty body. fetch turns that interceptor off.
 */
export function replayOf(upload: ByteSource, options: Options): AsyncIterable<Uint8Array> {
  if (options.maxRedirections === 0) return toIterable(upload)
  // undici reports the stream's error as the attempt's, but listens only while the request runs.
  return toNodeStream(upload, { objectMode: true, highWaterMark: 0 }).on('error', ignore)
}

/** undici sends a Content-Length for a stream that already holds all its bytes, and so must a replay. */
export function knownLength(body: object): number | undefined {
  if (!isStream(body) || body.readableObjectMode || body.readableEncoding) return undefined
  const { _readableState: state } = body as { _readableState?: { ended?: boolean } }
  return state?.ended ? body.readableLength : undefined
}
