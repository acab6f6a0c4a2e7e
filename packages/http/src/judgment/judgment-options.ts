import type { Duration, Rule } from '@mulligan/core'
import type { EngineOptions } from '@mulligan/core/internal'
import type { HttpFailure } from './http-failure.ts'
import type { HttpMatcher, Status } from './http-matcher.ts'

/** What `beforeRetry` is given: the failure, with the request that is about to be sent. */
export interface PendingRetry extends Omit<HttpFailure, 'request'> {
  /** Changes to `url` and `headers` hold for this attempt and all later ones. */
  readonly request: { url: string; readonly method: string; headers: Headers }
}

/** What a rule's `serverWait` is given. */
export interface WaitSource {
  /** `undefined` when no answer came. */
  readonly status: number | undefined
  readonly headers: Headers
  /** What a `body` matcher would see. */
  readonly text: string
  /** What a `json` matcher would see, or else `undefined`. */
  // biome-ignore lint/suspicious/noExplicitAny: a body can hold anything
  readonly json: any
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
   * The wait that the server means by this failure, or a function that finds it. `retryAfter.max` and `cooldown` apply
   * to it. If the function gives no duration, the headers decide.
   * @default none
   * @example { on: 429, serverWait: ({ json }) => json?.retry_after_ms }
   */
  serverWait?: Duration | ((response: WaitSource) => Duration | undefined) | undefined
  /**
   * Runs before the retries that this rule causes, after the policy's own `beforeRetry`.
   * @default none
   * @example { on: 412, beforeRetry: ({ request }) => request.headers.set('if-match', latestTag()) }
   */
  beforeRetry?: ((retry: PendingRetry) => unknown) | undefined
}

/** The engine's options, and those that say which failures are retried. */
export interface JudgmentOptions extends EngineOptions<HttpMatcher, HttpFailure> {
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
  retryAfter?:
    | {
        /**
         * The longest wait that is obeyed.
         * @default '60s'
         * @example { retryAfter: { max: '5m' } }
         */
        max?: Duration | undefined
        /**
         * Cuts a longer wait to `max`, in place of giving up.
         * @default false
         * @example { retryAfter: { clamp: true } }
         */
        clamp?: boolean | undefined
      }
    | undefined
}
