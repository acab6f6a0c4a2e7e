import type { Origin } from '../../pipeline/origin.ts'
import type { Shareable } from '../../pipeline/store.ts'
import type { BudgetSettings } from './options.ts'

/** Retries that wait for tokens. Times are on the origin's clock. */
export interface Claimant {
  readonly length: number
  /** While its retries show the host to be failing, when the newest of them was sent. */
  readonly failingAt: number
  /** When they last showed it to be working. */
  readonly workingAt: number
  serve(): void
}

/** The latest of those times from any process that shares the bucket, and when any of them last took a token. */
export interface FleetNews {
  failingAt: number
  workingAt: number
  takenAt: number
}

/** One origin's tokens. A store can stand in for the local bucket. */
export interface Bucket {
  /**
   * Takes a token and returns 0, or returns the milliseconds until it is worth asking again. `Infinity` promises
   * a call to `claimant.serve`. With no claimant, the caller will not wait.
   */
  take(budget: BudgetSettings, claimant?: Claimant): number
  earn(budget: BudgetSettings, tokens: number): void
  /** Tokens taken and not yet made good. */
  spent(budget: BudgetSettings): number
  /** The origin's. */
  readonly clock: Origin
  readonly news?: FleetNews | undefined
}

export class LocalBucket implements Bucket, Shareable {
  readonly feature = 'budget'
  readonly origin: string
  readonly clock: Origin
  // Counting what is spent lets a healthy origin stay at 0 without a clock, whatever the capacity of each path.
  #spent = 0
  #at = 0

  constructor(origin: Origin) {
    this.origin = origin.key
    this.clock = origin
  }

  take(budget: BudgetSettings): number {
    const lack = this.spent(budget) + 1 - budget.capacity
    // Fractions such as 0.2 do not add up exactly.
    if (lack > 1e-6) return (lack * 1000) / budget.perSecond
    this.#spent++
    return 0
  }

  earn(_: BudgetSettings, tokens: number): void {
    if (this.#spent) this.#spent = Math.max(0, this.#spent - tokens)
  }

  spent(budget: BudgetSettings): number {
    const now = this.clock.now()
    this.earn(budget, (Math.max(0, now - this.#at) * budget.perSecond) / 1000)
    this.#at = now
    return this.#spent
  }
}
