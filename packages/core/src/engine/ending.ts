import { onAbort, reasonOf } from '../base/abort.ts'
import { shared } from '../base/shared.ts'
import type { Settings } from '../options/settings.ts'
import { keep } from '../report/history.ts'
import type { Call } from './call.ts'
import { FailedAttempt } from './failed-attempt.ts'
import { type Job, Success } from './job.ts'
import { Stop, StopSignal } from './stop-signal.ts'

/** One of the caller's callbacks threw. */
export class Thrown {
  readonly error: unknown

  constructor(error: unknown) {
    this.error = error
  }
}

export type LoopEnd<Result> = Success<Result> | Stop | Thrown

/** A success, the failure that the call gave up on, or what a callback threw. */
export type Ending<Result, F extends FailedAttempt = FailedAttempt> = Success<Result> | F | Thrown

const CALLBACK_THREW = 'a callback threw'

const FINISHED = /* @__PURE__ */ new Stop('gave-up', undefined)

function succeeded(call: Call, { status }: Success<unknown>): void {
  if (!call.earlier) return
  const why = `succeeded on attempt ${call.attempts}`
  const last = { attempt: call.attempts, elapsed: call.clock.elapsed(), ...(status && { status }), why }
  call.history = { attempts: keep(call.earlier, last), why }
}

function gaveUp<F extends FailedAttempt>(
  call: Call<Settings, F>,
  job: Pick<Job<unknown, F>, 'failureOf'>,
  stop: Stop,
): F {
  const { reason } = stop
  const failure = (stop.keepsLatest && call.failure) || call.note(job.failureOf(stop))
  failure.reason = reason
  failure.delay = undefined
  if (stop.why) failure.ending = stop.why
  if (stop.retryAt) failure.retryAt = Math.max(stop.retryAt, failure.retryAt ?? 0)
  const last = failure.record()
  const { earlier } = call
  const { retryAt } = failure
  // A call that ended between attempts has no further attempt to record.
  const recorded = (earlier?.at(-1)?.attempt ?? 0) === failure.attempt
  call.history = { attempts: recorded ? (earlier ?? []) : keep(earlier, last), reason, why: last.why }
  if (retryAt) call.history.retryAt = retryAt
  if (shared.listeners.length)
    call.tell({ ...failure.record(), type: 'give-up', reason, ...(retryAt && { retryAt }) })
  return failure
}

function threw(call: Call): void {
  if (call.failure) call.failure.delay = undefined
  call.archive()
  if (call.earlier) call.history = { attempts: call.earlier, why: CALLBACK_THREW }
}

/** `ending` is the loop's, and `ok` and `hookThrew` tell what the last hooks made of it. */
function tellSettled(call: Call, ending: Ending<unknown>, ok: boolean, hookThrew?: boolean): void {
  if (!shared.listeners.length) return
  const why = hookThrew
    ? CALLBACK_THREW
    : (call.history?.why ?? (ok ? 'succeeded on attempt 1' : CALLBACK_THREW))
  const status = ending instanceof Success ? ending.status : (ending as FailedAttempt).response?.status
  const { attempts, clock } = call
  const type = 'settled'
  const elapsed = clock.elapsed()
  call.tell(status ? { type, ok, attempts, elapsed, status, why } : { type, ok, attempts, elapsed, why })
}

/** Gives what the last hook to throw did throw. */
async function runLastHooks(call: Call, ending: Ending<unknown>): Promise<Thrown | undefined> {
  const { attempts, state, clock, settings } = call
  let ok = ending instanceof Success
  let thrown: Thrown | undefined
  try {
    if (ending instanceof FailedAttempt) for (const hook of settings.onGiveUp ?? []) await hook(ending)
  } catch (error) {
    thrown = new Thrown(error)
  }
  for (const hook of settings.onSettled ?? []) {
    try {
      await hook({ ok, attempts, elapsed: clock.elapsed(), state })
    } catch (error) {
      ok = false
      thrown = new Thrown(error)
    }
  }
  tellSettled(call, ending, ok, thrown !== undefined)
  return thrown
}

/** A hook that throws changes what the caller gets. An abort does not wait for the hooks, unless it ended the call. */
async function afterLastHooks<Own extends Ending<unknown>>(call: Call, ending: Own): Promise<Own | Thrown> {
  const abort = new StopSignal()
  const leaves = [call.signal, call.settings.signal].map(
    (signal) =>
      signal && !signal.aborted && onAbort(signal, () => abort.fire(new Stop('aborted', reasonOf(signal)))),
  )
  const thrown = await abort
    .race(() => runLastHooks(call, ending))
    .catch((error) => new Thrown(abort.fired?.error ?? error))
  for (const leave of leaves) if (leave) leave()
  return thrown ?? ending
}

/** Writes the history, runs the last hooks, and tells the listeners. It gives a promise only if there are such hooks. */
export function finish<Result, F extends FailedAttempt>(
  call: Call<Settings, F>,
  job: Pick<Job<Result, F>, 'failureOf' | 'beginLastHooks'>,
  end: LoopEnd<Result>,
): Ending<Result, F> | Promise<Ending<Result, F>> {
  call.unwatch()
  const ok = end instanceof Success
  const stop = !ok && end instanceof Stop && end
  call.stop.fire(stop || FINISHED)
  const ending = stop ? gaveUp(call, job, stop) : (end as Success<Result> | Thrown)
  if (ok) succeeded(call, end)
  else if (!stop) threw(call)
  const { onGiveUp, onSettled } = call.settings
  if (onSettled || (onGiveUp && stop)) {
    job.beginLastHooks?.()
    return afterLastHooks(call, ending)
  }
  tellSettled(call, ending, ok)
  return ending
}
