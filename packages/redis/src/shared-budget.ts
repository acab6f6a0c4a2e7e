import { hostClock } from '@mulligan/core/internal'
import type { Bucket, BudgetSettings } from '@mulligan/http/internal'
import type { Holds } from './holds.ts'
import { startIdleTimer } from './idle-timer.ts'
import { BUDGET, JITTER } from './scripts.ts'

/** Earnings are sent in one command this many milliseconds after the first of them. */
const FLUSH = 250
/** While retries queue, an empty bucket is asked at least this often: another process may have refilled it. */
const POLL = 100
/** A granted token is kept this long for a retry that must also ask for a shared rate. */
const KEEP = 1000
/** Sizes of budget whose claims are remembered. */
const MAX_CLAIMS = 64

type Waiters = Parameters<Bucket['wait']>[1]

/** The dealings with Redis for one `capacity`. */
interface Claim {
  /** Tokens that Redis has granted, and no retry has taken yet. */
  granted: number
  askAt: number
  isAsking: boolean
  expiry?: NodeJS.Timeout
}

/** One origin's bucket in Redis. The local bucket follows along, ready to take over. */
export class SharedBudget implements Bucket {
  readonly fleet: { downAt: number; servedAt: number } = { downAt: -Infinity, servedAt: -Infinity }
  readonly clock: Bucket['clock']
  readonly #holds: Holds
  readonly #key: string
  readonly #local: Bucket
  readonly #claims = new Map<number, Claim>()
  /** Not yet sent. It can be negative. */
  #earned = 0
  /** Whether answers earned any of that, and it is not only unused grants. */
  #wasServed = false
  #spent = 0
  #seenAt = 0
  #flush: NodeJS.Timeout | undefined

  constructor(holds: Holds, key: string, local: Bucket) {
    this.#holds = holds
    this.#key = key
    this.#local = local
    this.clock = local.clock
  }

  wait(budget: BudgetSettings, waiters: Waiters): number {
    if (!this.#holds.link.up) return this.#local.wait(budget, waiters)
    const claims = this.#claims
    const claim = claims.get(budget.capacity) ?? { granted: 0, askAt: 0, isAsking: false }
    if (!claims.has(budget.capacity) && claims.size >= MAX_CLAIMS)
      for (const [capacity, each] of claims) if (!each.granted && !each.isAsking) claims.delete(capacity)
    claims.set(budget.capacity, claim)
    if (claim.granted) return 0
    const wait = claim.askAt - hostClock()
    if (claim.isAsking) return Infinity
    if (wait > 0 && this.#earned <= 0) return wait
    void this.#ask(budget, waiters, claim)
    return Infinity
  }

  take(budget: BudgetSettings): void {
    const claim = this.#claims.get(budget.capacity)
    if (claim?.granted) claim.granted--
    this.#local.take(budget)
  }

  earn(budget: BudgetSettings, tokens: number): void {
    this.#local.earn(budget, tokens)
    if (!this.#holds.link.up) return
    this.#wasServed ||= tokens > 0
    this.#add(budget, tokens)
  }

  /** By the last level seen, since a hedge cannot wait for Redis. */
  tokens(budget: BudgetSettings): number {
    if (!this.#holds.link.up) return this.#local.tokens(budget)
    const trickled = ((hostClock() - this.#seenAt) * budget.perSecond) / 1000
    return budget.capacity - Math.max(0, Math.max(0, this.#spent - trickled) - this.#earned)
  }

  reset(): void {
    this.#local.reset()
    this.#spent = this.#earned = 0
    this.#holds.reset(this.clock.key)
  }

  #add(budget: BudgetSettings, tokens: number): void {
    if (!tokens) return
    this.#earned += tokens
    this.#flush ??= startIdleTimer(() => {
      this.#flush = undefined
      if (this.#earned) void this.#exchange(budget, 0, -Infinity)
    }, FLUSH)
  }

  async #ask(budget: BudgetSettings, waiters: Waiters, claim: Claim): Promise<void> {
    const keepOnly = (count: number): void => {
      this.#add(budget, Math.max(0, claim.granted - count))
      claim.granted = Math.min(claim.granted, count)
    }
    clearTimeout(claim.expiry)
    claim.isAsking = true
    claim.granted = await this.#exchange(budget, Math.max(1, waiters.waiting), waiters.downAt)
    claim.isAsking = false
    const refill = ((this.#spent + 1 - budget.capacity) * 1000) / budget.perSecond
    claim.askAt = hostClock() + (refill > 0 ? Math.min(POLL, refill + JITTER * (2 * Math.random() - 1)) : 0)
    waiters.wake()
    // What is left was meant for calls that have ended, or that now wait for something else.
    keepOnly(Math.min(1, waiters.waiting))
    if (claim.granted) claim.expiry = startIdleTimer(() => keepOnly(0), KEEP)
  }

  /** Sends the earnings and what retries have shown, and gives the tokens granted. */
  async #exchange({ capacity, perSecond }: BudgetSettings, wanted: number, downAt: number): Promise<number> {
    const { clock } = this
    const downAge = downAt > -Infinity ? Math.max(0, Math.round(clock.now() - downAt)) : -1
    const values = [capacity, perSecond, this.#earned, wanted, downAge, this.#wasServed ? 0 : -1]
    this.#earned = 0
    this.#wasServed = false
    const reply = await this.#holds.link.run(BUDGET, this.#key, values)
    if (!reply) return 0
    const timeOf = (age: unknown): number => (Number(age) < 0 ? -Infinity : clock.now() - Number(age))
    this.#spent = Number(reply[1]) / 1000
    this.#seenAt = hostClock()
    this.fleet.downAt = timeOf(reply[2])
    this.fleet.servedAt = timeOf(reply[3])
    return Number(reply[0])
  }
}
