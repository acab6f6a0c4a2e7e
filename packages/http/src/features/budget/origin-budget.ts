// One origin's bucket of tokens, and the five rules for its retries, numbered as in docs/protecting-hosts.md.

import type { FailedRequest } from '../../pipeline/failed-request.ts'
import { findState, stateOf } from '../../pipeline/feature-state.ts'
import type { HttpAttempt, Report } from '../../pipeline/http-call.ts'
import type { Origin } from '../../pipeline/origin.ts'
import { sharedBy } from '../../pipeline/store.ts'
import type { Ticket } from '../../queue/gate.ts'
import { blockerOf } from '../../queue/lanes.ts'
import { queueOf } from '../../queue/queue.ts'
import { Advances, type Spending } from './advances.ts'
import { type Bucket, LocalBucket, type TokenWaiters } from './bucket.ts'
import { BudgetClock } from './budget-clock.ts'
import { FailureStreak } from './failure-streak.ts'
import { FailureTimes } from './failure-times.ts'
import type { BudgetAndStore, BudgetSettings } from './options.ts'
import { patienceOf } from './patience.ts'
import { Retry, type RouteGate, SPENT, type TokenSource } from './route-gate.ts'
import { RouteGates } from './route-gates.ts'

/** Tokens that trickle in at a failing host during one failure and the wait that it asks for. */
const PROBES = 5
/** A token that is more milliseconds away than this is not waited for past a call's time. */
const FAR_TOKEN = 1200
/** Failures are forgotten after this many milliseconds without one. */
const FORGET_AFTER = 60_000

export class OriginBudget implements TokenWaiters, TokenSource {
  /** The settings of the latest request, for the statistics. */
  latest: BudgetAndStore | undefined
  waiting = 0
  servedAt: number = -Infinity
  readonly #origin: Origin
  readonly #local: LocalBucket
  /** These two are made at the first retry, since most origins never have one. */
  #gates: RouteGates | undefined
  #advances: Advances | undefined
  readonly #clock = new BudgetClock()
  /** Retries that have a token, and wait for a hook or another gate. */
  #unsent = 0
  #streak = new FailureStreak()
  #failures = new FailureTimes()
  #failedAt = -Infinity
  #quickestAnswer = Infinity
  /** When a failing route last got a token. */
  #probedAt = -Infinity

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
    this.#advances?.reset()
    this.#streak.reset()
    for (const { streak } of this.#gates?.all ?? []) streak.reset()
    this.wake()
  }

