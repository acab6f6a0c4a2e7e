import type { Verdict } from './decision.ts'
import type { FailedAttempt } from './failed-attempt.ts'
import type { Stop } from './stop-signal.ts'

export class Success<Result> {
  declare readonly value: Result
  /** The HTTP status, for the history and the events. */
  declare readonly status: number | undefined

  constructor(value: Result, status?: number) {
    this.value = value
    this.status = status
  }
}

/** The work that a call retries: runs of a function, or HTTP requests. */
export interface Job<Result, F extends FailedAttempt = FailedAttempt, Attempted = unknown, Final = Result> {
  /** Makes one attempt. It rejects with a `Stop` as soon as the call is stopped, or with what a callback threw. */
  attempt(): Attempted | Promise<Attempted>
  /** Says whether that attempt succeeded. It throws a `Stop` if the attempt was not made. */
  resultOf(attempted: Attempted): Success<Result> | F
  judge(failure: F): Verdict | Promise<Verdict>
  /** Called as the wait before a retry begins. The returned function is called when it ends. */
  beginBackoff?(failure: F): () => void
  /** Called before `onGiveUp` and `onSettled`, if there are any. */
  beginLastHooks?(): void
  /** The failure that a stopped call ends on, when that is not the latest attempt's. */
  failureOf(stop: Stop): F
  /** Returns or throws what the call ends with when it gives up. */
  finalResult(failure: F): Result
  /** One of these two comes last, and returns or throws what the caller gets. */
  deliver(result: Result): Final
  reject(error: unknown): Final
}
