import { addCallerToStack, monotonic, remember, runLoop } from '@mulligan/core/internal'
import type { Exchange } from '../message/exchange.ts'
import type { Received } from '../message/received.ts'
import { type CallContext, HttpCall, type Sender } from './http-call.ts'
import { HttpJob } from './http-job.ts'

/** A call that a client made. Its last outcome is handed back in the client's own form. */
class ClientJob extends HttpJob<unknown> {
  deliver(last: Received): unknown {
    const { call } = this
    let result: unknown
    try {
      const { outcome, held } = call.context.stages.endCall(call, last)
      remember(outcome.raw, call.history)
      result = call.exchange.deliver(outcome, held)
    } catch (error) {
      return this.#throw(error, last)
    }
    remember(result, call.history)
    this.#end(last)
    return result
  }

  reject(error: unknown): unknown {
    this.call.context.stages.endCall(this.call, undefined)
    return this.#throw(error)
  }

  #throw(error: unknown, kept?: Received): unknown {
    const { exchange, history } = this.call
    remember(error, history)
    this.#end(kept)
    addCallerToStack(error)
    if (exchange.reject) return exchange.reject(error)
    throw error
  }

  #end(kept: Received | undefined): void {
    this.release(kept)
    this.call.context.activity.end(this.call)
  }
}

/** Runs one call through its route's stages. */
export function runCall<Raw, Result>(
  sender: Sender,
  route: CallContext,
  exchange: Exchange<Raw, Result>,
): Promise<Result> {
  const { now } = route.settings
  const started = now()
  const call = new HttpCall(route, sender, exchange as Exchange<unknown, unknown>, started)
  route.stages.beginCall(call)
  route.activity.open++
  if (now === monotonic) call.tickTime = started
  const result = runLoop(call, new ClientJob(call))
  call.tickTime = undefined
  return result as Promise<Result>
}
