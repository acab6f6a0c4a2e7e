import type { BreakerState } from '../features/breaker/circuit.ts'
import type { Origin } from '../pipeline/origin.ts'
import { FEATURES } from './features.ts'

/** What this process has seen of one origin. */
export interface OriginStats {
  /** First attempts. */
  calls: number
  retries: number
  hedges: number
  /** Attempts that met a transient failure. */
  failures: number
  /** Calls that ended on a transient failure. */
  gaveUp: number
  /** Attempts that the budget, a cooldown, the breaker or a limit kept from being sent. */
  refused: number
  /** Requests now under way, and calls now in the wait before a retry. */
  inFlight: number
  backingOff: number
  /** Retries now waiting for a token. */
  queued: number
  /** Calls now held by a cooldown. */
  held: number
  /** Calls now waiting for a turn under `rateLimit`, and for a slot under `concurrency`. */
  waitingForRate: number
  waitingForSlot: number
  /** Tokens left in the budget; `undefined` while it is off. */
  tokens: number | undefined
  /** Milliseconds until the last cooldown ends. */
  cooldown: number
  breaker: BreakerState
  /** Milliseconds, once hedging has timed enough answers. */
  p95: number | undefined
}

export function statsOf(origin: Origin): OriginStats {
  const { calls, retries, hedges, failures, gaveUp, refused, inFlight, backingOff } = origin
  const ofFeatures = FEATURES.map((feature) => feature.stats?.(origin))
  return Object.assign(
    { calls, retries, hedges, failures, gaveUp, refused, inFlight, backingOff },
    ...ofFeatures,
  )
}
