import { ignore, startTimer } from '@mulligan/core/internal'
import { abortTimedOut } from '../../message/http2-connections.ts'
import { FOR_BROWSER } from '../../message/platform.ts'
import { Received } from '../../message/received.ts'
import type { Send } from '../../pipeline/stage.ts'
import { IdleTimeoutError } from './idle-timeout-error.ts'
import { UploadPosition } from './upload-position.ts'

/** An upload has stalled when this many looks in a row find it unmoved. A process that was busy or asleep misses looks. */
const LOOKS = 4

/** Calls `onStall` once the upload has not moved for `ms`, or up to a quarter more. Gives a function that stops it. */
function watch(upload: UploadPosition, ms: number, onStall: () => void): () => void {
  let last: string | undefined
  let unmoved = 0
  const look = (): void => {
    const position = upload.position()
    unmoved = position && position === last ? unmoved + 1 : 0
    last = position
    if (unmoved < LOOKS) cancel = startTimer(ms / LOOKS, look)
    else onStall()
  }
  let cancel = startTimer(ms / LOOKS, look)
  return () => cancel()
}

/** Ends an attempt whose request body stalls, as its `timeout` would. */
export const sendUntilStalled =
  (next: Send, ms: number): Send =>
  (attempt, plan) => {
    const { exchange } = attempt.call
    if (exchange.method === 'GET' || exchange.method === 'HEAD') return next(attempt, plan)
    const signal = attempt.signal()
    const progress = new UploadPosition(exchange.method)
    const watched = { ...plan, signal, progress, upload: plan.upload && progress.track(plan.upload) }
    const sending = progress.during(() => next(attempt, watched))
    let stop = ignore
    const stalled = new Promise<Received>((resolve) => {
      stop = watch(progress, ms, () => {
        const error = new IdleTimeoutError(ms, 'upload')
        resolve(new Received({ error, redirected: exchange.wasRedirected?.() || undefined }))
        sending.then((late) => late.discard(), ignore)
        if (FOR_BROWSER) attempt.controller?.abort(error)
        else abortTimedOut(attempt.controller, error)
      })
    })
    // A client may ignore the abort, and never settle.
    signal.addEventListener('abort', stop)
    return Promise.race([stalled, sending]).finally(() => {
      stop()
      signal.removeEventListener('abort', stop)
    })
  }
