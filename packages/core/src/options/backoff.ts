import type { Failure } from '../base/failure.ts'
import { warnOnce } from '../base/warn.ts'
import { type Duration, duration, timeLimit } from './duration.ts'
import { checked, either, numeric, type Parser, shape } from './parsers.ts'

/** Gives the wait after a failure, in milliseconds. It keeps no state, so calls can share it. */
export type Backoff = (failure: Pick<Failure, 'attempt'>) => number

/** What the engine tells a backoff beside the failure. A backoff called by hand does without. */
export interface BackoffStep {
  /** From 1. A rule with its own `tries` or `delay` counts its own steps. */
  count: number
  previous: number | undefined
  random: () => number
}

/** The shape of the waits that `exponential` gives. */
export interface ExponentialOptions {
  /**
   * The first wait.
   * @default 500
   * @example exponential({ base: '100ms' })
   */
  base?: Duration | undefined
  /**
   * What each wait is multiplied by.
   * @default 1.5
   * @example exponential({ factor: 2 })
   */
  factor?: number | undefined
  /**
   * A number spreads each wait over `1 ± jitter` of itself. `'full'` spreads it from zero up to itself.
   * `'decorrelated'` picks between `base` and three times the previous wait, and ignores `factor`.
   * @default 0.5
   * @example exponential({ jitter: 'full' })
   */
  jitter?: number | 'full' | 'decorrelated' | undefined
  /**
   * The longest wait, before jitter.
   * @default '60s'
   * @example exponential({ max: '10s' })
   */
  max?: Duration | undefined
}

/** Marks a built-in backoff, which is pure and so can be asked ahead. Registered, for other copies of the library. */
export const PURE: unique symbol = Symbol.for('mulligan.pure')

function backoff(wait: (step: BackoffStep) => number): Backoff {
  const delay: Backoff = (failure, step?: BackoffStep) =>
    Math.min(
      // `Array.prototype.map` passes an index here.
      wait(step?.random ? step : { count: failure.attempt, previous: undefined, random: Math.random }),
      Number.MAX_SAFE_INTEGER,
    )
  return Object.defineProperty(delay, PURE, { value: true })
}

type Jitter = NonNullable<ExponentialOptions['jitter']>

export const spread: Parser<number> = numeric(
  (n) => n >= 0 && n <= 1,
  "use a number from 0 to 1, 'full' or 'decorrelated'",
)

export const growth: Parser<number> = numeric((n) => n >= 1 && n < Infinity, 'use a number of at least 1')

export const exponentialOptions: Parser<{ base?: number; factor?: number; jitter?: Jitter; max?: number }> =
  shape({
    base: duration,
    factor: growth,
    max: timeLimit,
    jitter: either<Jitter>({ values: ['full', 'decorrelated'], otherwise: spread }),
  })

/**
 * Waits `min(base * factor^(n-1), max)`, with jitter.
 *
 * @example
 * retry(work, { delay: exponential({ base: '100ms', factor: 2, jitter: 'full' }) })
 */
export function exponential(options: ExponentialOptions = {}): Backoff {
  const {
    base = 500,
    factor = 1.5,
    jitter = 0.5,
    max = 60_000,
  } = checked(exponentialOptions, options, 'exponential')
  if (base > max && options.max === undefined)
    warnOnce(`a backoff's base of ${base} ms is cut to 60 s; raise its max too`)
  return backoff(({ count, previous = base, random }) => {
    if (jitter === 'decorrelated') return Math.min(base + random() * Math.max(previous * 3 - base, 0), max)
    // Both guards keep 0 * Infinity out of an endless call.
    const wait = base && Math.min(base * factor ** (count - 1), max, Number.MAX_SAFE_INTEGER)
    return wait * (jitter === 'full' ? random() : 1 + jitter * (2 * random() - 1))
  })
}

/**
 * Waits `step`, then twice that, then three times, and so on.
 *
 * @example
 * retry(work, { delay: linear('1.5s') })
 */
export function linear(step: Duration): Backoff {
  const ms = checked(duration, step, 'linear(step)')
  return backoff(({ count }) => ms * count)
}

/**
 * Waits a uniformly random time from `min` to `max`.
 *
 * @example
 * retry(work, { delay: between(0, '100ms') })
 */
export function between(min: Duration, max: Duration): Backoff {
  const range: Parser<[number, number]> = (_, at) => {
    const from = duration(min, at.at('min')) ?? 0
    const to = duration(max, at.at('max')) ?? from
    return to < from ? at.at('max').refuse(max, 'use a duration of at least min') : [from, to]
  }
  const [low, high] = checked(range, undefined, 'between')
  return backoff(({ random }) => low + random() * (high - low))
}
