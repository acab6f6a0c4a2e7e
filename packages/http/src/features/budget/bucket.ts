import type { Origin } from '../../pipeline/origin.ts'
import type { Shareable } from '../../pipeline/store.ts'
import type { BudgetSettings } from './options.ts'

/** What retries have shown of a host. Times are on the origin's clock. */
export interface Findings {
  /** The host was down when a retry was sent at this time. */
  readonly downAt: number
  /** When it last gave a healthy answer. */
  readonly servedAt: number
}

/** The retries that wait for an origin's tokens. */
export interface TokenWaiters extends Pick<Findings, 'downAt'> {
  readonly waiting: number
  wake(): void
}

/** One origin's tokens. A store can stand in for the local bucket. */
export interface Bucket {
  /** 0 if a token can be taken, or the milliseconds until it is worth asking again. `Infinity` promises a `wake`. */
  wait(budget: BudgetSettings, waiters: TokenWaiters): number
  take(budget: BudgetSettings): void
  /** A negative count takes earnings back. */
  earn(budget: BudgetSettings, tokens: number): void
  /** How many there are. */
  tokens(budget: BudgetSettings): number
  reset(): void
  /** The origin's. */
  readonly clock: Origin
  /** The latest from all the processes that share the bucket. */
  readonly fleet?: Findings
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

  wait(budget: BudgetSettings): number {
    return (Math.max(0, 1 - this.tokens(budget)) * 1000) / budget.perSecond
  }

  take(budget: BudgetSettings): void {
    this.earn(budget, -1)
  }

  earn(budget: BudgetSettings, tokens: number): void {
    if (tokens < 0) this.tokens(budget)
    this.#spent = Math.max(0, this.#spent - tokens)
  }

  tokens(budget: BudgetSettings): number {
    const now = this.clock.now()
    this.earn(budget, (Math.max(0, now - this.#at) * budget.perSecond) / 1000)
    this.#at = now
    // Fractions such as 0.2 do not add up exactly.
    return budget.capacity - this.#spent + 1e-9
  }

  reset(): void {
    this.#spent = 0
  }
}
