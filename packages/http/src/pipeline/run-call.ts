import { addCallerToStack, remember } from '@mulligan/core/internal'
import type { Exchange } from '../message/exchange.ts'
import type { Received } from '../message/received.ts'
import { type CallContext, HttpCall, type Sender } from './http-call.ts'
import { release } from './http-job.ts'
import type { Pipeline } from './pipeline.ts'

/** Hands the last outcome back in the client's own form. */
function deliver(call: HttpCall, { outcome, held }: Received): unknown {
  try {
    remember(outcome.raw, call.history)
    const result = call.exchange.deliver(outcome, held)
    remember(result, call.history)
    return result
  } catch (error) {
    remember(error, call.history)
    throw addCallerToStack(error)
  } finally {
    settle(call, call.result)
  }
}

function fail(call: HttpCall, error: unknown): never {
  remember(error, call.history)
  settle(call)
  throw addCallerToStack(error)
}

function settle(call: HttpCall, kept?: Received): void {
  release(call, kept)
  call.context.activity.end(call)
}

/** Runs one call through its route's stages. It is no async function, whose frame every waiting call would hold. */
export function runCall<Raw, Result>(
  sender: Sender,
  route: CallContext & { readonly stages: Pipeline },
  exchange: Exchange<Raw, Result>,
): Promise<Result> {
  const call = new HttpCall(route, sender, exchange as Exchange<unknown, unknown>)
  route.activity.open++
  return route.stages.run(call).then(
    (received) => deliver(call, received) as Result,
    (error) => fail(call, error),
  )
}
