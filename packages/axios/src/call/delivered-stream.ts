import { type ByteSource, FOR_BROWSER, toNodeStream, toResponseStream } from '@mulligan/http/internal'
import axios from 'axios'
import { isNodeStream } from '../body/node-stream.ts'
import type { AxiosCall } from './axios-call.ts'
import type { Cancellation } from './cancellation.ts'
import { makeAxiosError } from './own-errors.ts'

/** A stream of the same kind as `original` that gives the bytes of `source`. */
export function streamLike(original: object, source: ByteSource): object {
  if (FOR_BROWSER || !isNodeStream(original)) return toResponseStream(source)
  // The http adapter's stream is often the IncomingMessage itself, and proxies read these from it.
  const { headers, rawHeaders, statusCode, statusMessage } = original as unknown as Record<string, unknown>
  // Reading ahead would run `idleTimeout` while the stream is paused.
  const stream = toNodeStream(source, { highWaterMark: 0 })
  return Object.assign(stream, headers && { headers, rawHeaders, statusCode, statusMessage })
}

/** A delivered body that reports an abort or a timeout in axios's form, and stops listening for one when it is over. */
export function watched(source: ByteSource, call: AxiosCall, { signal, release }: Cancellation): ByteSource {
  const { config } = call
  return {
    async read() {
      try {
        const chunk = await source.read()
        if (!chunk) release?.()
        return chunk
      } catch (error) {
        release?.()
        makeAxiosError(error, call)
        if (!signal?.aborted || axios.isCancel(error)) throw error
        throw config.cancelToken?.reason ?? Object.assign(new axios.CanceledError(), { config })
      }
    },
    cancel(reason) {
      release?.()
      source.cancel(reason)
    },
  }
}
