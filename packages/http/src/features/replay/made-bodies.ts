import { field, onAbort } from '@mulligan/core/internal'
import { stateOf } from '../../pipeline/feature-state.ts'
import type { RequestBody } from '../../pipeline/http-call.ts'
import type { Stage } from '../../pipeline/stage.ts'
import { MadeBody } from './made-body.ts'

/** The bodies made for a call's current attempt: one, or two with a hedged copy. */
class MadeBodies implements RequestBody {
  readonly isOneShot = false
  readonly isSpent = false
  readonly current: MadeBody[] = []

  get failed(): boolean {
    return this.current.some(({ failed }) => failed)
  }

  close(): void {
    for (const made of this.current.splice(0)) made.close()
  }
}

/** Calls `make` for the body of every request. If the caller gets an answer, the last upload may run on. */
export const madeBodies = (make: () => unknown): Stage => ({
  runsUserCode: true,
  beginCall(call) {
    call.body = stateOf(call, MadeBodies)
  },
  endCall(call, received) {
    if (received) return received
    // With no attempt made, no client has seen the caller's own stream.
    if (!call.sends) call.exchange.upload?.()?.cancel()
    stateOf(call, MadeBodies).close()
    return undefined
  },
  async aroundSend(attempt, next, plan) {
    const { call, kind } = attempt
    if (call.exchange.lostItsBody) return next(attempt, plan)
    const bodies = stateOf(call, MadeBodies)
    if (kind !== 'hedge') bodies.close()
    const signal = attempt.signal()
    const given = make()
    const made = new MadeBody(field(given, 'then') ? await given : given, plan.progress)
    bodies.current.push(made)
    if (signal.aborted) made.close()
    else onAbort(signal, () => made.close(signal.reason))
    return next(attempt, { ...plan, signal, body: made.body })
  },
})
