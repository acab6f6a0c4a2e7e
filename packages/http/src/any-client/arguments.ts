import { accepting, callback, checked, field, isObject, type Parser, shape } from '@mulligan/core/internal'
import type { HeadersLike } from '../message/headers.ts'
import { resolve } from '../message/url.ts'
import type { HttpOptions } from '../policy/http-options.ts'
import type { ResponseParts } from './response-parts.ts'

/** What `retryRequest` has to know of a request. Its body is the business of `send`. */
export interface RequestDescription {
  /** As the client sends it. It decides whether the request is safe to repeat. */
  method: string
  /** It selects the host's options and limits. */
  url: string | URL
  /** @default none */
  headers?: HeadersLike | undefined
  /**
   * Ends the call.
   * @default none
   */
  signal?: AbortSignal | null | undefined
  /**
   * `'manual'` is your word that the client follows no redirect. Without it, a write is not retried even after a
   * refused connection or a 429, since those may have come after a redirect.
   * @default 'follow'
   */
  redirect?: 'manual' | 'follow' | undefined
  /**
   * Finds the response in what `send` returned or threw. If it gives no status, the usual places are searched.
   * @default none
   * @example (outcome) => ({ status: outcome.httpCode, headers: outcome.httpHeaders })
   */
  // biome-ignore lint/suspicious/noExplicitAny: it is given errors too, whose type is unknown
  read?: ((resultOrError: any) => ResponseParts | undefined) | undefined
  /**
   * Options for this call, or `false` to call `send` once.
   * @default none
   */
  mulligan?: HttpOptions | false | undefined
}

/** What `send` is given. Options such as `failover` and `idempotencyKey` work by changing the URL and the headers. */
export interface SendAttempt {
  url: string
  /** By lower-case name. */
  headers: Record<string, string>
  /** Aborts with the request's own signal, and at a time limit. */
  signal: AbortSignal
  /** From 1. */
  attempt: number
}

const MAKE_BODY = 'make the body inside `send`'

const hasMethod = (value: unknown, name: string): boolean => typeof field(value, name) === 'function'

const method = accepting<string>(
  (value) => typeof value === 'string' && /^[a-z-]+$/i.test(value),
  "use an HTTP method, such as 'GET'",
)

const url = accepting<string>(
  (value) =>
    (typeof value === 'string' || typeof field(value, 'href') === 'string') &&
    /^https?:$/.test(resolve(String(value))?.protocol ?? ''),
  'use an absolute http or https URL',
)

const isPair = (entry: unknown): boolean => Array.isArray(entry) && typeof entry[0] === 'string'

const fields = shape<RequestDescription>(
  {
    // `shape` skips what is missing, so these two are checked apart.
    method: () => undefined,
    url: () => undefined,
    // The value is not shown: it may be a token.
    headers: (value, at) =>
      isObject(value) && !hasMethod(value, 'then') && (!Array.isArray(value) || value.every(isPair))
        ? value
        : at.refuse(typeof value === 'string' ? '…' : value, 'use an object, a Headers or a list of pairs'),
    signal: accepting(
      (value) => value === null || hasMethod(value, 'addEventListener'),
      'use an AbortSignal',
    ),
    redirect: accepting((value) => value === 'manual' || value === 'follow', "use 'manual' or 'follow'"),
    read: callback,
    // The route checks the rest.
    mulligan: (value, at) =>
      field(value, 'body') === undefined ? undefined : at.at('body').refuse('…', MAKE_BODY),
  },
  { body: MAKE_BODY },
)

const policyOrNone = accepting(
  (value) => value === undefined || hasMethod(value, 'explain'),
  "use what createPolicy(options) gave, since plain options would lose each host's state between calls",
)

const allArguments: Parser<void> = (value, at) => {
  const [request, send, policy] = value as unknown[]
  const place = at.at('request')
  if (fields(request, place)) {
    method(field(request, 'method'), place.at('method'))
    url(field(request, 'url'), place.at('url'))
  }
  callback(send, at.at('send'))
  policyOrNone(policy, at.at('policy'))
}

/** Throws one `OptionsError` for all that is wrong. */
export function checkArguments(request: unknown, send: unknown, policy: unknown): void {
  checked(allArguments, [request, send, policy])
}
