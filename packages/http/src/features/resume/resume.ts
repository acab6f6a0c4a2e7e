import { flag } from '@mulligan/core/internal'
import { Received } from '../../message/received.ts'
import type { HttpAttempt, HttpCall } from '../../pipeline/http-call.ts'
import type { Feature, Stage } from '../../pipeline/stage.ts'
import { requestRange } from './range-call.ts'
import { explained, obstacleIn } from './refusal.ts'
import { resumable } from './resumable-body.ts'

export interface ResumeOption {
  /**
   * Continues a GET body that broke off, if the server has a strong validator and answers `Range` exactly.
   * @default false
   * @example { resume: true }
   */
  resume?: boolean | undefined
}

const isDownload = ({ request, body }: HttpCall): boolean =>
  request.method === 'GET' && !body.isOneShot && !request.headers().range

/** The same answer, with a body that is continued when it breaks off, if it safely can be. */
function continued(call: HttpCall, first: Received, within?: HttpAttempt): Received {
  const obstacle = first.outcome.reply?.status === 200 && obstacleIn(first.headers)
  if (obstacle) {
    const source = first.open()
    return source ? new Received(first.outcome, explained(source, obstacle)) : first
  }
  let controller: AbortController | undefined
  const body = resumable(
    first,
    () => call.request.url(),
    (error, stalls, headers) => {
      // The range needs a permit of its own, which the broken request must not go on holding.
      within?.reportEarly?.(first)
      controller ??= call.followSignals(within?.controller?.signal)
      return requestRange(call, { headers, signal: controller.signal, error, stalls })
    },
    () => controller?.abort(),
  )
  return body ? new Received(first.outcome, body) : first
}

/** A client that streams gets the continued body as it is handed over. For one that gathers, it is part of the attempt. */
const stage: Stage = {
  endCall: (call, received) =>
    received && isDownload(call) && !call.exchange.gather ? continued(call, received) : received,
  plan: ({ call }, plan) => (isDownload(call) ? { ...plan, resumable: true } : plan),
  async aroundSend(attempt, next, plan) {
    const { call } = attempt
    const received = await next(attempt, plan)
    return isDownload(call) && call.exchange.gather ? continued(call, received, attempt) : received
  },
}

export const resume: Feature<{ resume: boolean }> = {
  name: 'resume',
  defaults: { resume: false },
  parsers: { resume: flag },
  stage: (settings) => (settings.resume ? stage : undefined),
}
