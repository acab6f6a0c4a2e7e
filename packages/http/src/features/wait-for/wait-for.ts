import { callback, checked, either, ignore } from '@mulligan/core/internal'
import type { HeldBody } from '../../message/held-body.ts'
import { EVENT_STREAM, type Holding, type Preview, previewOf } from '../../message/preview.ts'
import { Received } from '../../message/received.ts'
import { byteSize, yesOrNo } from '../../pipeline/option-parsers.ts'
import type { Feature, Stage } from '../../pipeline/stage.ts'
import { firstEvent, type StreamEvent } from './first-event.ts'

export interface WaitForOption {
  /**
   * When the attempt ends and the response is handed over: at its headers; once the body is whole; or at the first
   * whole event of an event stream, or the first bytes of any other body. Until then a cut or a stall is a failure
   * like any other, `timeout` and `deadline` apply, and matchers see what was held. A function waits for the first
   * event for which it is true, and matchers see the stream up to that event.
   * @default 'headers'
   * @example { waitFor: 'body', timeout: '10s' }
   * @example { waitFor: ({ type }) => type !== 'response.created' }
   */
  waitFor?: 'headers' | 'body' | 'first-event' | ((event: StreamEvent) => boolean) | undefined
  /**
   * The most of a response that `waitFor` or a `json` matcher holds. A longer body is handed over as a stream.
   * @default '8 MiB'
   * @example { waitFor: 'body', bufferLimit: '32 MiB' }
   */
  bufferLimit?: number | string | undefined
}

function hold(received: Received, body: HeldBody, holding: Holding): Promise<void> {
  const { waitFor, bufferLimit } = holding
  if (waitFor === 'body') return body.fill(bufferLimit + 1)
  const preview = previewOf(received, holding) as Preview
  const decoded = preview.decoded as HeldBody
  if (!EVENT_STREAM.test(received.headers['content-type'] ?? '')) return decoded.fill(1)
  const isFunction = typeof waitFor === 'function'
  const endIn = firstEvent(
    (event) => !isFunction || checked(yesOrNo, waitFor(event as never), 'the result of waitFor'),
  )
  return decoded.fill(bufferLimit + 1, (chunk) => {
    const end = endIn(chunk)
    // Otherwise an error after the awaited event would be retried only if both came in one chunk.
    if (end && isFunction) preview.textLimit = end
    return Boolean(end)
  })
}

const stage: Stage = {
  async aroundSend(attempt, next, plan) {
    const { exchange, isContinuation, settings } = attempt.call
    const received = await next(attempt, plan)
    // A client that gathers waits for the whole body anyway.
    const body = !exchange.gather && !isContinuation && received.open()
    if (!body) return received

    // A transient status says more than a cut or a stall does: how long to wait, and whether a write was carried out.
    const { outcome } = received
    const isTransient = settings.statusCodes.has(outcome.reply?.status as number)
    if (isTransient)
      attempt.ifTimedOut = (error) =>
        new Received(outcome, { read: () => Promise.reject(error), cancel: ignore })

    // A client may not heed an abort once it has given its response.
    const signal = attempt.controller?.signal
    const discard = (): void => received.discard()
    const leave = attempt.stop.listen(discard)
    signal?.addEventListener('abort', discard)
    try {
      if (!signal?.aborted) await hold(received, body, settings)
    } catch (error) {
      // The user's function threw.
      discard()
      throw error
    } finally {
      signal?.removeEventListener('abort', discard)
      leave()
    }

    if (!body.failure || isTransient) return received
    discard()
    return new Received({ error: body.failure.error, redirected: outcome.redirected })
  },
}

export const waitFor: Feature<Partial<Holding>> = {
  name: 'waitFor',
  defaults: { waitFor: undefined },
  parsers: {
    waitFor: either<Holding['waitFor']>({
      values: ['headers', 'body', 'first-event'],
      function: callback,
      otherwise: "use 'headers', 'body' or 'first-event', or a function that is given each event",
    }),
    bufferLimit: byteSize,
  },
  stage: ({ waitFor = 'headers' }) => (waitFor === 'headers' ? undefined : stage),
}
