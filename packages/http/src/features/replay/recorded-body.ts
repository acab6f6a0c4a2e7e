import { triesOf } from '@mulligan/core/internal'
import type { HttpCall } from '../../pipeline/http-call.ts'
import type { Stage } from '../../pipeline/stage.ts'
import { Recording } from './recording.ts'

function canRetry({ settings }: HttpCall): boolean {
  return settings.ceiling > 1 && (triesOf(settings) > 1 || settings.rules.some(({ tries = 1 }) => tries > 1))
}

/** Whether a stage reads the stream, or can keep a first attempt waiting, while it must not flow away or fail unheard. */
const mustHold = ({ context }: HttpCall): boolean =>
  context.stages.list.some((stage: Stage) => stage.prepare || stage.holdsFirstAttempts || stage.readsUpload)

function record(call: HttpCall, limit: number): void {
  // A stream that is sent at once, and only once, goes to the client as it is.
  const source = canRetry(call) || mustHold(call) ? call.exchange.upload?.() : undefined
  if (source) call.body = new Recording(source, canRetry(call) ? limit : 0)
}

function endRecording({ body, sends, exchange }: HttpCall, isAnswered: boolean): void {
  if (!(body instanceof Recording)) {
    // With no attempt made, no client has seen the caller's stream.
    if (!sends) exchange.upload?.()?.cancel()
  } else if (isAnswered) body.finish()
  else if (sends && !exchange.signal?.aborted) body.abandon()
  else body.close()
}

/** Records up to `limit` bytes of a body that sending uses up. */
export const recordedBody = (limit: number): Stage => ({
  beginCall(call) {
    if (call.body.isOneShot) record(call, limit)
  },
  endCall(call, received) {
    if (call.body.isOneShot) endRecording(call, received !== undefined)
    return received
  },
  plan: ({ call: { body } }, plan) =>
    body instanceof Recording ? { ...plan, upload: body.replay(plan.signal) } : plan,
})
