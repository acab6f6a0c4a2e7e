import { FailedAttempt, type Reason } from '@mulligan/core/internal'
import type { HttpFailure } from '../judgment/http-failure.ts'
import type { Judgment } from '../judgment/judge.ts'
import { toHeaders } from '../message/headers.ts'
import type { Received } from '../message/received.ts'
import type { HttpRequest } from '../message/request.ts'

/** The engine's side of an `HttpFailure`. */
export class FailedRequest extends FailedAttempt {
  readonly request: HttpFailure['request']
  declare response: HttpFailure['response']
  // Private, so that a hook which logs or spreads the failure does not carry the client's objects along.
  readonly #received: Received
  readonly #judgment: Judgment | undefined

  /** A call that was stopped ends on a failure that nothing has judged. */
  constructor(request: HttpRequest, received: Received, judgment?: Judgment) {
    const { reply, error } = received.outcome
    super(!reply, error)
    this.request = { method: request.method, url: request.url() }
    this.response = reply && { status: reply.status, headers: toHeaders(received.headers) }
    this.finding = judgment?.finding ?? ''
    if (judgment?.serverWait) this.retryAt = Date.now() + Math.ceil(judgment.serverWait)
    this.#received = received
    this.#judgment = judgment
  }

  protected override explain(reason: Reason): string {
    if (reason === 'gave-up') return this.ending ?? 'the policy is draining'
    const advice = /^(tries|budget|elapsed)$/.test(reason) && this.#judgment?.advice
    return super.explain(reason) + (advice ? `; ${advice}` : '')
  }

  get received(): Received {
    return this.#received
  }

  get judgment(): Judgment | undefined {
    return this.#judgment
  }
}
