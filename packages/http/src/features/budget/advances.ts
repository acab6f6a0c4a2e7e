import type { SentRetry } from './failure-streak.ts'
import type { BudgetAndStore } from './options.ts'

/** A retry that has its token. */
export interface Spending extends SentRetry {
  readonly settings: BudgetAndStore
  /** What it has been paid before its answer. */
  advance: number
}

/** Rule 3: a retry that has outlasted the time that failures take is paid at once, and pays back if it fails. */
export class Advances {
  /** Retries that have been sent, and neither answered nor paid, oldest first. */
  readonly unpaid: Set<Spending> = new Set()
  /** Advances that the bucket had no tokens to return. Later advances repay them, so that the trickle goes on probing. */
  #debt = 0

  /** Gives the tokens to add to the bucket. */
  pay(spending: Spending): number {
    this.unpaid.delete(spending)
    spending.advance = spending.settings.budget.perRecovery
    const repaid = Math.min(this.#debt, spending.advance)
    this.#debt -= repaid
    return spending.advance - repaid
  }

  /** Gives the tokens to add, or to take from the `tokens` that there are, once it is known what a retry has earned. */
  settle({ advance }: Spending, earned: number, tokens: number): number {
    const due = earned - advance
    const paid = Math.max(due, -Math.max(0, tokens))
    this.#debt = earned ? 0 : this.#debt + paid - due
    return paid
  }

  reset(): void {
    this.#debt = 0
  }
}
