import type { Duration, Rule } from '@mulligan/core'
import type { EngineOptions } from '@mulligan/core/internal'
import type { BreakerOptions, BudgetOptions, CooldownOptions, Store } from '../health/health-options.ts'
import type { HttpFailure } from '../judgment/http-fault.ts'
import type { HttpMatcher, Status } from '../judgment/http-matcher.ts'

/** What `beforeRetry` is given: the failure, with the request that is about to be sent. */
export interface PendingRetry extends Omit<HttpFailure, 'request'> {
  /** Changes to `url` and `headers` hold for this attempt and all later ones. */
  readonly request: { url: string; readonly method: string; headers: Headers }
}

/** A count and a wait for one kind of HTTP failure. */
export interface HttpRule extends Rule<HttpMatcher, HttpFailure> {
  /**
   * Your word that the server did not act on a request that fails in this way, so that a write may be resent.
   * @default false
   * @example { on: { status: 409, body: /deadlock/ }, safe: true }
   */
  safe?: boolean | undefined
  /**
   * Runs before the retries that this rule causes, after the policy's own `beforeRetry`.
   * @default none
   * @example { on: 412, beforeRetry: ({ request }) => request.headers.set('if-match', latestTag()) }
   */
  beforeRetry?: ((retry: PendingRetry) => unknown) | undefined
}

/** The options of a whole policy, of one host pattern, or of one call. */
export interface HttpOptions extends EngineOptions<HttpMatcher, HttpFailure> {
  /**
   * The first rule that matches applies, whatever the built-in judgment and `on` say.
   * @default none
   * @example { rules: [{ on: 429, tries: 10 }, { on: { status: 409, body: /lock/ }, safe: true }] }
   */
  rules?: readonly HttpRule[] | undefined
  /**
   * The statuses that are transient. It replaces the default list, where `on` adds to it.
   * @default 408, 425, 429, 500, 502, 503, 504, 520-524, 529
   * @example { statusCodes: [429, '5xx'] }
   */
  statusCodes?: Status | readonly Status[] | undefined
  /**
   * The methods that are always safe to send again. Others are resent only with an idempotency key, or with
   * proof that the server did not act.
   * @default GET, HEAD, OPTIONS, TRACE, PUT, DELETE, QUERY
   * @example { methods: ['GET', 'HEAD'] }
   */
  methods?: string | readonly string[] | undefined
  /**
   * The longest wait that a server may ask for. Above `max` the response is returned at once, or with `clamp`
   * the wait is cut to `max`.
   * @default { max: '60s' }
   * @example { retryAfter: { max: '5s', clamp: true } }
   */
  retryAfter?: { max?: Duration | undefined; clamp?: boolean | undefined } | undefined
  /**
   * Gives each write that has no idempotency key one for all its attempts, which makes it safe to send again.
   * Turn it on only for servers that honour the header. `true` sends a random UUID as `Idempotency-Key`.
   * @default false
   * @example { idempotencyKey: { header: 'X-Request-Key', generate: () => nextId() } }
   */
  idempotencyKey?:
    | boolean
    | { header?: string | undefined; generate?: (() => string) | undefined }
    | undefined
  /**
   * How many bytes of a streamed request body are kept for a retry. A longer body is sent unharmed, once.
   * @default 8 MiB
   * @example { replayLimit: '32 MiB' }
   */
  replayLimit?: number | string | undefined
  /**
   * Awaited after the wait, just before each retry. It may change the request's `url` and `headers`. Moving to
   * another origin drops the credentials that it does not set itself.
   * @default none
   * @example { beforeRetry: ({ request }) => request.headers.set('x-signature', sign()) }
   */
  beforeRetry?: ((retry: PendingRetry) => unknown) | undefined
  /**
   * Continues a GET body that broke off, if the server has a strong validator and answers `Range` exactly.
   * @default false
   * @example { resume: true }
   */
  resume?: boolean | undefined
  /**
   * Each origin's allowance of retries. A retry that finds it spent queues until the host recovers.
   * @default true
   * @example { budget: { capacity: 20 } }
   */
  budget?: boolean | BudgetOptions | undefined
  /**
   * A wait that a server asks of one call also holds the others to that origin.
   * @default false
   * @example { cooldown: true }
   */
  cooldown?: boolean | CooldownOptions | undefined
  /**
   * Fails fast with `CircuitOpenError` while an origin is failing, and probes it with one call.
   * @default false
   * @example { breaker: { openFor: '30s' } }
   */
  breaker?: boolean | BreakerOptions | undefined
  /**
   * Races a second copy of a slow request that is safe to repeat, and cancels the loser. The copy uses a try.
   * @default false
   * @example { hedge: { after: 'p95' } }
   */
  hedge?: false | { after: Duration } | undefined
  /**
   * Fallback origins, used in turn on retries. They are sent the request's credentials.
   * @default none
   * @example { hosts: { 'eu.example': { origins: ['https://us.example'] } } }
   */
  origins?: readonly string[] | undefined
  /**
   * Where the budget, the cooldown and the breaker live.
   * @default in this process
   * @example { store: redisStore(client) }
   */
  store?: Store | false | undefined
}

/** What `createPolicy` takes, and every adapter in place of a policy. */
export interface PolicyOptions extends HttpOptions {
  /**
   * Options, or `false` for no retries, by `[scheme://]host[:port][/path-prefix]`. The host may start with `*.`.
   * All patterns that fit a URL merge, from least to most specific.
   * @default none
   * @example { hosts: { '*.internal.example': { tries: 6 }, 'llm.example': false } }
   */
  hosts?: Readonly<Record<string, HttpOptions | false | undefined>> | undefined
}

/** What one call can give under the key `mulligan`. */
export interface CallOptions extends HttpOptions {
  /**
   * Makes the request body afresh for every attempt, so that an upload of any size can be retried.
   * @default the request's own body
   * @example { body: () => createReadStream(path) }
   */
  body?: (() => unknown) | undefined
}
