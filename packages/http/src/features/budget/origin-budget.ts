// One origin's bucket of tokens, and the five rules for its retries, numbered as in docs/protecting-hosts.md.

import type { FailedRequest } from '../../pipeline/failed-request.ts'
import { findState, stateOf } from '../../pipeline/feature-state.ts'
import type { HttpAttempt, Report } from '../../pipeline/http-call.ts'
import type { Origin } from '../../pipeline/origin.ts'
import { sharedBy } from '../../pipeline/store.ts'
import type { Ticket } from '../../queue/gate.ts'
import { blockerOf } from '../../queue/lanes.ts'
import { queueOf } from '../../queue/queue.ts'
import { type Bucket, LocalBucket, type TokenWaiters } from './bucket.ts'
import { FailureStreak, type SentRetry } from './failure-streak.ts'
import { FailureTimes } from './failure-times.ts'
import type { BudgetRoute, BudgetSettings } from './options.ts'
import { patienceOf } from './patience.ts'
import { Retry, RouteGate, routeOf, SPENT, type TokenSource } from './route-gate.ts'

/** Routes that are told apart at one origin. Further ones share a gate. */
const MAX_ROUTES = 32
/** Tokens that trickle in at a failing host during one failure and the wait that it asks for. */
const PROBES = 5
/** A token that is more milliseconds away than this is not waited for past a call's time. */
const FAR_TOKEN = 1200
/** Failures are forgotten after this many milliseconds without one. */
const FORGET_AFTER = 60_000

/** A retry that has its token. */
interface Spending extends SentRetry {
  readonly gate: RouteGate
  readonly settings: BudgetRoute
  /** What it has been paid before its answer. */
  advance: number
}

export class OriginBudget implements TokenWaiters, TokenSource {
  /** The settings of the latest request, for the statistics. */
  latest: BudgetRoute | undefined
  waiting = 0
  servedAt: number = -Infinity
  readonly #origin: Origin
  readonly #local: LocalBucket
  #gates: Map<string, RouteGate> | undefined
  /** Retries that have been sent, and neither answered nor paid, oldest first. */
  #unpaid: Set<Spending> | undefined
  /** Retries that have a token, and wait for a hook or another gate. */
  #unsent = 0
  /** Advances that the bucket had no tokens to return. Later advances repay them, so that the trickle goes on probing. */
  #debt = 0
  #streak = new FailureStreak()
  #failures = new FailureTimes()
  #failedAt = -Infinity
  #quickestAnswer = Infinity
  /** When a failing route last got a token. */
  #probedAt = -Infinity
  /** Milliseconds for which retries have waited, but not for the budget. */
  #otherWaits = 0
  /** When the queue asks again, unless some other gate is closed. */
  #askBy = 0

  constructor(origin: Origin) {
    this.#origin = origin
    this.#local = new LocalBucket(origin)
  }

  get downAt(): number {
    return this.#streak.downAt
  }

