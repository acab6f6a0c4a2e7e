import type { Reason } from '../base/failure.ts'
import { shared } from '../base/shared.ts'
import type { Settings } from '../options/settings.ts'
import { keep, remember } from '../report/history.ts'
import type { Call } from './call.ts'
import type { FailedAttempt } from './failed-attempt.ts'
import type { Job, Success } from './job.ts'
import { Stop, StopSignal } from './stop-signal.ts'

/** How the loop ended: with a success, by giving up, or because one of the caller's callbacks threw. */
export type LoopEnd<Result> = Success<Result> | Stop | { thrown: unknown }

interface Ending<Result> {
  ok: boolean
  /** Returns or throws what the caller gets. */
  result(): Result
  status?: number | undefined
  /** The failure that the call gave up on. */
  failure?: FailedAttempt
}

const CALLBACK_THREW = 'a callback threw'

const FINISHED = /* @__PURE__ */ new Stop('gave-up', undefined)

const raise = (error: unknown) => (): never => {
  throw error
}

function succeeded<Result>(call: Call, { value, status }: Success<Result>): Ending<Result> {
  if (call.earlier) {
    const why = `succeeded on attempt ${call.attempts}`
    const last = { attempt: call.attempts, elapsed: call.clock.elapsed(), ...(status && { status }), why }
    call.history = { attempts: keep(call.earlier, last), why }
  }
  return { ok: true, result: () => value, status }
}

function gaveUp<Result, F extends FailedAttempt>(
  call: Call<Settings, F>,
  job: Job<Result, F>,
  stop: Stop,
): Ending<Result> {
  const { reason } = stop
  const failure = (stop.keepsLatest && call.failure) || call.note(job.failureOf(stop))
  failure.reason = reason
  failure.delay = undefined
  if (stop.why) failure.ending = stop.why
  if (stop.retryAt) failure.retryAt = Math.max(stop.retryAt, failure.retryAt ?? 0)
  const last = failure.record()
  const { earlier } = call
  // A call that ended between attempts has no further attempt to record.
  const recorded = (earlier?.at(-1)?.attempt ?? 0) === failure.attempt
  call.history = { attempts: recorded ? (earlier ?? []) : keep(earlier, last), reason, why: last.why }
  if (failure.retryAt) call.history.retryAt = failure.retryAt
  return { ok: false, result: () => job.finalResult(failure), status: last.status, failure }
}

function threw(call: Call, error: unknown): Ending<never> {
  if (call.failure) call.failure.delay = undefined
  call.archive()
  if (call.earlier) call.history = { attempts: call.earlier, why: CALLBACK_THREW }
  return { ok: false, result: raise(error) }
}

function tellGiveUp(call: Call, failure: FailedAttempt | undefined): void {
  if (!failure || !shared.listeners.length) return
  const { reason, retryAt } = failure
  call.tell({ ...failure.record(), type: 'give-up', reason: reason as Reason, ...(retryAt && { retryAt }) })
}

function tellSettled(call: Call, { ok, status }: Ending<unknown>, hookThrew?: boolean): void {
  if (!shared.listeners.length) return
  const why = hookThrew
    ? CALLBACK_THREW
    : (call.history?.why ?? (ok ? 'succeeded on attempt 1' : CALLBACK_THREW))
  const { attempts, clock } = call
  const type = 'settled'
  const elapsed = clock.elapsed()
  call.tell(status ? { type, ok, attempts, elapsed, status, why } : { type, ok, attempts, elapsed, why })
}

/** A hook that throws changes what the caller gets. */
async function runLastHooks<Result>(call: Call, ending: Ending<Result>): Promise<() => Result> {
  const { attempts, state, clock, settings } = call
  let { ok, result } = ending
  try {
    if (ending.failure) for (const hook of settings.onGiveUp ?? []) await hook(ending.failure)
  } catch (error) {
    result = raise(error)
  }
  for (const hook of settings.onSettled ?? []) {
    try {
      await hook({ ok, attempts, elapsed: clock.elapsed(), state })
    } catch (error) {
      ok = false
      result = raise(error)
    }
  }
  tellSettled(call, { ...ending, ok }, result !== ending.result)
  return result
}

/** An abort does not wait for the last hooks, unless it is what ended the call. */
async function afterLastHooks<Result>(call: Call, ending: Ending<Result>): Promise<Result> {
  const abort = new StopSignal()
  const leaves = [call.signal, call.settings.signal].map(
    (signal) => signal && !signal.aborted && abort.follow(signal),
  )
  const result = await abort
    .race(() => runLastHooks(call, ending))
    .catch((error) => raise(abort.fired?.error ?? error))
  for (const leave of leaves) if (leave) leave()
  return withHistory(call, result)
}

function withHistory<Result>({ history }: Call, result: () => Result): Result {
  try {
    const value = result()
    remember(value, history)
    return value
  } catch (error) {
    remember(error, history)
    throw error
  }
}

/** Writes the history, runs the last hooks, and returns or throws what the caller gets. */
export function finish<Result, F extends FailedAttempt>(
  call: Call<Settings, F>,
  job: Job<Result, F, unknown>,
  end: LoopEnd<Result>,
): Result | Promise<Result> {
  call.unwatch()
  call.stop.fire(end instanceof Stop ? end : FINISHED)
  const ending =
    end instanceof Stop
      ? gaveUp(call, job, end)
      : 'thrown' in end
        ? threw(call, end.thrown)
        : succeeded(call, end)
  tellGiveUp(call, ending.failure)
  const { onGiveUp, onSettled } = call.settings
  if (onSettled || (onGiveUp && ending.failure)) {
    job.beginLastHooks?.()
    return afterLastHooks(call, ending)
  }
  tellSettled(call, ending)
  return withHistory(call, ending.result)
}
