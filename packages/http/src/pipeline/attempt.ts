// The middle of the pipeline, which every request passes: admit, prepare, send, judge, report.
import { field, monotonic, Stop } from '@mulligan/core/internal'
import { type Health, type Judgment, judge } from '../judgment/judge.ts'
import type { Received } from '../message/received.ts'
import type { HttpRequest } from '../message/request.ts'
import { type AttemptResult, type HttpAttempt, isRefusal, type Permit, type Report } from './http-call.ts'
import type { Origin } from './origin.ts'
import { type Sending, type SendSteps, sendInTime } from './send.ts'
import type { Admission, Admit, Stage } from './stage.ts'

/** The parts of a pipeline that one attempt needs. */
export interface Steps extends SendSteps {
  readonly admit: Admit
  readonly prepare: Stage['prepare']
  judge(attempt: HttpAttempt, judgment: Judgment): Judgment
  observe(report: Report): void
}

const SUCCESS: Judgment = { retriable: false, health: 'healthy', finding: '' }

const BODY_FAILED: Judgment = {
  retriable: false,
  health: 'unknown',
  finding: 'the source of the request body failed',
}

export function runAttempt(attempt: HttpAttempt, steps: Steps): Promise<AttemptResult> {
  try {
    const admission = steps.admit(attempt, undefined)
    return admission && 'then' in admission
      ? admission.then((later) => afterAdmission(attempt, steps, later))
      : Promise.resolve(afterAdmission(attempt, steps, admission))
  } catch (error) {
    return Promise.reject(error)
  }
}

function afterAdmission(
  attempt: HttpAttempt,
  steps: Steps,
  admission: Admission,
): AttemptResult | Promise<AttemptResult> {
  if (isRefusal(admission)) return admission
  if (!steps.prepare) return send(attempt, steps, admission, attempt.call.request)
  return steps.prepare(attempt).then(
    (request) => send(attempt, steps, admission, request),
    (error) => {
      admission?.giveBack()
      throw error
    },
  )
}

/** Counts the attempt, and lets go of what earlier ones held. It throws if the attempt must not be made. */
function begin(attempt: HttpAttempt, permit: Permit | undefined): void {
  const { call } = attempt
  attempt.stop.throwIfFired()
  if (attempt.kind !== 'hedge') {
    const { broken } = call.body
    if (broken) throw new Stop('not-retriable', broken.error)
    call.beginAttempt()
    call.retire()
    call.permit?.close()
    call.permit = permit
  } else if (call.context.activity.draining) throw new Stop('gave-up', undefined)
  attempt.number = ++call.sends
}

function send(
  attempt: HttpAttempt,
  steps: Steps,
  permit: Permit | undefined,
  request: HttpRequest,
): Promise<AttemptResult> {
  let timeout: number
  try {
    begin(attempt, permit)
    timeout = attempt.onSend?.() ?? attempt.call.settings.timeout
  } catch (error) {
    permit?.giveBack()
    throw error
  }
  const { call, number } = attempt
  if (number > 1 || request !== call.request) call.request.lastSent = { request, at: monotonic() }
  return sendInTime(new SentAttempt(attempt, steps, permit), request, timeout)
}

/** An attempt from when it is sent until it has been reported, which happens once. */
class SentAttempt implements Sending<AttemptResult> {
  readonly attempt: HttpAttempt
  readonly steps: Steps
  readonly #permit: Permit | undefined
  readonly #origin: Origin
  #sentAt: number | undefined
  #isAnswered = false
  #isReported = false

  constructor(attempt: HttpAttempt, steps: Steps, permit: Permit | undefined) {
    const { origin } = attempt.call
    this.attempt = attempt
    this.steps = steps
    this.#permit = permit
    this.#origin = origin
    origin.inFlight++
    if (steps.wrapsSend) attempt.reportEarly = (received) => this.#report('healthy', received, SUCCESS)
  }

  leaving(): void {
    this.#sentAt = this.#origin.now(this.attempt.call.tickTime)
    this.#permit?.sent(this.#sentAt)
  }

  received(received: Received): AttemptResult | Promise<AttemptResult> {
    const { call } = this.attempt
    const { reply, error } = received.outcome
    call.latest = call.latest.length ? [...call.latest, received] : [received]
    if (!reply && call.signal?.aborted) this.stopped(new Stop('aborted', error))
    if (!received.failed && !call.context.inspects) {
      this.#report('healthy', received, SUCCESS)
      return { received, judgment: SUCCESS }
    }
    return this.#judgeAndReport(received)
  }

  #judgeAndReport(received: Received): Promise<AttemptResult> {
    this.#answer(received, this.#origin.now())
    this.attempt.call.watch()
    return this.attempt.stop
      .race(() => this.#judgeFailure(received))
      .then(
        (judgment) => {
          this.#report(judgment.health, received, judgment)
          return { received, judgment }
        },
        (error) => this.stopped(error, received),
      )
  }

  /** The caller's own timeout counts against the host, as `deadline` does. */
  stopped(error: unknown, received?: Received): never {
    const timedOut = !received && field(this.attempt.call.signal?.reason, 'name') === 'TimeoutError'
    this.#report(timedOut ? 'sick' : 'unknown', received)
    throw error
  }

  async #judgeFailure(received: Received): Promise<Judgment> {
    const { settings, request, body, attempts } = this.attempt.call
    if (received.failed) body.pause?.()
    if (!received.outcome.reply && body.failed) return BODY_FAILED
    const judgment = await judge(settings, request, received, attempts)
    if (judgment.retriable) body.pause?.()
    if (judgment.health === 'sick' && !judgment.untouched) request.mayBeRunning = true
    return this.steps.judge(this.attempt, judgment)
  }

  #answer(received: Received | undefined, now: number): void {
    if (this.#isAnswered) return
    this.#isAnswered = true
    this.#origin.inFlight--
    this.#permit?.answered(received, now)
  }

  #report(health: Health, received?: Received, judgment?: Judgment): void {
    if (this.#isReported) return
    this.#isReported = true
    const attempt = this.attempt
    const origin = this.#origin
    const now = origin.now()
    const report: Report = { attempt, origin, health, sentAt: this.#sentAt ?? now, now, received, judgment }
    if (attempt.kind === 'first') origin.calls++
    else if (attempt.kind === 'retry') origin.retries++
    if (health === 'healthy') origin.failedAt = undefined
    else if (health === 'sick') {
      origin.failures++
      origin.failedAt = now
    }
    // The stages hear first: a cooldown that this answer starts must hold the call that gets its slot.
    try {
      this.steps.observe(report)
    } finally {
      this.#answer(received, now)
      this.#permit?.judged(report)
    }
  }
}
