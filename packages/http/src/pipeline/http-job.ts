import { type Job, Stop, Success, type Verdict } from '@mulligan/core/internal'
import type { Judgment } from '../judgment/judge.ts'
import { Received } from '../message/received.ts'
import { FailedRequest } from './failed-request.ts'
import { type AttemptResult, HttpAttempt, type HttpCall, isRefusal, type Refusal } from './http-call.ts'

/** The engine's job for an HTTP call: its attempts are requests. `Final` is what is made of the last one's outcome. */
export abstract class HttpJob<Final> implements Job<Received, FailedRequest, AttemptResult, Final> {
  protected readonly call: HttpCall

  constructor(call: HttpCall) {
    this.call = call
  }

  abstract deliver(received: Received): Final
  abstract reject(error: unknown): Final

  attempt(): Promise<AttemptResult> {
    const { call } = this
    return call.context.stages.attempt(new HttpAttempt(call, call.failure ? 'retry' : 'first'))
  }

  resultOf(result: AttemptResult): Success<Received> | FailedRequest {
    const { call } = this
    if (isRefusal(result)) throw this.#stopFor(result)
    const { received, judgment } = result
    if (received.failed || judgment.retriable) return new FailedRequest(call.request, received, judgment)
    return new Success(received, received.outcome.reply?.status)
  }

  #stopFor({ refused, error, why, retryIn }: Refusal): Stop {
    const { call } = this
    call.origin.refused++
    const stop = new Stop(refused, call.failure ? undefined : error?.(), true)
    stop.why = why
    if (retryIn) stop.retryAt = Date.now() + Math.ceil(retryIn)
    return stop
  }

  /** The attempt was judged in the pipeline. Here come the reasons, known only to the call, why no retry may follow. */
  judge(failure: FailedRequest): Verdict {
    const judgment = failure.judgment as Judgment
    const { body, context, veto } = this.call
    if (judgment.veto === 'unsafe') return judgment
    if (body.isSpent) return { ...judgment, veto: 'body-spent' }
    return { ...judgment, veto: context.activity.draining ? 'gave-up' : (veto ?? judgment.veto) }
  }

  beginBackoff(failure: FailedRequest): () => void {
    const { origin } = this.call
    failure.received.park()
    origin.backingOff++
    return () => origin.backingOff--
  }

  beginLastHooks(): void {
    const { call } = this
    call.permit?.close()
    call.context.activity.inLastHooks.add(call)
  }

  failureOf({ error, keepsLatest }: Stop): FailedRequest {
    const { request, latest } = this.call
    // The deadline can come while a failure is being judged, or while its hedge is still out.
    const unjudged = keepsLatest && latest.find(({ failed, discarded }) => failed && !discarded)
    return new FailedRequest(request, unjudged || new Received({ error }))
  }

  finalResult({ reason, thrown, error, received }: FailedRequest): Received {
    if (reason !== 'not-retriable' && reason !== 'aborted') this.call.origin.gaveUp++
    if (thrown) throw error
    return received
  }

  /** Lets go of the call, and of all that it has received but for what is handed over. */
  protected release(kept?: Received): void {
    const { context, permit, latest, retired } = this.call
    const { waited } = context.activity
    if (waited.size) waited.delete(this.call)
    permit?.close()
    for (const received of latest) if (received !== kept) received.discard()
    for (const received of retired) if (received !== kept) received.discard()
  }
}
