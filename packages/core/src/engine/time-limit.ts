import { AttemptTimeoutError, DeadlineError } from '../base/errors.ts'
import { startTimer } from '../base/time.ts'
import type { Call } from './call.ts'
import type { Stop, StopSignal } from './stop-signal.ts'

/** One running attempt, as its time limit sees it. */
export interface Limited<T> {
  /** Ends the attempt with no result. */
  readonly stop: StopSignal
  /** Milliseconds. */
  readonly timeout: number
  run(): Promise<T>
  /** Called when the time is up, or `stop` fires. */
  abort(error: unknown): void
  /** The result of an attempt whose time was up. */
  timedOut(error: unknown): T
  /** Gives what to reject with once `stop` has fired, in place of that `Stop`. */
  stopped?(stop: Stop): Stop | Promise<Stop>
  /** Gets a result that came too late to count. */
  drop?(late: T): void
}

/** Runs an attempt until its timeout or the call's deadline. It ends on time even if the work ignores the abort. */
export function withinTimeLimit<T>(call: Call, attempt: Limited<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const { settings } = call
    call.unwatchDeadline()
    call.watchSignals()
    attempt.stop.throwIfFired()
    const left = call.untilDeadline()
    const ms = Math.min(left, attempt.timeout)
    let isOver = false
    const end = (): void => {
      isOver = true
      cancel?.()
      leave()
    }
    const expire = (): void => {
      if (left <= attempt.timeout) call.expired = true
      const error = call.expired
        ? new DeadlineError(settings.deadline)
        : new AttemptTimeoutError(settings.timeout)
      end()
      attempt.abort(error)
      resolve(attempt.timedOut(error))
    }
    const cancel = ms < Infinity ? startTimer(ms, expire) : undefined
    const leave = attempt.stop.listen((stop) => {
      end()
      attempt.abort(stop.error)
      Promise.resolve(attempt.stopped?.(stop) ?? stop).then(reject)
    })
    // What comes too late must not reach `resolve` or `reject`, since `stopped` may not have answered yet.
    const late = (): Promise<never> => new Promise(() => {})
    const arrived = (result: T): T | Promise<never> => {
      if (!isOver) {
        end()
        return result
      }
      attempt.drop?.(result)
      return late()
    }
    const failed = (error: unknown): Promise<never> => {
      if (isOver) return late()
      end()
      throw error
    }
    // V8 finds the caller for a stack trace only through promises that have one reaction each, ending in `resolve` itself.
    attempt.run().then(arrived, failed).then(resolve, reject)
  })
}
