import type { Duration } from '@mulligan/core'
import { type Parser, timeLimit } from '@mulligan/core/internal'
import { atLeastOne, share, switchOrFields } from '../../pipeline/option-parsers.ts'

/**
 * When calls to an origin fail fast with `CircuitOpenError`.
 *
 * @example
 * createPolicy({ breaker: { failureRate: 0.8, openFor: '30s' } })
 */
export interface BreakerOptions {
  /**
   * The share of attempts in the window, above 0 and up to 1, that must fail to open it.
   * @default 0.5
   * @example { breaker: { failureRate: 0.8 } }
   */
  failureRate?: number | undefined
  /**
   * It stays closed with fewer attempts than this in the window.
   * @default 20
   * @example { breaker: { minCalls: 5 } }
   */
  minCalls?: number | undefined
  /**
   * How far back attempts count.
   * @default '10s'
   * @example { breaker: { window: '1m' } }
   */
  window?: Duration | undefined
  /**
   * How long calls are refused before one is let through as a probe.
   * @default '10s'
   * @example { breaker: { openFor: '30s' } }
   */
  openFor?: Duration | undefined
  /**
   * Calls wait this long for an open breaker to close, in place of being refused. The breaker then also opens on
   * `minCalls` failures in a row.
   * @default none
   * @example { breaker: { wait: '10m' } }
   */
  wait?: Duration | undefined
}

export interface BreakerOption {
  /**
   * Fails fast with `CircuitOpenError` while an origin is failing, and probes it with one call.
   * @default false
   * @example { breaker: { openFor: '30s' } }
   */
  breaker?: boolean | BreakerOptions | undefined
}

export type BreakerSettings = Record<Exclude<keyof BreakerOptions, 'wait'>, number> & { wait?: number }

const BREAKER: BreakerSettings = { failureRate: 0.5, minCalls: 20, window: 10_000, openFor: 10_000 }

export const breakerParser: Parser<BreakerSettings | false> = switchOrFields(BREAKER, {
  failureRate: share,
  minCalls: atLeastOne,
  window: timeLimit,
  openFor: timeLimit,
  wait: timeLimit,
})
