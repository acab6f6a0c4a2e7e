import type { Parser } from '@mulligan/core/internal'
import { amount, atLeastOne, perSecond, switchOrFields } from '../../pipeline/option-parsers.ts'
import type { StoreSettings } from '../../pipeline/store.ts'

/**
 * Each origin's bucket of tokens. A retry or a hedge takes one; a retry that finds none queues for it.
 *
 * @example
 * createPolicy({ hosts: { 'small.example': { budget: { capacity: 10, perSecond: 1 } } } })
 */
export interface BudgetOptions {
  /**
   * Tokens in a full bucket: the burst of retries that never queues.
   * @default 100
   * @example { budget: { capacity: 20 } }
   */
  capacity?: number | undefined
  /**
   * Tokens that trickle in each second: the most retries a second that a dead host sees.
   * @default 5
   * @example { budget: { perSecond: 1 } }
   */
  perSecond?: number | undefined
  /**
   * Tokens earned by a healthy first attempt.
   * @default 0.2
   * @example { budget: { perSuccess: 0.1 } }
   */
  perSuccess?: number | undefined
  /**
   * Tokens earned by a healthy retry, up to `capacity`. Above 1, a queue drains ever faster, and a long run of slow
   * answers earns its square or cube.
   * @default 2
   * @example { budget: { perRecovery: 1 } }
   */
  perRecovery?: number | undefined
}

export interface BudgetOption {
  /**
   * Each origin's allowance of retries. A retry that finds it spent queues until the host recovers.
   * @default true
   * @example { budget: { capacity: 20 } }
   */
  budget?: boolean | BudgetOptions | undefined
}

export type BudgetSettings = Record<keyof BudgetOptions, number>

export interface BudgetAndStore extends StoreSettings {
  budget: BudgetSettings
}

export const BUDGET: BudgetSettings = { capacity: 100, perSecond: 5, perSuccess: 0.2, perRecovery: 2 }

export const budgetParser: Parser<BudgetSettings | false> = switchOrFields(BUDGET, {
  capacity: atLeastOne,
  // With no trickle, an empty bucket could never probe its host.
  perSecond,
  perSuccess: amount,
  perRecovery: amount,
})
