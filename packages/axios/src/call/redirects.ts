import { FOR_BROWSER, hidesRedirect, redirectedSince } from '@mulligan/http/internal'
import type { Config } from '../client.ts'
import { arrivalOf } from '../transport/watch-fetch.ts'
import type { Sent } from './sent.ts'

/** The fields that tell, across everything that axios puts in `response.request` and `error.request`. */
interface SentRequest {
  /** follow-redirects' request, or under `_redirectable` the native request of its last hop. */
  _redirectCount?: unknown
  _redirectable?: { _redirectCount?: unknown }
  _currentRequest?: SentRequest
  /** Node's own HTTP/1 request, and its HTTP/2 stream. */
  getHeader?: (name: string) => unknown
  path?: string
  sentHeaders?: Record<string, string | undefined>
  /** A fetch `Request`. */
  redirect?: string
  method: string
  url: string
  /** XMLHttpRequest, and axios-mock-adapter's imitation of it. */
  responseURL?: string
}

/** Whether an attempt followed a redirect: `false` only with proof, and `undefined` when nothing shows. */
export function wasRedirected(sent: unknown, attempt: Sent, error?: unknown): boolean | undefined {
  const { call, config, method, url, mark } = attempt
  const request = (typeof sent === 'object' && sent ? sent : {}) as SentRequest
  const shown = shownBy(request, attempt, error)
  if (shown || (call.kind !== 'custom' && !config.transport)) return shown

  // axios-mock-adapter is known by what it does to the config. A real XMLHttpRequest proves nothing by its
  // `responseURL`, and neither does an imitation: a write may redirect to its own URL.
  if (!('adapter' in config) && 'responseURL' in request && request.responseURL === config.url) return false

  // Code of the user's may have followed a redirect by hand, and then shows the request of its last hop.
  const last = lastHop(request._currentRequest ?? request)
  if (last?.method === 'GET' && method !== 'GET') return true
  if (last?.method === method && isAt(last, url, config)) return shown
  return (mark !== undefined && redirectedSince(mark, method, url, error)) || undefined
}

/** What the transport that made `request` knows of its own redirects. */
function shownBy(request: SentRequest, { config, mark }: Sent, error: unknown): boolean | undefined {
  if (!FOR_BROWSER) {
    const count = (request._redirectable ?? request)._redirectCount
    if (typeof count === 'number') return count > 0
    // Node follows no redirects, but follow-redirects shows a native request too. Its count is private and may go.
    if (request.getHeader) return config.maxRedirects === 0 && !config.transport ? false : undefined
    if (request.sentHeaders) return config.transport ? undefined : false
  }
  if (request.redirect === undefined) return undefined
  if (request.redirect !== 'follow') return false
  const arrival = arrivalOf(request)
  if (arrival?.url)
    return (
      arrival.redirected ||
      (!FOR_BROWSER && mark !== undefined && hidesRedirect(mark, request.method, request.url, arrival.url))
    )
  const hops = mark === undefined ? undefined : redirectedSince(mark, request.method, request.url, error)
  // A response with no URL was made by a mock, or rebuilt by a wrapper, which loses its redirects.
  return hops || (arrival?.redirected ?? hops)
}

interface Hop {
  method: string | undefined
  host?: unknown
  /** A path, or a whole URL. */
  target: string | undefined
}

function lastHop(request: SentRequest): Hop | undefined {
  const { method, sentHeaders } = request
  if (!FOR_BROWSER && sentHeaders)
    return { method: sentHeaders[':method'], host: sentHeaders[':authority'], target: sentHeaders[':path'] }
  if (!FOR_BROWSER && typeof request.getHeader === 'function')
    return { method, host: request.getHeader('host'), target: request.path }
  return request.redirect === undefined ? undefined : { method, target: request.url }
}

/** The query is left out, since `url` lacks the `params`. */
function isAt({ host, target }: Hop, url: string, { headers, socketPath }: Config): boolean {
  try {
    const asked = new URL(url, socketPath ? 'http://localhost' : globalThis.location?.href)
    const named = host && !socketPath && host !== headers.get('host') ? `${asked.protocol}//${host}` : asked
    const reached = new URL(String(target), named)
    return reached.host === asked.host && reached.pathname === asked.pathname
  } catch {
    return false
  }
}
