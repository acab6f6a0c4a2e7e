// A redirect interceptor above this one dispatches each hop as a request of its own.
import type { HeaderRecord } from '@mulligan/http/internal'
import type { Options } from './dispatch.ts'
import type { Handler } from './handler.ts'
import { changeHeaders } from './headers.ts'

/** By the `history` of the redirect interceptor's handler, which serves all hops of one request and no other. */
const added = new WeakMap<object, { origin: string; method: string; headers: HeaderRecord }>()

const hopsOf = (handler: Handler): object | undefined =>
  'maxRedirections' in handler && 'history' in handler && Array.isArray(handler.history)
    ? handler.history
    : undefined

/** Whether a redirect has turned this request into a GET. undici then sets both of these to `null`. */
export function lostItsBody({ method, body, query }: Options): boolean {
  return method === 'GET' && body === null && query === null
}

/** Keeps what a first attempt added, which is its idempotency key: one write must not go out under two. */
export function keepForNextHop(handler: Handler, options: Options, headers: HeaderRecord): void {
  const history = hopsOf(handler)
  if (!history) return
  added.set(history, { origin: String(options.origin), method: options.method, headers })
}

const sameOrigin = (a: string, b: string): boolean =>
  URL.canParse(a) && URL.canParse(b) ? new URL(a).origin === new URL(b).origin : a === b

/** The options, with the key of an earlier hop if that was the same write to the same origin. */
export function withEarlierKey(handler: Handler, options: Options): Options {
  const history = hopsOf(handler)
  const earlier = history && added.get(history)
  const isSameWrite = earlier?.method === options.method && sameOrigin(earlier.origin, String(options.origin))
  return isSameWrite ? { ...options, headers: changeHeaders(options.headers, earlier.headers) } : options
}
