import { withinTimeLimit } from '@mulligan/core/internal'
import type { Outcome, Plan } from '../message/exchange.ts'
import { abortTimedOut } from '../message/http2-connections.ts'
import { FOR_BROWSER } from '../message/platform.ts'
import { Received } from '../message/received.ts'
import { resendScope } from '../message/resend-scope.ts'
import type { HttpAttempt } from './http-call.ts'

export type Send = (attempt: HttpAttempt) => Promise<Received>

/** The innermost step: gives the request to the client. What the client throws is an outcome like any other. */
export async function sendToClient(attempt: HttpAttempt): Promise<Received> {
  const { call, number, upload, body, streamed } = attempt
  const { exchange, request, sender } = call
  const signal = attempt.controller?.signal
  const { moved: url, patch: headers, foreign } = request
  const plan: Plan = { attempt: number, url, headers, foreign, signal, upload, body, resumable: streamed }
  try {
    signal?.throwIfAborted()
    const bare = (): Promise<Outcome> => exchange.send(plan)
    const send = (): Promise<Outcome> => (number > 1 && resendScope.run?.(number - 1, bare)) || bare()
    return new Received(await sender.send(request.url(), send, undefined, undefined, number > 1))
  } catch (error) {
    return new Received({ error })
  }
}

/** A client that hands over whole bodies only was asked for a stream, which is now read to its end. */
function gather({ call, streamed }: HttpAttempt, received: Received): Received | Promise<Received> {
  const { exchange } = call
  const body = streamed && exchange.gather && received.open()
  if (!body || !exchange.gather) return received
  return exchange.gather(received.outcome, body).then(
    (outcome) => new Received(outcome),
    (error) => new Received({ error }),
  )
}

/** Runs `send` until the attempt's timeout or the call's deadline, which give an outcome of their own. */
export function sendInTime(attempt: HttpAttempt, send: Send): Promise<Received> {
  const { call, stop, timeout } = attempt
  const { exchange, settings } = call
  const mayAbort = timeout < Infinity || settings.deadline < Infinity || settings.signal
  // A retry always has a signal: without one, Next.js would answer it with the failure that it memoised.
  if (mayAbort || (attempt.number > 1 && !exchange.signal)) attempt.signal()
  return withinTimeLimit(call, {
    stop,
    timeout,
    run: () => send(attempt).then((received) => gather(attempt, received)),
    abort: (error) =>
      FOR_BROWSER ? attempt.controller?.abort(error) : abortTimedOut(attempt.controller, error),
    timedOut: (error) =>
      attempt.ifTimedOut?.(error) ??
      new Received({ error, redirected: exchange.wasRedirected?.() || undefined }),
    drop: (late) => late.discard(),
  })
}
