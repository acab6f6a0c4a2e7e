import type { Failure, RetryControls, Settlement } from '../base/failure.ts'
import type { Duration } from './duration.ts'
import type { Matcher } from './matcher.ts'

/** A fixed wait; a list of waits, whose last entry repeats; or a function of the failure. */
export type Delay<F = Failure> = Duration | readonly Duration[] | ((failure: F) => Duration)

/** A count and a wait for one kind of failure. */
export interface Rule<M = Matcher, F = Failure> {
  /**
   * The failures that the rule applies to. Required.
   * @example { on: ['ETIMEDOUT', /deadlock/i] }
   */
  on: M
  /**
   * Gives the rule its own count of failures, apart from the outer `tries`.
   * @default none: they count towards the outer `tries`
   * @example { on: 'EBUSY', tries: 10 }
   */
  tries?: number | undefined
  /**
   * The wait after a failure that the rule matches.
   * @default the outer `delay`
   * @example { on: 'EBUSY', delay: '2s' }
   */
  delay?: Delay<F> | undefined
}

/** The options that `retry` and HTTP policies have in common. */
export interface EngineOptions<M, F> {
  /**
   * Attempts in all, the first included. `Infinity` is allowed.
   * @default 3, or the length of a `delay` list plus one
   * @example { tries: 5 }
   */
  tries?: number | undefined
  /**
   * The wait before each retry.
   * @default exponential()
   * @example { delay: ['100ms', '1s', '5s'] }
   */
  delay?: Delay<F> | undefined
  /**
   * The limit for each attempt, which is then aborted and fails with `AttemptTimeoutError`.
   * @default none
   * @example { timeout: '10s' }
   */
  timeout?: Duration | undefined
  /**
   * No wait starts that would end later than this after the call began. A running attempt is left alone.
   * @default '15m', or none with `tries: Infinity`
   * @example { maxElapsed: '30s' }
   */
  maxElapsed?: Duration | undefined
  /**
   * Like `maxElapsed`, and also aborts the running attempt, with `DeadlineError`.
   * @default none
   * @example { deadline: '30s' }
   */
  deadline?: Duration | undefined
  /**
   * What to retry. In an HTTP policy it adds to the built-in judgment.
   * @default every error; in an HTTP policy, nothing more
   * @example { on: ['ECONNRESET', /deadlock/i] }
   */
  on?: M | undefined
  /**
   * What never to retry. It beats `on` and `rules`.
   * @default none
   * @example { not: TypeError }
   */
  not?: M | undefined
  /**
   * Rejects the call at once with the signal's reason, in an attempt or a wait.
   * @default none
   * @example { signal: AbortSignal.timeout(5000) }
   */
  signal?: AbortSignal | null | undefined
  /**
   * Runs after every failed attempt that the matchers accept, the last included. Every hook is awaited, and
   * one that throws ends the call with that error.
   * @default none
   * @example { onFailure: ({ error }) => report(error) }
   */
  onFailure?: ((failure: F) => unknown) | undefined
  /**
   * Runs before each wait, which `failure.retryNow()` ends.
   * @default none
   * @example { onRetry: logRetries(console) }
   */
  onRetry?: ((failure: F & RetryControls) => unknown) | undefined
  /**
   * Runs once, when the call ends on a failure.
   * @default none
   * @example { onGiveUp: ({ reason }) => count(reason) }
   */
  onGiveUp?: ((failure: F) => unknown) | undefined
  /**
   * Runs once, however the call ends.
   * @default none
   * @example { onSettled: ({ attempts }) => histogram.record(attempts) }
   */
  onSettled?: ((settlement: Settlement) => unknown) | undefined
  /**
   * Does the waiting. Its signal fires if the call ends meanwhile.
   * @default a timer
   * @example { sleep: (ms, signal) => scheduler.wait(ms, { signal }) }
   */
  sleep?: ((ms: number, signal: AbortSignal) => unknown) | undefined
  /**
   * A monotonic clock, in milliseconds.
   * @default performance.now
   * @example { now: () => clock.now }
   */
  now?: (() => number) | undefined
  /**
   * The source of jitter, in [0, 1).
   * @default Math.random
   * @example { random: () => 0.5 }
   */
  random?: (() => number) | undefined
}

/** The options of `retry`, `retriable` and `retried`. */
export interface RetryOptions<Value = unknown> extends EngineOptions<Matcher, Failure<Value>> {
  /**
   * The first rule that matches applies, whatever `on` says.
   * @default none
   * @example { rules: [{ on: 'ETIMEDOUT', tries: 5, delay: '2s' }] }
   */
  rules?: readonly Rule<Matcher, Failure<Value>>[] | undefined
  /**
   * A value that fails this test counts as a failed attempt. It may be async.
   * @default none
   * @example { until: (job) => job.done, tries: Infinity, delay: '1s' }
   */
  until?: ((value: Value) => unknown) | undefined
  /**
   * When tries or time run out: rethrow the last error untouched, or wrap them all in `RetryExhaustedError`.
   * @default 'rethrow'
   * @example { exhausted: 'wrap' }
   */
  exhausted?: 'rethrow' | 'wrap' | undefined
}

/** What `configure` and `createRetry` take. */
export interface DefaultOptions extends RetryOptions {
  /**
   * Named sets of options, for `withContext`.
   * @default none
   * @example { contexts: { database: { on: 'ECONNREFUSED', tries: 10 } } }
   */
  contexts?: Readonly<Record<string, RetryOptions>> | undefined
}
