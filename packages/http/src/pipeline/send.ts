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
import type { HttpAttempt, Permit } from './http-call.ts'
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

/** The innermost step: gives the request to the client. What the client throws is an outcome like any other. */
function sendToClient({ call }: HttpAttempt, plan: Plan, permit: Permit | undefined): Promise<Received> {
  const { exchange, sender } = call
  const { attempt: number, signal } = plan
  try {
    permit?.sent()
    if (signal?.aborted) throw reasonOf(signal)
    const bare = (): Promise<Outcome> => exchange.send(plan)
    const send = number > 1 ? (): Promise<Outcome> => resendScope.run?.(number - 1, bare) ?? bare() : bare
    // Asking for the URL can be costly: axios has to serialise its params.
    const sent = sender.hasOtherLayers
      ? sender.send(plan.url ?? exchange.url(), send, undefined, undefined, number > 1)
      : send()
    return sent.then(toReceived, toFailure)
  } catch (error) {
    return Promise.resolve(toFailure(error))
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

/** Sends a request. The attempt's timeout and the call's deadline give an outcome of their own. */
export function sendInTime(
  attempt: HttpAttempt,
  steps: SendSteps,
  { request, permit, timeout }: { request: HttpRequest; permit: Permit | undefined; timeout: number },
): Promise<Received> {
  const { call, number } = attempt
  const { exchange, settings } = call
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
  if (number === 1 && !plan.signal && !steps.wrapsSend) return sendToClient(attempt, plan, permit)

  let sending: Promise<Received> | undefined
  const toClient: Send = (_, final) => (sending = sendToClient(attempt, final, permit))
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
      new Received({ error, redirected: exchange.wasRedirected?.() || undefined }),
    stopped: (stop) => (sending && call.signal?.aborted ? withClientsError(stop, sending) : stop),
    drop: (late) => late.discard(),
  })
}
