// One origin's bucket of tokens, and the rules for its retries. The rules are numbered as in docs/protecting-hosts.md.

import type { FailedRequest } from '../../pipeline/failed-request.ts'
import { findState, stateOf } from '../../pipeline/feature-state.ts'
import type { HttpAttempt, Report } from '../../pipeline/http-call.ts'
import type { Origin } from '../../pipeline/origin.ts'
import { sharedBy } from '../../pipeline/store.ts'
import type { Ticket } from '../../queue/gate.ts'
import { blockerOf } from '../../queue/lanes.ts'
import { queueOf } from '../../queue/queue.ts'
import { type Bucket, LocalBucket, type TokenWaiters } from './bucket.ts'
import { FailureStreak, FailureTimes } from './failures.ts'
import type { BudgetRoute, BudgetSettings } from './options.ts'
import { patienceOf } from './patience.ts'
import { Retry, RouteGate, routeOf, SPENT, type TokenSource } from './route-gate.ts'

/** Routes that are told apart at one origin. Further ones share a gate. */
const MAX_ROUTES = 32
/** Tokens that trickle in at a failing host during one failure and the wait that it asks for. */
const PROBES = 5
/** A token that is more milliseconds away than this is not waited for past a call's time. */
const FAR = 1200
/** Failures are forgotten after this many milliseconds without one. */
const FORGET = 60_000

