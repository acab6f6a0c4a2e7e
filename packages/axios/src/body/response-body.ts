import { ignore, onAbort } from '@mulligan/core/internal'
import { type ByteSource, FOR_BROWSER, isOneShot, sourceOf } from '@mulligan/http/internal'
import type { AxiosResponse } from 'axios'
import { type Config, tagOf } from '../client.ts'
import { hasNodeStreams, isNodeStream } from './node-stream.ts'

export const isArrayBuffer = (value: unknown): value is ArrayBuffer => tagOf(value) === 'ArrayBuffer'

/** `response.data` as an adapter gives it, before the transforms, in a form that matchers can read. */
export function bodyOf(
  response: AxiosResponse,
  config: Config,
  abort: (() => void) | undefined,
): ByteSource | Uint8Array | string | undefined {
  const data: unknown = response?.data
  if (data === undefined || data === null) return undefined
  if (typeof data === 'string') {
    const encoding =
      !FOR_BROWSER && isNodeStream(response.request) && (config.responseEncoding as BufferEncoding)
    return encoding ? Buffer.from(data, encoding) : data
  }
  if (isArrayBuffer(data)) return new Uint8Array(data)
  if (ArrayBuffer.isView(data)) return new Uint8Array(data.buffer, data.byteOffset, data.byteLength)
  // jsdom's Blob has no `stream`.
  if (tagOf(data) === 'Blob')
    return 'stream' in (data as object) ? sourceOf((data as Blob).stream()) : undefined
  if (!isOneShot(data)) return textOfMock(data)
  // It could not be handed on after a read.
  if (!FOR_BROWSER && isNodeStream(data) && !hasNodeStreams()) return undefined

  const source = FOR_BROWSER ? sourceOf(data) : heeding(sourceOf(data), response.request?.signal)
  let ended = false
  return {
    async read() {
      const chunk = await source.read()
      ended = chunk === undefined
      return chunk
    },
    cancel(reason) {
      if (ended) return
      abort?.()
      source.cancel(reason)
      // Under `maxContentLength` the http adapter's stream is a generator, which passes no cancel on.
      if (!FOR_BROWSER && isNodeStream(response.request)) response.request.destroy?.()
    },
  }
}

/**
 * Node 20's fetch may never end a read that is aborted after the whole body has arrived. Under the fetch adapter
 * axios's own `timeout` is such an abort, and shows only on the signal of its `Request`.
 */
function heeding(source: ByteSource, signal: AbortSignal | undefined): ByteSource {
  if (!signal?.addEventListener) return source
  return {
    read() {
      // A listener that outlived the read would keep the whole response in memory.
      let leave: () => void = ignore
      return new Promise<Uint8Array | undefined>((resolve, reject) => {
        if (signal.aborted) throw signal.reason
        leave = onAbort(signal, () => reject(signal.reason))
        source.read().then(resolve, reject)
      }).finally(() => leave())
    },
    cancel: (reason) => source.cancel(reason),
  }
}

/** Mock and custom adapters give parsed values. */
function textOfMock(data: unknown): string | undefined {
  try {
    return JSON.stringify(data)
  } catch {
    return undefined
  }
}