  wake(): void {
    if (!this.waiting) return
    this.#clock.woken(this.#origin.now())
    queueOf(this.#origin)?.wake(...(this.#gates?.all ?? []))
  }

  tokens(settings: BudgetAndStore): number {
    return this.#bucket(settings).tokens(this.#rates(settings))
  }

  /** Gives tokens, or with a negative count takes them. */
  earn(settings: BudgetAndStore, tokens: number): void {
    this.#bucket(settings).earn(this.#rates(settings), tokens)
    this.wake()
  }

  /** Whether the host has served other calls during the wait that it asked for, or a second. */
  isServing(wait = 0): boolean {
    return this.servedAt >= this.#origin.now() - Math.max(wait, 1000)
  }

  observe(settings: BudgetAndStore, { attempt, health, sentAt, now, judgment }: Report): void {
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

  gateFor(attempt: HttpAttempt, settings: BudgetAndStore): RouteGate {
    const { call } = attempt
    const retry = stateOf(call, Retry)
    const now = this.#origin.now()
    this.#clock.advance(now, this.waiting > 0)
    if (!retry.attempt) {
      retry.patience = patienceOf(call.settings, call.failure as FailedRequest, this.#failures.mean)
      retry.due = this.#clock.read(now + retry.patience)
    }
    retry.attempt = attempt
    retry.settings = settings

    this.#gates ??= new RouteGates()
    return this.#gates.of(call.request.url(), settings.budget, this)
  }

  wait(gate: RouteGate, settings: BudgetAndStore): number {
    const now = this.#origin.now()
    this.#clock.advance(now, this.waiting > 0)
    this.#updateStreaks(gate, now)
    let wait = this.#waitForTurn(gate, settings, now) || this.#waitForToken(settings, now)
    if (wait) wait = Math.min(wait, this.#giveUp(gate, settings, now))
    this.#clock.expectAt(now + wait)
    return wait
  }

  take(gate: RouteGate, retry: Retry): Ticket {
    const { settings } = retry
    const spending: Spending = { settings, sentAt: -Infinity, advance: 0 }
    this.#advances ??= new Advances()
    const advances = this.#advances
    this.#bucket(settings).take(this.#rates(settings))
    this.#unsent++
    if (gate.streak.isFailing) this.#probedAt = this.#origin.now()
    return {
      sent: (now) => {
        spending.sentAt = now
        // A call's own failures are no reason to give it up.
        retry.due = Math.max(retry.due, this.#clock.read(now))
        this.#unsent--
        this.#streak.add(spending)
        gate.streak.add(spending)
        if (advances.unpaid.add(spending).size === 1) this.wake()
      },
      answered: () => void advances.unpaid.delete(spending),
      judged: (report) => {
        const earned = this.#judge(gate, spending, report)
        this.earn(settings, advances.settle(spending, earned, this.tokens(settings)))
      },
      giveBack: () => {
        this.#unsent--
        this.earn(settings, 1)
      },
    }
  }

  /** Counts a retry's outcome, and gives what it has earned. */
  #judge(gate: RouteGate, spending: Spending, { health, judgment, sentAt, now }: Report): number {
    const isRationed = judgment?.rateLimit && this.isServing(judgment.asked?.[0])
    spending.health = isRationed ? 'unknown' : health
    this.#updateStreaks(gate, now)
    if (isRationed) return 1
    return health === 'healthy' && !this.#isCongested(now - sentAt) ? spending.settings.budget.perRecovery : 0
  }

  #updateStreaks({ streak }: RouteGate, now: number): void {
    for (const each of [streak, this.#streak]) each.update(now - this.#failures.longest)
  }

  #bucket(settings: BudgetAndStore): Bucket {
    this.latest = settings
    return sharedBy<Bucket>(settings.store, this.#local)
  }

  /** Rule 1: a host that fails slowly, or asks for waits, gets a slower trickle. */
  #rates({ budget }: BudgetAndStore): BudgetSettings {
    if (this.#origin.failedAt === undefined) return budget
    const perSecond = (1000 * PROBES) / (this.#failures.mean + this.#failures.asked)
    return perSecond < budget.perSecond ? { ...budget, perSecond } : budget
  }

  /** Rule 2: a failing route gets only half the trickle while other routes wait. */
  #waitForTurn(gate: RouteGate, settings: BudgetAndStore, now: number): number {
    const wait = this.#probedAt + 2000 / this.#rates(settings).perSecond - now
    return wait > 0 && gate.streak.isFailing && this.#gates?.hasHealthyWaiters ? wait : 0
  }

  /** Rule 3: while there is no token, retries that have outlasted the failures get their advances. */
  #waitForToken(settings: BudgetAndStore, now: number): number {
    const ask = (): number => this.#bucket(settings).wait(this.#rates(settings), this)
    let wait = ask()
    const advances = this.#advances
    if (!advances) return wait
    for (const spending of advances.unpaid) {
      const left = spending.sentAt + this.#failures.longest - now
      if (!wait || left > 0) return wait && Math.min(wait, left)
      this.#bucket(spending.settings).earn(this.#rates(settings), advances.pay(spending))
      wait = ask()
    }
    return wait
  }

  /**
   * Rule 4: a retry gives up if its route or host is still down when its last try would have been sent, or if by then
   * no token is in sight. It gives the milliseconds until the clock alone may end another wait.
   */
  #giveUp({ retries, streak }: RouteGate, settings: BudgetAndStore, now: number): number {
    const { fleet } = this.#bucket(settings)
    const isHopeless =
      !this.#unsent &&
      !this.#advances?.unpaid.size &&
      (1 - this.tokens(settings)) * 1000 > FAR_TOKEN * settings.budget.perSecond
    const inFleet = fleet && fleet.downAt > Math.max(fleet.servedAt, this.servedAt) ? fleet.downAt : -Infinity
    const until = this.#clock.read(isHopeless ? now + 1 : Math.max(this.downAt, streak.downAt, inFleet))
    for (let retry = retries.first; retry; retry = retries.first) {
      const waiter = queueOf(this.#origin)?.waiting.get(retry.attempt)
      if (!waiter || retry.due >= until) return isHopeless ? retry.due - until + 1 : Infinity
      if ((blockerOf(waiter)?.kind ?? 'budget') === 'budget') waiter.refuse(SPENT)
      else {
        // It waits for something else, so its time begins again.
        retries.remove(retry)
        retry.due = this.#clock.read(now + 1 + retry.patience)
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
}
