import { stateOf } from '../../pipeline/feature-state.ts'
import type { HttpAttempt, Refusal, Report } from '../../pipeline/http-call.ts'
import type { Origin } from '../../pipeline/origin.ts'
import { type StoreSettings, sharedBy } from '../../pipeline/store.ts'
import type { Gate, Ticket } from '../../queue/gate.ts'
import { queueOf } from '../../queue/queue.ts'
import { type Bucket, LocalBucket } from './bucket.ts'
import type { BudgetSettings } from './options.ts'
import type { Patience } from './patience.ts'

export interface RouteBudget extends StoreSettings {
  budget: BudgetSettings
}

export const SPENT: Refusal = { refused: 'budget' }
/** Failed retries in a row that show a host to be down. */
const DOWN_AFTER = 12
/** With no retry out and no token for this long, no evidence is coming, and the clock alone decides. */
const IDLE = 1200

export class CallBudget {
  patience: Patience | undefined
}

/** One origin's bucket, and what its retries have shown. */
export class OriginBudget {
  /** The settings of the latest request, for the statistics. */
  latest: RouteBudget | undefined
  /** When the origin last gave a healthy answer. */
  servedAt: number = -Infinity
  waiting = 0
  readonly #origin: Origin
  #local: LocalBucket
  #gates: Map<string, Gate> | undefined
  #failuresInRow = 0
  /** When the newest two failures were sent. */
  #failedAt: [number, number] = [-Infinity, -Infinity]
  #failureTime = 0
  #failures = 0
  #inFlight = 0

  constructor(origin: Origin) {
    this.#origin = origin
    this.#local = new LocalBucket(origin)
  }

  reset(): void {
    this.#local = new LocalBucket(this.#origin)
    this.#failuresInRow = 0
    this.#wake()
  }

  bucket(route: RouteBudget): Bucket {
    this.latest = route
    return sharedBy<Bucket>(route.store, this.#local)
  }

  earn(route: RouteBudget, tokens: number): void {
    this.bucket(route).earn(route.budget, tokens)
    if (this.waiting) this.#wake()
  }

  /** Whether the host turned a request away while it served others, during the wait that it asked for or a second. */
  isRationing(wait = 0): boolean {
    return this.servedAt >= this.#origin.now() - Math.max(wait, 1000)
  }

  observe(route: RouteBudget, { health, sentAt }: Report): void {
    this.latest = route
    if (health === 'healthy') {
      if (this.#failures) this.servedAt = this.#origin.now()
      if (sentAt >= this.#failedAt[1]) this.#failuresInRow = 0
      this.earn(route, route.budget.perSuccess)
    } else if (health === 'sick')
      this.#failureTime += (this.#origin.now() - sentAt - this.#failureTime) / Math.min(++this.#failures, 256)
  }

  /** One for each size of budget, so that a path with a small one does not hold up the others. */
  gate(route: RouteBudget): Gate {
    const key = `${route.budget.capacity} ${route.budget.perSecond}`
    this.#gates ??= new Map()
    const gate = this.#gates.get(key) ?? this.#newGate(route)
    this.#gates.set(key, gate)
    return gate
  }

  #newGate(route: RouteBudget): Gate {
    let hasToken = false
    const claimant = { length: 0, failingAt: -Infinity, workingAt: -Infinity, serve: () => this.#wake() }
    return {
      kind: 'budget',
      isAskedLast: true,
      expiry: SPENT,
      joined: () => {
        claimant.length = ++this.waiting
      },
      left: () => {
        claimant.length = --this.waiting
      },
      wait: (attempt) => {
        claimant.length ||= 1
        const wait = hasToken ? 0 : this.bucket(route).take(route.budget, claimant)
        hasToken = !wait
        if (!wait) return 0
        const due = this.#dueOf(attempt)
        if (this.#failuresInRow >= DOWN_AFTER && due < this.#failedAt[1]) return SPENT
        if (wait < IDLE || wait === Infinity || this.#inFlight) return wait
        const left = due - this.#origin.now()
        return left > 0 ? Math.min(left, wait) : SPENT
      },
      take: () => {
        hasToken = false
        return this.#ticket(route)
      },
    }
  }

  #dueOf({ call }: HttpAttempt): number {
    const { due, failuresAhead } = stateOf(call, CallBudget).patience as Patience
    return due + failuresAhead * this.#failureTime
  }

  #ticket(route: RouteBudget): Ticket {
    this.#inFlight++
    const { perRecovery, perSuccess } = route.budget
    return {
      giveBack: () => {
        this.#inFlight--
        this.earn(route, 1)
      },
      answered: () => void this.#inFlight--,
      judged: ({ health, judgment, sentAt }) => {
        if (health === 'healthy') this.earn(route, perRecovery - perSuccess)
        else if (judgment?.rateLimit && this.isRationing(judgment.asked?.[0])) this.earn(route, 1)
        else if (health === 'sick') {
          const [newest, second] = this.#failedAt
          this.#failedAt = [Math.max(newest, sentAt), Math.max(second, Math.min(newest, sentAt))]
          this.#failuresInRow++
          this.#wake()
        }
      },
    }
  }

  #wake(): void {
    queueOf(this.#origin)?.wake(...(this.#gates?.values() ?? []))
  }
}
