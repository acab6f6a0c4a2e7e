import type { Duration } from '@mulligan/core'
import { startTimer, timeLimit, yieldToEventLoop } from '@mulligan/core/internal'
import type { ByteSource } from '../../message/byte-source.ts'
import { Received } from '../../message/received.ts'
import type { Feature, Stage } from '../../pipeline/stage.ts'
import { IdleTimeoutError } from './idle-timeout-error.ts'

export interface IdleTimeoutOption {
  /**
   * The longest silence while a response body is being read. It fails the attempt or the read with
   * `IdleTimeoutError`; with `resume` the download continues. Time that the reader takes does not count.
   * @default none
   * @example { idleTimeout: '30s' }
   */
  idleTimeout?: Duration | undefined
}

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

const stageFor = (ms: number): Stage => ({
  plan: (_, plan) => ({ ...plan, resumable: true }),
  async aroundSend(attempt, next, plan) {
    const received = await next(attempt, plan)
    const body = received.open()
    return body ? new Received(received.outcome, watched(body, ms)) : received
  },
})

export const idleTimeout: Feature<{ idleTimeout?: number | undefined }> = {
  name: 'idleTimeout',
  defaults: { idleTimeout: undefined },
  parsers: { idleTimeout: timeLimit },
  stage: ({ idleTimeout = Infinity }) => (idleTimeout < Infinity ? stageFor(idleTimeout) : undefined),
}
