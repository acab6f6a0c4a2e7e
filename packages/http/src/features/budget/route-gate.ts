import { stateOf } from '../../pipeline/feature-state.ts'
import type { HttpAttempt, Refusal } from '../../pipeline/http-call.ts'
import type { Gate, Ticket } from '../../queue/gate.ts'
import { PriorityQueue, QueueItem } from '../../queue/priority-queue.ts'
import { FailureStreak } from './failure-streak.ts'
import type { BudgetAndStore } from './options.ts'

export const SPENT: Refusal = { refused: 'budget' }

/** A call's latest retry that needed a token. */
export class Retry extends QueueItem {
  attempt!: HttpAttempt
  settings!: BudgetAndStore
  /** Milliseconds that the call's remaining tries would take. */
  patience = 0
  /** When its last try would be sent with no budget, on the `BudgetClock`. */
  due = 0
}

/** What the gates of one origin share. */
export interface TokenSource {
  waiting: number
  wait(gate: RouteGate, settings: BudgetAndStore): number
  take(gate: RouteGate, retry: Retry): Ticket
}

/** Where the retries of one route wait for tokens. */
export class RouteGate implements Gate {
  readonly kind = 'budget'
  readonly isAskedLast = true
  readonly expiry: Refusal = SPENT
  readonly streak: FailureStreak = new FailureStreak()
  readonly retries: PriorityQueue<Retry> = new PriorityQueue<Retry>((a, b) => a.due < b.due)
  readonly #budget: TokenSource

  constructor(budget: TokenSource) {
    this.#budget = budget
  }

  joined({ call }: HttpAttempt): void {
    this.retries.add(stateOf(call, Retry))
    this.#budget.waiting++
  }

  left({ call }: HttpAttempt): void {
    this.retries.remove(stateOf(call, Retry))
    this.#budget.waiting--
  }

  wait({ call }: HttpAttempt): number {
    return this.#budget.wait(this, stateOf(call, Retry).settings)
  }

  take({ call }: HttpAttempt): Ticket {
    return this.#budget.take(this, stateOf(call, Retry))
  }
}
