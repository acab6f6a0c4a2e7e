import { triesOf } from '@mulligan/core/internal'
import type { Received } from '../../message/received.ts'
import type { HttpCall } from '../../pipeline/http-call.ts'
import type { Stage } from '../../pipeline/stage.ts'
import { Recording } from './recording.ts'

function canRetry({ settings }: HttpCall): boolean {
  return settings.ceiling > 1 && (triesOf(settings) > 1 || settings.rules.some(({ tries = 1 }) => tries > 1))
}

/** Whether a stage reads the stream, or can keep a first attempt waiting, while it must not flow away or fail unheard. */
const mustHold = ({ context }: HttpCall): boolean =>
  context.stages.list.some((stage: Stage) => stage.prepare || stage.holdsFirstAttempts || stage.readsUpload)

async function record(
  call: HttpCall,
  limit: number,
  next: (call: HttpCall) => Promise<Received>,
): Promise<Received> {
  const { exchange } = call
  // A stream that is sent at once, and only once, goes to the client as it is.
  const source = canRetry(call) || mustHold(call) ? exchange.upload?.() : undefined
  const recording = source && new Recording(source, canRetry(call) ? limit : 0)
  if (recording) call.body = recording
  try {
    const received = await next(call)
    recording?.finish()
    return received
  } catch (error) {
    // With no attempt made, no client has seen the caller's stream.
    if (!call.sends && !recording) exchange.upload?.()?.cancel()
    if (call.sends && !exchange.signal?.aborted) recording?.abandon()
    else recording?.close()
    throw error
  }
}

/** Records up to `limit` bytes of a body that sending uses up. */
export const recordedBody = (limit: number): Stage => ({
  aroundCall: (call, next) => (call.body.isOneShot ? record(call, limit, next) : next(call)),
  plan: ({ call: { body } }, plan) =>
    body instanceof Recording ? { ...plan, upload: body.replay(plan.signal) } : plan,
})
