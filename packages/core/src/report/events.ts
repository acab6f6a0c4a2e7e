import type { Reason } from '../base/failure.ts'
import { shared, stack } from '../base/shared.ts'
import { callback, checked } from '../options/parsers.ts'
import type { AttemptRecord } from './history.ts'

interface OfCall {
  /** The same for all events of one call. */
  call: number
  /** Present for an HTTP call. The URL has lost its userinfo and query. */
  request?: { method: string; url: string }
}

export type CallEvent =
  | { type: 'attempt' | 'hedge' | 'resume'; attempt: number; why: string }
  | { type: 'wait'; limit: 'rateLimit' | 'concurrency'; attempt: number; why: string }
  | (AttemptRecord & { type: 'retry'; delay: number })
  | (AttemptRecord & { type: 'give-up'; reason: Reason; retryAt?: number })
  | { type: 'settled'; ok: boolean; attempts: number; elapsed: number; status?: number; why: string }

/**
 * What `subscribe` reports. Every event is plain data that is safe to log, and says `why` in plain words.
 * Later releases may add types and fields.
 */
export type RetryEvent =
  | (CallEvent & OfCall)
  | { type: 'breaker'; origin: string; state: 'open' | 'half-open' | 'closed'; why: string }
  | { type: 'store'; state: 'down' | 'up'; why: string }

export const ignore = (): void => {}

export function emit(event: RetryEvent): void {
  for (const { listener } of shared.listeners) {
    // Watching a call must not change it, so a listener's throw or rejection goes nowhere.
    try {
      const result = listener(event as never)
      if (result) Promise.resolve(result).catch(ignore)
    } catch {}
  }
}

/**
 * Reports the events of every call in the process, until the returned function is called. A listener that
 * throws harms no call.
 *
 * @example
 * const stop = subscribe((event) => event.type === 'retry' && console.warn(event.why))
 */
export function subscribe(listener: (event: RetryEvent) => unknown): () => void {
  return stack('listeners', { listener: checked<typeof listener>(callback, listener, 'listener') })
}
