import { shared } from '../base/shared.ts'
import type { Hook, Settings } from '../options/settings.ts'
import type { Call } from './call.ts'
import { decide, isInTime } from './decision.ts'
import { finish, type LoopEnd, Thrown } from './ending.ts'
import type { FailedAttempt } from './failed-attempt.ts'
import { type Job, Success } from './job.ts'
import { Stop } from './stop-signal.ts'

/** Runs hooks in turn, for as long as the call goes on. */
export async function runHooks<T>(call: Call, hooks: Hook<T>[], subject: T): Promise<void> {
  call.setInHooks?.(true)
  try {
    for (const hook of hooks) await call.race(() => hook(subject))
  } finally {
    call.setInHooks?.(false)
  }
  call.stop.throwIfFired()
}

/** Judges a failure, decides, and waits. It throws a `Stop` if no retry follows. */
async function backOff<F extends FailedAttempt>(
  call: Call<Settings, F>,
  job: Pick<Job<unknown, F>, 'judge' | 'beginBackoff'>,
  failure: F,
): Promise<void> {
  const { settings, stop, clock } = call
  const verdict = await call.race(() => job.judge(failure))
  stop.throwIfFired()
  const decision = call.expired ? 'elapsed' : decide(settings, call, failure, verdict)
  if (typeof decision === 'number') failure.delay = decision
  else failure.reason = decision

  if (verdict.retriable && settings.onFailure) await runHooks(call, settings.onFailure, failure)
  if (typeof decision !== 'number') throw new Stop(decision, undefined, true)
  if (settings.onRetry) await runHooks(call, settings.onRetry, failure)
  // Matchers and hooks take time too.
  if (!isInTime(settings, call, failure.tries, clock.elapsed() + decision))
    throw new Stop('elapsed', undefined, true)

  if (shared.listeners.length) call.tell({ ...failure.record(), type: 'retry', delay: decision })
  const end = job.beginBackoff?.(failure)
  try {
    await clock.wait(decision, stop, failure)
  } finally {
    end?.()
  }
}

/** The life of every call: attempt, judge, decide, wait. An abort or the deadline throws a `Stop` out of any step. */
export async function runLoop<Result, F extends FailedAttempt, Attempted, Final>(
  call: Call<Settings, F>,
  job: Job<Result, F, Attempted, Final>,
): Promise<Final> {
  let end: LoopEnd<Result>
  try {
    for (;;) {
      call.throwIfOver()
      const result = job.resultOf(await job.attempt())
      if (result instanceof Success) {
        end = result
        break
      }
      await backOff(call, job, call.note(result))
    }
  } catch (error) {
    // An attempt that was aborted may have a better error than the signal's reason: its client's own.
    end = error instanceof Stop ? error : (call.stop.fired ?? new Thrown(error))
  }
  let result: Result
  try {
    let ending = finish(call, job, end)
    if (ending instanceof Promise) ending = await ending
    if (ending instanceof Success) result = ending.value
    else if (ending instanceof Thrown) throw ending.error
    else result = job.finalResult(ending)
  } catch (error) {
    // A call that is refused at once still ends only after it has returned to its caller.
    if (!call.attempts) await undefined
    return job.reject(error)
  }
  return job.deliver(result)
}
