import type { EventEmitter } from 'node:events'
import { isIP } from 'node:net'
import { stringify } from 'node:querystring'
import type { HeaderRecord, Installation, Plan } from '@mulligan/http/internal'
import type { Dispatch, Options } from './dispatch.ts'
import { changeHeaders, copyFields, copyHeaders } from './headers.ts'
import { lostItsBody } from './redirect-hops.ts'
import type { RedirectTrail } from './redirect-trail.ts'
import { oneShotBody, type Upload } from './upload.ts'

/** One policy on one dispatcher. */
export interface Downstream {
  readonly installation: Installation
  readonly dispatch: Dispatch
  readonly trail: RedirectTrail
  /** The dispatcher itself, which an interceptor is not given. */
  readonly events?: EventEmitter
  /** The only origin of a Client or a Pool, `null` for a BalancedPool, `undefined` if any or unknown. */
  readonly origin: string | null | undefined
}

/** The dns interceptor puts an address in the origin, and keeps the host's name in `servername`. */
function named(origin: string, servername: string): string {
  if (!URL.canParse(origin)) return origin
  const url = new URL(origin)
  if (url.hostname.startsWith('[') || isIP(url.hostname)) url.hostname = servername
  return url.origin
}

/** What goes before the path to make the URL. Empty where neither the options nor the downstream tell. */
export function originOf(options: Options, downstream: Downstream): string {
  const given = options.origin || downstream.origin
  // A request to a proxy has the whole URL as its path.
  if (!given || options.path[0] !== '/') return ''
  const origin = typeof given === 'string' ? given : (given.origin ?? '')
  if (options.servername) return named(origin, options.servername)
  return origin[origin.length - 1] === '/' ? origin.slice(0, -1) : origin
}

export function urlOf(options: Options, downstream: Downstream): string {
  const query = options.query ? stringify(options.query) : ''
  return originOf(options, downstream) + options.path + (query && `?${query}`)
}

/** The options as an object that can be spread, with headers that can be read twice. */
export function plainOptions(options: Options): Options {
  let plain = options
  // undici also reads inherited options, such as the getters of a class.
  for (
    let from = Object.getPrototypeOf(options);
    from && Object.getPrototypeOf(from);
    from = Object.getPrototypeOf(from)
  ) {
    const names = Object.getOwnPropertyNames(from).filter((name) => name !== 'constructor')
    plain = { ...plain, ...Object.fromEntries(names.map((name) => [name, Reflect.get(options, name)])) }
  }
  const isGenerator = typeof (plain.headers as Partial<Iterator<unknown>> | undefined)?.next === 'function'
  return isGenerator ? { ...plain, headers: copyHeaders(plain.headers) } : plain
}

/** A copy that a change to `options`, or to its origin, headers or query, does not reach. */
export function copyOptions(options: Options): Options {
  const copy = { ...options }
  if (copy.origin instanceof URL) copy.origin = copy.origin.href
  if (copy.headers) copy.headers = copyHeaders(copy.headers)
  if (typeof copy.query === 'object' && copy.query) copy.query = copyFields(copy.query)
  return copy
}

const originIn = (url: string): string | undefined => (URL.canParse(url) ? new URL(url).origin : undefined)

/** Points `options` at `url`, and tells whether that is another origin. */
function redirect(options: Options, downstream: Downstream, url: string): boolean {
  const origin = originIn(url)
  const moved = origin !== undefined && origin !== originIn(urlOf(options, downstream))
  options.query = undefined
  if (origin === undefined || options.path[0] !== '/') {
    options.path = url
    return moved
  }
  const { pathname, search } = new URL(url)
  options.path = pathname + search
  if (!moved) return false
  // Such a dispatcher would ignore the new origin, and send what was meant for it to the old one.
  if (downstream.origin !== undefined || !options.origin) {
    throw new TypeError(
      `Cannot retry at ${origin}: a Client or a Pool is bound to its own origin. Use an Agent.`,
    )
  }
  options.origin = origin
  options.servername = undefined
  return true
}

/** The options for one attempt. `upload` is the caller's body, if sending uses that up. */
export function optionsFor(
  given: Options,
  downstream: Downstream,
  plan: Plan,
  upload: Upload | undefined,
): Options {
  const isAsGiven = plan.url === undefined && !plan.headers && !plan.upload && plan.body === undefined
  if (isAsGiven && plan.attempt === 1) return given
  const options: Options = { ...given, mulligan: false }
  let changes: HeaderRecord | undefined = plan.headers
  if (plan.url !== undefined && redirect(options, downstream, plan.url))
    changes = { host: undefined, ...changes }

  const body = plan.upload ? upload?.replay(plan.upload, given) : plan.body
  if (body !== undefined && !lostItsBody(given)) {
    if ('__mockAgentBodyForDispatch' in given) options.__mockAgentBodyForDispatch = body
    // Under a MockAgent, fetch gives the text or bytes for the mocks to match, beside the stream.
    if (!plan.upload || oneShotBody(given) === given.body) options.body = body
  }
  if (changes) options.headers = changeHeaders(given.headers, changes)
  return options
}