/** A retry that has its token. */
interface Spending {
  readonly gate: RouteGate
  readonly settings: BudgetRoute
  sentAt: number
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
  #unsent = 0
  #streak = new FailureStreak()
  #failures = new FailureTimes()
  #failedAt = -Infinity
  #quickestAnswer = Infinity
  /** When a route that is down last got a token. */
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
    for (const { streak } of [{ streak: this.#streak }, ...(this.#gates?.values() ?? [])]) streak.succeeded()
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

  observe(settings: BudgetRoute, { attempt, health, sentAt, judgment }: Report): void {
    this.latest = settings
    if (health === 'unknown') return
    const now = this.#origin.now()
    const hasToken = attempt.kind === 'retry' && findState(attempt.call, Retry)?.attempt === attempt
    if (health === 'sick') {
      if (now - this.#failedAt > FORGET) this.#failures = new FailureTimes()
      this.#failedAt = now
      this.#failures.add(now - sentAt, judgment?.asked?.[0] ?? 0)
      if (hasToken || this.#streak.isDown) this.#streak.failed(sentAt)
      if (this.#streak.isDown) this.wake()
      return
    }
    this.servedAt = now
    this.#quickestAnswer = Math.min(this.#quickestAnswer, now - sentAt)
    if (sentAt >= this.#streak.downAt) this.#streak.succeeded()
    if (!hasToken && !this.#isCongested(now - sentAt)) this.earn(settings, settings.budget.perSuccess)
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
      const unused = [...gates].find(([, gate]) => !gate.retries.items.length)
      if (unused) gates.delete(unused[0])
      else key = size
    }
    const gate = gates.get(key) ?? new RouteGate(this)
    gates.set(key, gate)
    return gate
  }

  wait(gate: RouteGate, settings: BudgetRoute): number {
    const now = this.#countOtherWaits()
    let wait = this.#waitForTurn(gate, settings, now) || this.#waitForToken(settings, now)
    if (wait) wait = Math.min(wait, this.#giveUp(gate, settings, now))
    this.#askBy = now + wait
    return wait
  }

  take(gate: RouteGate, retry: Retry): Ticket {
    const { settings } = retry
    const spending = { gate, settings, sentAt: -Infinity, advance: 0 }
    this.#unpaid ??= new Set()
    const unpaid = this.#unpaid
    this.#bucket(settings).take(this.#rates(settings))
    this.#unsent++
    if (gate.streak.isDown) this.#probedAt = this.#origin.now()
    return {
      sent: () => {
        spending.sentAt = this.#origin.now()
        // A call's own failures are no reason to give it up.
        retry.due = Math.max(retry.due, spending.sentAt - this.#otherWaits)
        this.#unsent--
        if (unpaid.add(spending).size === 1) this.wake()
      },
      answered: () => void unpaid.delete(spending),
      judged: (report) => this.earn(settings, this.#judge(spending, report) - spending.advance),
      giveBack: () => {
        this.#unsent--
        this.earn(settings, 1)
      },
    }
  }

  /** Gives what a retry has earned. */
  #judge({ gate, settings }: Spending, { health, judgment, sentAt }: Report): number {
    if (health === 'healthy') {
      if (sentAt >= gate.streak.downAt) gate.streak.succeeded()
      return this.#isCongested(this.#origin.now() - sentAt) ? 0 : settings.budget.perRecovery
    }
    if (judgment?.rateLimit && this.isServing(judgment.asked?.[0])) return 1
    if (health === 'sick') gate.streak.failed(sentAt)
    return 0
  }

  #bucket(settings: BudgetRoute): Bucket {
    this.latest = settings
    return sharedBy<Bucket>(settings.store, this.#local)
  }

  #rates({ budget }: BudgetRoute): BudgetSettings {
    if (this.#origin.failedAt === undefined) return budget
    const perSecond = (1000 * PROBES) / (this.#failures.mean + this.#failures.asked)
    return perSecond < budget.perSecond ? { ...budget, perSecond } : budget
  }

  #isCongested(took: number): boolean {
    return this.servedAt - this.#failedAt < FORGET && this.#failures.isNearTimeout(took, this.#quickestAnswer)
  }

  #waitForTurn(gate: RouteGate, { budget }: BudgetRoute, now: number): number {
    const wait = this.#probedAt + 1000 / budget.perSecond - now
    if (wait <= 0 || !gate.streak.isDown) return 0
    for (const { streak, retries } of this.#gates?.values() ?? [])
      if (retries.items.length && !streak.isDown) return wait
    return 0
  }

  #waitForToken(settings: BudgetRoute, now: number): number {
    const ask = (): number => this.#bucket(settings).wait(this.#rates(settings), this)
    let wait = ask()
    for (const spending of this.#unpaid ?? []) {
      const left = spending.sentAt + this.#failures.longest - now
      if (!wait || left > 0) return wait && Math.min(wait, left)
      this.#unpaid?.delete(spending)
      spending.advance = spending.settings.budget.perRecovery
      spending.gate.streak.succeeded()
      this.#streak.succeeded()
      this.#bucket(spending.settings).earn(this.#rates(settings), spending.advance)
      wait = ask()
    }
    return wait
  }

  /** Gives the milliseconds until the clock alone may end another wait. */
  #giveUp({ retries, streak }: RouteGate, settings: BudgetRoute, now: number): number {
    const { fleet } = this.#bucket(settings)
    const isHopeless =
      !this.#unsent &&
      !this.#unpaid?.size &&
      (1 - this.tokens(settings)) * 1000 > FAR * settings.budget.perSecond
    const inFleet = fleet && fleet.downAt > Math.max(fleet.servedAt, this.servedAt) ? fleet.downAt : -Infinity
    const until = (isHopeless ? now + 1 : Math.max(this.downAt, streak.downAt, inFleet)) - this.#otherWaits
    for (let retry = retries.items[0]; retry; retry = retries.items[0]) {
      const waiter = queueOf(this.#origin)?.waiting.get(retry.attempt)
      if (!waiter || retry.due >= until) return isHopeless ? retry.due - until + 1 : Infinity
      if ((blockerOf(waiter)?.kind ?? 'budget') === 'budget') waiter.refuse(SPENT)
      else {
        retries.remove(retry)
        retry.due = now + 1 + retry.patience - this.#otherWaits
        retries.add(retry)
      }
    }
    return Infinity
  }

  /** The queue asks the budget last, so for as long as it is late to ask, the retries wait for something else. */
  #countOtherWaits(): number {
    const now = this.#origin.now()
    if (this.waiting) this.#otherWaits += Math.max(0, now - this.#askBy)
    if (!this.waiting || this.#askBy < now) this.#askBy = now
    return now
  }
}
