import { causesOf } from '@mulligan/core/internal'
import { nodeBuiltin } from './node-builtin.ts'
import { FOR_BROWSER } from './platform.ts'
import { parseUrl } from './url.ts'

// fetch hides the hops of a request that fails, so a POST that was refused looks just like one that was
// carried out and then redirected to a closed port. Node's fetch is undici, which publishes every hop.

interface Hop {
  request: { method: string; origin?: unknown; path: string }
  /** HTTP/1 gives a flat list of names and values, and HTTP/2 may give an object. */
  response?: { statusCode: number; headers?: unknown[] | { location?: unknown } }
  error?: unknown
}

const MAX_KEYS = 2048

/** By key: the tick of the latest redirect, and of the latest other failure. */
const seen = new Map<string, { redirect: number; failure: number }>()
/** The key of the hop that met each error. */
const failedAt = new WeakMap<object, string>()
const connectErrors = new WeakSet<object>()
let tick = 0
/** The latest redirect that had to be forgotten. Calls from before it have no proof. */
let forgotten = 0

/** Without an origin, a key stands for every origin, since a dispatcher may replace it with an address or a proxy. */
const keyOf = (method: string, path: string, origin = ''): string =>
  `${method} ${origin}${path.replace(/^https?:\/\/[^/]*|\?.*/g, '')}`.slice(0, 512)

function record(key: string, event: 'redirect' | 'failure'): void {
  const entry = seen.get(key) ?? { redirect: 0, failure: 0 }
  entry[event] = ++tick
  seen.delete(key)
  seen.set(key, entry)
  for (const [oldest, { redirect }] of seen) {
    if (seen.size <= MAX_KEYS) break
    forgotten = Math.max(forgotten, redirect)
    seen.delete(oldest)
  }
}

function locationOf({ headers = [] }: NonNullable<Hop['response']>): unknown {
  if (!Array.isArray(headers)) return headers.location
  return headers.find((_, at) => at % 2 && String(headers[at - 1]).toLowerCase() === 'location')
}

function note({ request: { method, origin, path }, response, error }: Hop): void {
  const status = response?.statusCode ?? 500
  if (status < 300) return
  record(keyOf(method, path), status < 400 ? 'redirect' : 'failure')
  const from = parseUrl(String(origin))?.origin ?? 'unknown:'
  if (Object(error) === error) failedAt.set(error as object, keyOf(method, path, from))
  if (!response || status >= 400) return
  record(keyOf(method, path, from), 'redirect')
  // A wrapper may have sent the write elsewhere, from where it comes back to the URL that was asked for.
  const to = status === 303 ? undefined : parseUrl(String(locationOf(response) ?? ''), from + path)
  if (to) record(keyOf(method, to.pathname, to.origin), 'redirect')
}

/** Call it before sending a request through fetch. It gives the mark for `redirectedSince`. */
export function watchHops(): number {
  if (FOR_BROWSER) return 0
  if (!tick) {
    tick = 1
    const channels = nodeBuiltin<{ subscribe?(name: string, listener: typeof note): void }>(
      'diagnostics_channel',
    )
    channels?.subscribe?.('undici:request:headers', note)
    channels?.subscribe?.('undici:request:error', note)
    channels?.subscribe?.('undici:client:connectError', ({ error }) => connectErrors.add(Object(error)))
  }
  return tick
}

/**
 * Whether a failed request was redirected, or `undefined` if nothing shows. Requests that overlap on one URL cannot be
 * told apart, so a redirect of any of them counts for all. Unless `error` was met at that very URL, so does a redirect
 * on the same path of any origin.
 */
export function redirectedSince(
  mark: number,
  method: string,
  url: string,
  error?: unknown,
): boolean | undefined {
  if (FOR_BROWSER) return undefined
  const asked = parseUrl(url)
  const entry = asked && seen.get(keyOf(method, asked.pathname))
  if (!entry) return undefined
  const own = keyOf(method, asked.pathname, asked.origin)
  const hops = causesOf(error).flatMap((cause) => failedAt.get(cause as object) ?? [])
  if (((hops.includes(own) ? seen.get(own) : entry)?.redirect ?? 0) > mark) return true
  const ours = error === undefined || hops.length > 0
  return ours && entry.failure > mark && forgotten <= mark ? false : undefined
}

/** Whether undici met this very error while it made a connection, a tunnel or a handshake for a watched write. */
export const failedToConnect = (error: unknown): boolean => connectErrors.has(error as object)
