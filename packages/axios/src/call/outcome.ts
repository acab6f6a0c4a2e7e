import { decodeStart, FOR_BROWSER, type Outcome, type Reply, toRecord } from '@mulligan/http/internal'
import type { AxiosError, AxiosResponse } from 'axios'
import { isNodeStream, muffle } from '../body/node-stream.ts'
import { bodyOf } from '../body/response-body.ts'
import type { Config } from '../client.ts'
import { arrivalOf } from '../transport/watch-fetch.ts'
import { wasRedirected } from './redirects.ts'
import type { Sent } from './sent.ts'
import { wroteNothing } from './unsent.ts'

/** The response with the config of its attempt, which a custom adapter need not have put in it. */
export interface Raw {
  readonly response: AxiosResponse
  readonly config: Config
}

export function outcomeOfResponse(response: AxiosResponse, sent: Sent): Outcome<Raw> {
  const redirected = wasRedirected(response?.request, sent)
  return {
    raw: { response, config: sent.config },
    reply: replyOf(response, sent),
    redirected,
    unsent: redirected === false && response?.status >= 400 && !FOR_BROWSER && wroteNothing(response.request),
  }
}

export function outcomeOfError(error: unknown, sent: Sent): Outcome<Raw> {
  const { response, request, cause } = (error ?? {}) as Partial<AxiosError>
  // The http adapter also attaches the response to a body that broke off, before that has any `data`.
  const brokeOff = !FOR_BROWSER && response && response.data === undefined && isNodeStream(request)
  if (typeof response?.status === 'number' && !brokeOff)
    return { ...outcomeOfResponse(response, sent), error }
  const redirected = wasRedirected(request, sent, cause ?? error)
  return { error, redirected, unsent: redirected === false && !FOR_BROWSER && wroteNothing(request) }
}

function replyOf(response: AxiosResponse, { config, abort }: Sent): Reply {
  const { data, request, status = 200 } = response ?? {}
  // On an abort the http adapter emits an error on the stream, also on one that is only being kept.
  if (!FOR_BROWSER && isNodeStream(data)) muffle(data)
  // The http adapter removes the header when it decompresses. fetch and XMLHttpRequest always do, and keep it.
  const compressed =
    !FOR_BROWSER && isNodeStream(request) && typeof data !== 'string' && response.headers['content-encoding']
  return {
    status,
    url: (!FOR_BROWSER && request?.res?.responseUrl) || arrivalOf(request)?.url,
    headers() {
      const headers = toRecord(typeof response?.headers === 'object' ? (response.headers ?? {}) : {})
      if (FOR_BROWSER) return headers
      const encoding = headers['content-encoding'] ?? removedEncoding(response, config)
      return encoding === undefined ? headers : Object.assign(headers, { 'content-encoding': encoding })
    },
    body: () => bodyOf(response, config, abort),
    decode: compressed ? decodeStart : undefined,
  }
}

/** The `content-encoding` that the http adapter removed. A decoded body must never be resumed by offset. */
function removedEncoding({ request, data }: AxiosResponse, config: Config): string | undefined {
  const raw: string[] | undefined = request?.res?.rawHeaders
  if (raw) {
    const at = raw.findIndex((name, index) => index % 2 === 0 && name.toLowerCase() === 'content-encoding')
    return at < 0 ? undefined : raw[at + 1]
  }
  // HTTP/2 keeps no raw headers. Its body is the request stream itself, unless something stands in between.
  const indirect = request?.sentHeaders && isNodeStream(data) && data !== request
  return indirect && config.decompress !== false ? 'unknown' : undefined
}
