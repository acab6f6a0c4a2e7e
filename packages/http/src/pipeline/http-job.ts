import { type Job, runLoop, Stop, type Success, type Verdict } from '@mulligan/core/internal'
import type { Judgment } from '../judgment/judge.ts'
import { Received } from '../message/received.ts'
import { FailedRequest } from './failed-request.ts'
import { type AttemptResult, HttpAttempt, type HttpCall, isRefusal, type Refusal } from './http-call.ts'

/** The engine's job for an HTTP call: its attempts are requests. */
class HttpJob implements Job<Received, FailedRequest, AttemptResult> {
  readonly #call: HttpCall
  #first: (() => Promise<AttemptResult>) | undefined

  constructor(call: HttpCall, first: (() => Promise<AttemptResult>) | undefined) {
    this.#call = call
    this.#first = first
  }

  attempt(): Promise<AttemptResult> {
    const call = this.#call
    const first = this.#first
    this.#first = undefined
    return first
      ? call.race(first)
      : call.context.stages.attempt(new HttpAttempt(call, call.failure ? 'retry' : 'first'))
  }

  resultOf(result: AttemptResult): Success<Received> | FailedRequest {
    const call = this.#call
    if (isRefusal(result)) throw this.#stopFor(result)
    const { received, judgment } = result
    if (received.failed || judgment.retriable) return new FailedRequest(call.request, received, judgment)
    call.result = received
    return { value: received, status: received.outcome.reply?.status }
  }

  #stopFor({ refused, error, why, retryIn }: Refusal): Stop {
    const call = this.#call
    call.origin.refused++
    const stop = new Stop(refused, call.failure ? undefined : error?.(), true)
    stop.why = why
    if (retryIn) stop.retryAt = Date.now() + Math.ceil(retryIn)
    return stop
  }

  /** The attempt was judged in the pipeline. Here come the reasons, known only to the call, why no retry may follow. */
  judge(failure: FailedRequest): Verdict {
    const judgment = failure.judgment as Judgment
    const { body, context, veto } = this.#call
    if (judgment.veto === 'unsafe') return judgment
    if (body.isSpent) return { ...judgment, veto: 'body-spent' }
    return { ...judgment, veto: context.activity.draining ? 'gave-up' : (veto ?? judgment.veto) }
  }

  beginBackoff(failure: FailedRequest): () => void {
    const { origin } = this.#call
    failure.received.park()
    origin.backingOff++
    return () => origin.backingOff--
  }

  beginLastHooks(): void {
    const call = this.#call
    call.permit?.close()
    call.context.activity.inLastHooks.add(call)
  }

  failureOf({ error, keepsLatest }: Stop): FailedRequest {
    const { request, latest } = this.#call
    // The deadline can come while a failure is being judged, or while its hedge is still out.
    const unjudged = keepsLatest && latest.find(({ failed, discarded }) => failed && !discarded)
    return new FailedRequest(request, unjudged || new Received({ error }))
  }

  finalResult({ reason, thrown, error, received }: FailedRequest): Received {
    if (reason !== 'not-retriable' && reason !== 'aborted') this.#call.origin.gaveUp++
    if (thrown) throw error
    this.#call.result = received
    return received
  }
}

/** Lets go of the call, and of all that it has received but for what is handed over. */
export function release(call: HttpCall, kept?: Received): void {
  const { waited } = call.context.activity
  if (waited.size) waited.delete(call)
  call.permit?.close()
  for (const received of call.latest) if (received !== kept) received.discard()
  for (const received of call.retired) if (received !== kept) received.discard()
}

/** Runs a call's attempts in the engine's loop. `first` stands in for the first, if that has been made already. */
export const runAttempts = (call: HttpCall, first?: () => Promise<AttemptResult>): Promise<Received> =>
  runLoop(call, new HttpJob(call, first))