  reset(): void {
    if (this.latest) this.#bucket(this.latest).reset()
    this.#failures = new FailureTimes()
    this.#debt = 0
    this.#streak.reset()
    for (const { streak } of this.#gates?.values() ?? []) streak.reset()
    this.wake()
  }

  wake(): void {
    if (!this.waiting) return
    this.#askBy = Math.min(this.#askBy, this.#origin.now())
    queueOf(this.#origin)?.wake(...(this.#gates?.values() ?? []))
  }

  tokens(settings: BudgetRoute): number {
    return this.#bucket(settings).tokens(this.#rates(settings))
  }

  /** Gives tokens, or with a negative count takes them. */
  earn(settings: BudgetRoute, tokens: number): void {
    this.#bucket(settings).earn(this.#rates(settings), tokens)
    this.wake()
  }

  /** Whether the host has served other calls during the wait that it asked for, or a second. */
  isServing(wait = 0): boolean {
    return this.servedAt >= this.#origin.now() - Math.max(wait, 1000)
  }

  observe(settings: BudgetRoute, { attempt, health, sentAt, now, judgment }: Report): void {
    this.latest = settings
    if (health === 'unknown') return
    const hasToken = attempt.kind === 'retry' && findState(attempt.call, Retry)?.attempt === attempt
    if (health === 'sick') {
      if (now - this.#failedAt > FORGET_AFTER) this.#failures = new FailureTimes()
      this.#failedAt = now
      this.#failures.add(now - sentAt, judgment?.asked?.[0] ?? 0)
      if (hasToken || !this.#streak.isFailing) return
      this.#streak.failed(sentAt)
      this.wake()
      return
    }
    this.servedAt = now
    this.#quickestAnswer = Math.min(this.#quickestAnswer, now - sentAt)
    if (hasToken) return
    this.#streak.succeeded(sentAt)
    if (!this.#isCongested(now - sentAt)) this.earn(settings, settings.budget.perSuccess)
  }

  /** The gate for a retry. Each size of budget has its own, so that a small one holds up no other. */
  gateFor(attempt: HttpAttempt, settings: BudgetRoute): RouteGate {
    const { call } = attempt
    const retry = stateOf(call, Retry)
    const now = this.#countOtherWaits()
    if (!retry.attempt) {
      retry.patience = patienceOf(call.settings, call.failure as FailedRequest, this.#failures.mean)
      retry.due = now + retry.patience - this.#otherWaits
    }
    retry.attempt = attempt
    retry.settings = settings

    this.#gates ??= new Map()
    const gates = this.#gates
    const size = `${settings.budget.capacity} ${settings.budget.perSecond}`
    let key = `${size} ${routeOf(call.request.url())}`
    if (!gates.has(key) && gates.size >= MAX_ROUTES) {
      const unused = [...gates].find(([, gate]) => !gate.retries.size)
      if (unused) gates.delete(unused[0])
      else key = size
    }
    const gate = gates.get(key) ?? new RouteGate(this)
    gates.set(key, gate)
    return gate
  }

  wait(gate: RouteGate, settings: BudgetRoute): number {
    const now = this.#countOtherWaits()
    this.#updateStreaks(gate, now)
    let wait = this.#waitForTurn(gate, settings, now) || this.#waitForToken(settings, now)
    if (wait) wait = Math.min(wait, this.#giveUp(gate, settings, now))
    this.#askBy = now + wait
    return wait
  }

  take(gate: RouteGate, retry: Retry): Ticket {
    const { settings } = retry
    const spending: Spending = { gate, settings, sentAt: -Infinity, advance: 0 }
    this.#unpaid ??= new Set()
    const unpaid = this.#unpaid
    this.#bucket(settings).take(this.#rates(settings))
    this.#unsent++
    if (gate.streak.isFailing) this.#probedAt = this.#origin.now()
    return {
      sent: () => {
        spending.sentAt = this.#origin.now()
        // A call's own failures are no reason to give it up.
        retry.due = Math.max(retry.due, spending.sentAt - this.#otherWaits)
        this.#unsent--
        this.#streak.add(spending)
        gate.streak.add(spending)
        if (unpaid.add(spending).size === 1) this.wake()
      },
      answered: () => void unpaid.delete(spending),
      judged: (report) => this.#settle(settings, this.#judge(spending, report), spending.advance),
      giveBack: () => {
        this.#unsent--
        this.earn(settings, 1)
      },
    }
  }

  /** Counts a retry's outcome, and gives what it has earned. */
  #judge(spending: Spending, { health, judgment, sentAt }: Report): number {
    const now = this.#origin.now()
    const isRationed = judgment?.rateLimit && this.isServing(judgment.asked?.[0])
    spending.health = isRationed ? 'unknown' : health
    this.#updateStreaks(spending.gate, now)
    if (isRationed) return 1
    return health === 'healthy' && !this.#isCongested(now - sentAt) ? spending.settings.budget.perRecovery : 0
  }

  #settle(settings: BudgetRoute, earned: number, advance: number): void {
    const due = earned - advance
    const paid = due < 0 ? Math.max(due, -Math.max(0, this.tokens(settings))) : due
    this.#debt = earned ? 0 : this.#debt + paid - due
    this.earn(settings, paid)
  }

  #updateStreaks({ streak }: RouteGate, now: number): void {
    for (const each of [streak, this.#streak]) each.update(now - this.#failures.longest)
  }

  #bucket(settings: BudgetRoute): Bucket {
    this.latest = settings
    return sharedBy<Bucket>(settings.store, this.#local)
  }

  /** Rule 1: a host that fails slowly, or asks for waits, gets a slower trickle. */
  #rates({ budget }: BudgetRoute): BudgetSettings {
    if (this.#origin.failedAt === undefined) return budget
    const perSecond = (1000 * PROBES) / (this.#failures.mean + this.#failures.asked)
    return perSecond < budget.perSecond ? { ...budget, perSecond } : budget
  }

  /** Rule 2: a failing route gets only half the trickle while other routes wait. */
  #waitForTurn(gate: RouteGate, settings: BudgetRoute, now: number): number {
    const wait = this.#probedAt + 2000 / this.#rates(settings).perSecond - now
    if (wait <= 0 || !gate.streak.isFailing) return 0
    for (const { streak, retries } of this.#gates?.values() ?? [])
      if (retries.size && !streak.isFailing) return wait
    return 0
  }

  /** Rule 3: a retry that has outlasted the time that failures take is paid at once, and pays back if it fails. */
  #waitForToken(settings: BudgetRoute, now: number): number {
    const ask = (): number => this.#bucket(settings).wait(this.#rates(settings), this)
    let wait = ask()
    for (const spending of this.#unpaid ?? []) {
      const left = spending.sentAt + this.#failures.longest - now
      if (!wait || left > 0) return wait && Math.min(wait, left)
      this.#unpaid?.delete(spending)
      spending.advance = spending.settings.budget.perRecovery
      const repaid = Math.min(this.#debt, spending.advance)
      this.#debt -= repaid
      this.#bucket(spending.settings).earn(this.#rates(settings), spending.advance - repaid)
      wait = ask()
    }
    return wait
  }

  /**
   * Rule 4: a retry gives up if its route or host is still down when its last try would have been sent, or if by then
   * no token is in sight. It gives the milliseconds until the clock alone may end another wait.
   */
  #giveUp({ retries, streak }: RouteGate, settings: BudgetRoute, now: number): number {
    const { fleet } = this.#bucket(settings)
    const isHopeless =
      !this.#unsent &&
      !this.#unpaid?.size &&
      (1 - this.tokens(settings)) * 1000 > FAR_TOKEN * settings.budget.perSecond
    const inFleet = fleet && fleet.downAt > Math.max(fleet.servedAt, this.servedAt) ? fleet.downAt : -Infinity
    const until = (isHopeless ? now + 1 : Math.max(this.downAt, streak.downAt, inFleet)) - this.#otherWaits
    for (let retry = retries.first; retry; retry = retries.first) {
      const waiter = queueOf(this.#origin)?.waiting.get(retry.attempt)
      if (!waiter || retry.due >= until) return isHopeless ? retry.due - until + 1 : Infinity
      if ((blockerOf(waiter)?.kind ?? 'budget') === 'budget') waiter.refuse(SPENT)
      else {
        // It waits for something else, so its time begins again.
        retries.remove(retry)
        retry.due = now + 1 + retry.patience - this.#otherWaits
        retries.add(retry)
      }
    }
    return Infinity
  }

  /** Rule 5: where failures are timeouts, an answer that is on its way to becoming one earns nothing. */
  #isCongested(took: number): boolean {
    return (
      this.servedAt - this.#failedAt < FORGET_AFTER &&
      this.#failures.isNearTimeout(took, this.#quickestAnswer)
    )
  }

  /** The queue asks the budget last, so for as long as it is late to ask, the retries wait for something else. */
  #countOtherWaits(): number {
    const now = this.#origin.now()
    if (this.waiting) this.#otherWaits += Math.max(0, now - this.#askBy)
    if (!this.waiting || this.#askBy < now) this.#askBy = now
    return now
  }
}
