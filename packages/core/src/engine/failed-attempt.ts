import type { Failure, Reason, State } from '../base/failure.ts'
import { type ErrorSummary, summarize } from '../report/error-summary.ts'
import type { AttemptRecord } from '../report/history.ts'

const ENDINGS: Readonly<Record<Reason, string>> = {
  tries: 'no tries are left',
  elapsed: 'the time limit leaves no room for another attempt',
  'not-retriable': 'the policy expects another attempt to fail the same way',
  aborted: 'the caller aborted',
  'gave-up': 'giveUp() was called',
  unsafe: 'the server may have carried out this write',
  'body-spent': 'the request body cannot be sent again',
  'wait-too-long': 'the server asks for a longer wait than the call allows',
  budget: "the host's retry budget is spent",
  'circuit-open': "the host's breaker is open",
}

/** The engine's own side of a `Failure`, which it fills in as it judges and decides. */
export class FailedAttempt implements Failure {
  attempt = 0
  tries = 0
  error: unknown
  value: unknown
  elapsed = 0
  delay: number | undefined = undefined
  state!: State
  reason: Reason | undefined = undefined
  /** False when the attempt failed by its value or its status, so that `error` is not what happened. */
  thrown: boolean
  /** What the judgment made of it, in a few words. */
  finding = ''
  declare ending?: string
  declare retryAt?: number | undefined
  declare response?: { readonly status: number } | undefined

  /** Set by `retryNow`. */
  declare skipsBackoff?: boolean
  /** Set during the backoff that follows this failure. */
  declare endBackoff?: (() => void) | undefined

  constructor(thrown: boolean, error: unknown, value?: unknown) {
    this.thrown = thrown
    this.error = error
    this.value = value
  }

  /** Worded on demand, since most failures are never shown. */
  get why(): string {
    return this.record().why
  }

  /** A getter, so that a hook can take it out of the failure. */
  get retryNow(): () => void {
    return () => {
      this.skipsBackoff = true
      this.endBackoff?.()
    }
  }

  protected explain(reason: Reason): string {
    return this.ending ?? ENDINGS[reason]
  }

  record(): AttemptRecord {
    const { attempt, elapsed, delay, reason, finding } = this
    const status = this.response?.status
    const error: ErrorSummary | undefined = this.thrown ? summarize(this.error) : undefined
    const what = error
      ? [error.code ?? error.name, error.message].filter(Boolean).join(': ')
      : status && `status ${status}`
    const next = reason
      ? `; not retried, because ${this.explain(reason)}`
      : delay === undefined
        ? ''
        : `; retrying in ${Math.round(delay)} ms`
    return {
      attempt,
      elapsed,
      ...(status !== undefined && { status }),
      ...(error && { error }),
      ...(delay !== undefined && { delay }),
      why: (what && finding ? `${what} (${finding})` : what || finding) + next,
    }
  }
}
