import { onAbort } from '@mulligan/core/internal'
import axios from 'axios'
import type { Config } from '../client.ts'

/** axios's two ways to cancel, as the one signal that the engine takes. */
export interface Cancellation {
  readonly signal: AbortSignal | undefined
  /** Present if the signal is a stand-in, which listens to the caller's until this is called. */
  readonly release?: () => void
}

/** A signal that cannot be listened to stays in every attempt's config, for the adapter to refuse. */
export const isBadSignal = (signal: Config['signal']): boolean =>
  !!signal && typeof signal.addEventListener !== 'function'

export function cancellationOf(config: Config): Cancellation {
  const signal = isBadSignal(config.signal) ? undefined : config.signal
  const cancelToken = config.cancelToken?.subscribe ? config.cancelToken : undefined
  if (!cancelToken && (!signal || signal instanceof AbortSignal)) return { signal: signal || undefined }

  const controller = new AbortController()
  const cancel = (reason: unknown): void => controller.abort(reason)
  // axios also takes look-alikes of a signal, which may have no `reason`.
  const abort = (): void => cancel((signal as AbortSignal).reason ?? new axios.CanceledError())
  let stop: (() => void) | undefined
  if (signal?.aborted) abort()
  else if (signal) stop = onAbort(signal as AbortSignal, abort)
  cancelToken?.subscribe(cancel)

  return {
    signal: controller.signal,
    release() {
      stop?.()
      // The token tells its listeners by index, and would skip or miss one if the list changed meanwhile.
      if (!cancelToken?.reason) cancelToken?.unsubscribe(cancel)
    },
  }
}

/** A token tells its listeners only a tick after it is cancelled, and the http adapter sends regardless. */
export function throwIfCancelled({ signal, cancelToken }: Config): void {
  cancelToken?.throwIfRequested()
  if (signal?.aborted) throw (signal as AbortSignal).reason
}
