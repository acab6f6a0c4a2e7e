// What only the options that read a response's body need: `resume`, `waitFor` and `idleTimeout`.

import { isObject } from '@mulligan/core/internal'
import { type ByteSource, FOR_BROWSER, type Outcome } from '@mulligan/http/internal'
import axios, { type AxiosResponse } from 'axios'
import { hasNodeStreams, isNodeStream } from '../body/node-stream.ts'
import type { AdapterKind, Config } from '../client.ts'
import type { Raw } from './outcome.ts'

/** The response types that can be made from a stream, by adapter. XMLHttpRequest gives no stream. */
const GATHERED: Partial<Record<AdapterKind, readonly unknown[]>> = {
  http: [undefined, 'json', 'text', 'arraybuffer'],
  fetch: [undefined, 'json', 'text', 'arraybuffer', 'blob'],
}

export function canGather(kind: AdapterKind, config: Config): boolean {
  return GATHERED[kind]?.includes(config.responseType) === true && (kind !== 'http' || hasNodeStreams())
}

/** Makes a streamed response behave as the buffered one would have. */
export function prepareToGather({ response, config }: Raw): void {
  const { request } = response
  // Without redirects, axios's `timeout` watches a body that it buffers but not one that it streams.
  if (!FOR_BROWSER && config.timeout && isNodeStream(request))
    response.request.once('timeout', () => request.destroy?.())
  // fetch gives a 204 no stream, but the caller's own `responseType` would have made something of it.
  response.data ??= new Blob().stream()
}

/**
 * axios throws away what it has buffered when a body breaks off, so a download that may be resumed is asked
 * for as a stream. This turns it into the outcome that the caller's own `responseType` would have given.
 */
export async function gather(outcome: Outcome<Raw>, body: ByteSource, config: Config): Promise<Outcome<Raw>> {
  const { response } = outcome.raw as Raw
  const onNode = isNodeStream(response.data)
  const source = limited(body, response, config, () => true)
  try {
    const chunks: Uint8Array[] = []
    for (let chunk = await source.read(); chunk; chunk = await source.read()) chunks.push(chunk)
    response.data =
      !FOR_BROWSER && onNode ? asHttpAdapter(chunks, config) : await asFetchAdapter(chunks, response, config)
    return outcome
  } catch (error) {
    response.data = undefined
    return { error: brokenOff(error, response, config, onNode), redirected: outcome.redirected }
  }
}

function asHttpAdapter(chunks: Uint8Array[], { responseType, responseEncoding }: Config): unknown {
  const bytes = Buffer.concat(chunks)
  if (responseType === 'arraybuffer') return bytes
  const text = bytes.toString(responseEncoding as BufferEncoding | undefined)
  return !responseEncoding || responseEncoding === 'utf8' ? text.replace(/^\uFEFF/, '') : text
}

async function asFetchAdapter(
  chunks: Uint8Array[],
  response: AxiosResponse,
  config: Config,
): Promise<unknown> {
  const type = String(response.headers['content-type'] ?? '')
  const whole = new Response(new Blob(chunks as BlobPart[]), { headers: { 'content-type': type } })
  if (config.responseType === 'blob') return whole.blob()
  return config.responseType === 'arraybuffer' ? whole.arrayBuffer() : whole.text()
}

function brokenOff(error: unknown, response: AxiosResponse, config: Config, onNode: boolean): unknown {
  // Under Jest, Node's errors are not instances of the global `Error`.
  if (!isObject(error) || !('stack' in error) || 'isAxiosError' in error) return error
  // It stays itself, and is made an axios error if the call ends with it.
  if (error.name === 'IdleTimeoutError') return error
  if (FOR_BROWSER || !onNode) return axios.AxiosError.from(error, undefined, config, response.request)
  return Reflect.get(error, 'code') === 'ECONNRESET'
    ? new axios.AxiosError('stream has been aborted', 'ERR_BAD_RESPONSE', config, response.request, response)
    : axios.AxiosError.from(error, undefined, config, response.request, response)
}

/** Holds a download to `maxContentLength` as a whole. axios counts each of its requests apart. */
export function limited(
  source: ByteSource,
  response: AxiosResponse,
  config: Config,
  applies: () => boolean,
): ByteSource {
  const limit = config.maxContentLength ?? -1
  if (!(limit > -1)) return source
  let size = 0
  return {
    async read() {
      const chunk = await source.read()
      size += chunk?.length ?? 0
      if (size <= limit || !applies()) return chunk
      source.cancel()
      const message = `maxContentLength size of ${limit} exceeded`
      throw new axios.AxiosError(message, 'ERR_BAD_RESPONSE', config, response.request)
    },
    cancel: (reason) => source.cancel(reason),
  }
}
