import { startTimer, yieldToEventLoop } from '@mulligan/core/internal'
import type { ByteSource } from '../../message/byte-source.ts'
import { Received } from '../../message/received.ts'
import type { Stage } from '../../pipeline/stage.ts'
import { IdleTimeoutError } from './idle-timeout-error.ts'

/** The timer runs only during a read, so a reader that is slow or absent has none. */
function watched(body: ByteSource, ms: number): ByteSource {
  let stop: (() => void) | undefined
  return {
    read: () =>
      new Promise((resolve, reject) => {
        let isWaiting = true
        const cancel = startTimer(ms, async () => {
          // If the process was busy, timers run before the bytes that came meanwhile are seen.
          await yieldToEventLoop()
          if (!isWaiting) return
          const error = new IdleTimeoutError(ms)
          reject(error)
          body.cancel(error)
        })
        stop = () => {
          isWaiting = false
          cancel()
        }
        body.read().finally(stop).then(resolve, reject)
      }),
    cancel(reason) {
      stop?.()
      body.cancel(reason)
    },
  }
}

export const responseStage = (ms: number): Required<Pick<Stage, 'plan' | 'aroundSend'>> => ({
  plan: (_, plan) => ({ ...plan, resumable: true }),
  async aroundSend(attempt, next, plan) {
    const received = await next(attempt, plan)
    const body = received.open()
    return body ? new Received(received.outcome, watched(body, ms)) : received
  },
})
