import {
  ignore,
  reasonOf,
  Stop,
  startTimer,
  withinTimeLimit,
  yieldToEventLoop,
} from '@mulligan/core/internal'
import type { Outcome, Plan } from '../message/exchange.ts'
import { abortTimedOut } from '../message/http2-connections.ts'
import { FOR_BROWSER } from '../message/platform.ts'
import { Received } from '../message/received.ts'
import type { HttpRequest } from '../message/request.ts'
import { resendScope } from '../message/resend-scope.ts'
import type { HttpAttempt, HttpCall, Permit } from './http-call.ts'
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

const sendBy = ({ exchange }: HttpCall, plan: Plan): Promise<Outcome> =>
  plan.attempt > 1 && resendScope.run
    ? resendScope.run(plan.attempt - 1, () => exchange.send(plan))
    : exchange.send(plan)

/** The innermost step: gives the request to the client. It rejects with what the client throws. */
function sendToClient(call: HttpCall, plan: Plan, permit: Permit | undefined): Promise<Outcome> {
  try {
    permit?.sent()
    if (plan.signal?.aborted) throw reasonOf(plan.signal)
    // Asking for the URL can be costly: axios has to serialise its params.
    if (!call.sender.hasOtherLayers) return sendBy(call, plan)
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
function withClientsError(stop: Stop, sending: Promise<Received>): Promise<Stop> {
  let cancel = ignore
  return new Promise<Stop>((resolve) => {
    const useReason = (): void => resolve(stop)
    // Fake clocks follow only one of these two.
    cancel = startTimer(0, useReason)
    yieldToEventLoop().then(useReason)
    sending.then(
      ({ outcome }) => resolve(outcome.reply ? stop : new Stop('aborted', outcome.error)),
      useReason,
    )
  }).finally(cancel)
}

/** One request that is about to be sent, and what is done with its end. */
export interface Sending<Result> {
  readonly attempt: HttpAttempt
  readonly steps: SendSteps
  readonly permit: Permit | undefined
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
  const { attempt, steps, permit } = sending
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
    return sendToClient(call, plan, permit).then(
      (outcome) => sending.received(toReceived(outcome)),
      (error) => sending.received(toFailure(error)),
    )
  return sendUntilStopped(sending, plan, timeout).then(
    (received) => sending.received(received),
    (error) => sending.stopped(error),
  )
}

function sendUntilStopped(
  { attempt, steps, permit }: Sending<unknown>,
  plan: Plan,
  timeout: number,
): Promise<Received> {
  const { call } = attempt
  let sending: Promise<Received> | undefined
  const toClient: Send = (_, final) =>
    (sending = sendToClient(call, final, permit).then(toReceived, toFailure))
  return withinTimeLimit(call, {
    stop: attempt.stop,
    timeout,
    run() {
      const sent = steps.wrapSend(toClient)(attempt, plan)
      return plan.resumable ? sent.then((received) => gather(attempt, received)) : sent
    },
    abort: (error) =>
      FOR_BROWSER ? attempt.controller?.abort(error) : abortTimedOut(attempt.controller, error),
    timedOut: (error) =>
      attempt.ifTimedOut?.(error) ??
      new Received({ error, redirected: call.exchange.wasRedirected?.() || undefined }),
    stopped: (stop) => (sending && call.signal?.aborted ? withClientsError(stop, sending) : stop),
    drop: (late) => late.discard(),
  })
}
