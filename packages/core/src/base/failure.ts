/** Why a call ended on a failure. The last five come only from HTTP calls. */
export type Reason =
  | 'tries'
  | 'elapsed'
  | 'not-retriable'
  | 'aborted'
  | 'gave-up'
  | 'unsafe'
  | 'body-spent'
  | 'wait-too-long'
  | 'budget'
  | 'circuit-open'

/** One object for each call, shared by its attempts and hooks. The library never reads it. */
export type State = Record<string, unknown>

/** A failed attempt, as hooks and `delay` functions see it. */
export interface Failure<Value = unknown> {
  /** The attempt that failed, from 1. It is 0 if the call ended before the first. */
  readonly attempt: number
  /** The limit that applies to this failure: its rule's, or else the call's. */
  readonly tries: number
  /** What was thrown, if anything. */
  readonly error: unknown
  /** The value that `until` refused, if any. */
  readonly value: Value | undefined
  /** Milliseconds since the call began. */
  readonly elapsed: number
  /** The coming wait in milliseconds, or `undefined` when no retry follows. */
  readonly delay: number | undefined
  readonly state: State
  /** Set when the call gives up. */
  readonly reason: Reason | undefined
  /** When another try makes sense, in milliseconds since the epoch, if a server, a cooldown, a breaker or a rate tells. */
  readonly retryAt?: number | undefined
  /** What happened and what follows, in plain words that are safe to log. */
  readonly why: string
}

/** What `onRetry` is given beside the failure. */
export interface RetryControls {
  /** Ends the wait before this retry, now or later. Limits still apply. */
  readonly retryNow: () => void
}

/** The end of a call, as `onSettled` sees it. */
export interface Settlement {
  readonly ok: boolean
  readonly attempts: number
  /** Milliseconds since the call began. */
  readonly elapsed: number
  readonly state: State
}
