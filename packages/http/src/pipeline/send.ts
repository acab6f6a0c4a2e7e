import { ignore, reasonOf, Stop, startTimer, TimeLimit, yieldToEventLoop } from '@mulligan/core/internal'
import type { Outcome, PendingOutcome, Plan } from '../message/exchange.ts'
import { abortTimedOut } from '../message/http2-connections.ts'
import { FOR_BROWSER } from '../message/platform.ts'
import { Received } from '../message/received.ts'
import type { HttpRequest } from '../message/request.ts'
import { resendScope } from '../message/resend-scope.ts'
import type { HttpAttempt, HttpCall } from './http-call.ts'
import type { Send } from './stage.ts'

/** The parts of a pipeline that send one request. */
export interface SendSteps {
  plan(attempt: HttpAttempt, plan: Plan): Plan
  /** Puts the stages around the client. */
  wrapSend(toClient: Send): Send
  readonly wrapsSend: boolean
}

const toReceived = (outcome: Outcome): Received => new Received(outcome)
const toFailure = (error: unknown): Received => new Received({ error })

const sendBy = ({ exchange }: HttpCall, plan: Plan): PendingOutcome =>
  plan.attempt > 1 && resendScope.run
    ? resendScope.run(plan.attempt - 1, () => exchange.send(plan))
    : exchange.send(plan)

/** The innermost step: gives the request to the client. It rejects with what the client throws. */
function sendToClient(sending: Sending<unknown>, plan: Plan): PendingOutcome {
  const { call } = sending.attempt
  try {
    sending.leaving()
    if (plan.signal?.aborted) throw reasonOf(plan.signal)
    // Asking for the URL can be costly: axios has to serialise its params.
    if (!call.sender.hasOtherLayers) return sendBy(call, plan)
    // Retries must not multiply, so they are followed across awaits, at a cost that a first attempt is spared.
    return call.sender.send(plan.url ?? call.exchange.url(), sendBy, call, plan, plan.attempt > 1)
  } catch (error) {
    return Promise.reject(error)
  }
}

/** A client that hands over whole bodies only was asked for a stream, which is now read to its end. */
function gather({ call: { exchange } }: HttpAttempt, received: Received): Received | Promise<Received> {
  const body = exchange.gather && received.open()
  return body && exchange.gather
    ? exchange.gather(received.outcome, body).then(toReceived, toFailure)
    : received
}

/** The client has one turn of the event loop to report the caller's abort in its own way. */
function withClientsError(stop: Stop, fromClient: PendingOutcome): Promise<Stop> {
  let cancel = ignore
  return new Promise<Stop>((resolve) => {
    const useReason = (): void => resolve(stop)
    // Fake clocks follow only one of these two.
    cancel = startTimer(0, useReason)
    yieldToEventLoop().then(useReason)
    const useError = (error: unknown): void => resolve(new Stop('aborted', error))
    fromClient.then(({ reply, error }) => (reply ? useReason() : useError(error)), useError)
  }).finally(cancel)
}

/** One request that is about to be sent, and what is done with its end. */
export interface Sending<Result> {
  readonly attempt: HttpAttempt
  readonly steps: SendSteps
  /** The request is being handed to the client. */
  leaving(): void
  /** What the client throws, a timeout and the deadline are outcomes like any other. */
  received(received: Received): Result | Promise<Result>
  /** The attempt was stopped, or a callback threw. */
  stopped(error: unknown): never
}

export function sendInTime<Result>(
  sending: Sending<Result>,
  request: HttpRequest,
  timeout: number,
): Promise<Result> {
  const { attempt, steps } = sending
  const { call, number } = attempt
  const { settings } = call
  // A retry always has a signal: without one, Next.js would answer it with the failure that it memoised.
  if (timeout < Infinity || settings.deadline < Infinity || settings.signal || (number > 1 && !call.signal))
    attempt.signal()
  const plan = steps.plan(attempt, {
    attempt: number,
    url: request.moved,
    headers: request.patch,
    foreign: request.foreign,
    signal: attempt.controller?.signal,
    upload: undefined,
    body: undefined,
    resumable: false,
  })
  // Only the caller can end such an attempt, and its client sees to that.
  if (number === 1 && !plan.signal && !steps.wrapsSend)
    return sendToClient(sending, plan).then(
      (outcome) => sending.received(toReceived(outcome)),
      (error) => sending.received(toFailure(error)),
    )
  return new TimedSend(sending).send(plan, timeout)
}

/** A request that ends when its time is up or it is stopped, whatever its client does. */
class TimedSend<Result> extends TimeLimit {
  readonly #sending: Sending<Result>
  #resolve!: (result: Result | Promise<Result>) => void
  #fromClient: PendingOutcome | undefined

  constructor(sending: Sending<Result>) {
    super()
    this.#sending = sending
  }

  send(plan: Plan, timeout: number): Promise<Result> {
    const { attempt, steps } = this.#sending
    const result = new Promise<Result>((resolve) => {
      this.#resolve = resolve
    })
    if (!this.start(attempt.call, attempt.stop, timeout)) return result
    if (steps.wrapsSend)
      this.#sendThroughStages(plan).then(
        (received) => this.#arrived(received),
        (error) => this.end() && this.#fail(error),
      )
    else
      this.#sendToClient(plan).then(
        (outcome) => this.#arrived(toReceived(outcome)),
        (error) => this.#arrived(toFailure(error)),
      )
    return result
  }

  #sendToClient(plan: Plan): PendingOutcome {
    this.#fromClient = sendToClient(this.#sending, plan)
    return this.#fromClient
  }

  async #sendThroughStages(plan: Plan): Promise<Received> {
    const { attempt, steps } = this.#sending
    const send = steps.wrapSend((_, final) => this.#sendToClient(final).then(toReceived, toFailure))
    const received = await send(attempt, plan)
    return plan.resumable ? await gather(attempt, received) : received
  }

  #arrived(received: Received): void {
    if (this.end()) this.#settle(received)
    else received.discard()
  }

  protected timedOut(error: Error): void {
    const { attempt } = this.#sending
    this.#abort(error)
    this.#settle(
      attempt.ifTimedOut?.(error) ??
        new Received({ error, redirected: attempt.call.exchange.wasRedirected?.() || undefined }),
    )
  }

  protected stopped(stop: Stop): void {
    const fromClient = this.#sending.attempt.call.signal?.aborted && this.#fromClient
    this.#abort(stop.error)
    this.#fail(fromClient ? withClientsError(stop, fromClient) : stop)
  }

  #abort(error: unknown): void {
    const { controller } = this.#sending.attempt
    if (FOR_BROWSER) controller?.abort(error)
    else abortTimedOut(controller, error)
  }

  #settle(received: Received): void {
    try {
      this.#resolve(this.#sending.received(received))
    } catch (error) {
      this.#resolve(Promise.reject(error))
    }
  }

  #fail(error: unknown): void {
    this.#resolve(Promise.resolve(error).then((reason) => this.#sending.stopped(reason)))
  }
}
