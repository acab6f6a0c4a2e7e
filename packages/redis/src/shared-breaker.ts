import { hostClock } from '@mulligan/core/internal'
import {
  announceBreaker,
  type BreakerSettings,
  type BreakerState,
  type Circuit,
  type Health,
  type Pass,
  type Shareable,
} from '@mulligan/http/internal'
import type { Holds } from './holds.ts'
import { startIdleTimer } from './idle-timer.ts'
import { BREAKER } from './scripts.ts'
import { breakerMember, LONGEST_HOLD } from './stored-format.ts'

/** Healthy attempts are sent in one command this many milliseconds after the first. A failure is sent at once. */
const FLUSH = 250

type Done = (pass: Pass | undefined) => void

/** One origin's breaker in Redis. The local one takes over while Redis is away, and until it has closed again. */
export class SharedBreaker implements Circuit {
  #holds: Holds
  #key: string
  #member: string
  #local: Circuit & Shareable
  #state: BreakerState = 'closed'
  /** Counts down from -1, which tells these passes from the local breaker's. */
  #round = -1
  #probing = false
  #askers: Done[] = []
  #calls = 0
  #failures = 0
  /** About how many attempts of this process the window in Redis holds, and when they were last sent. */
  #counted = 0
  #countedAt = 0
  /** Commands under way. */
  #counting = 0
  #flush: NodeJS.Timeout | undefined

  constructor(holds: Holds, key: string, local: Circuit & Shareable) {
    this.#holds = holds
    this.#key = key
    this.#member = breakerMember(local.origin)
    this.#local = local
  }

  blocked(): boolean {
    const end = this.#look()
    return (end !== undefined && hostClock() < end) || this.#local.blocked()
  }

  blockedFor(): number {
    return Math.max((this.#look() ?? 0) - hostClock(), this.#local.blockedFor())
  }

  open(breaker: BreakerSettings): void {
    if (this.#isLocal()) this.#local.open(breaker)
    else this.#settle(breaker, 'sick')
  }

  state(): BreakerState {
    this.#look()
    return this.#state === 'closed' ? this.#local.state() : this.#state
  }

  enter(breaker: BreakerSettings, done: Done): void {
    if (this.blocked()) done(undefined)
    else if (this.#state !== 'closed') {
      if (this.#askers.push(done) === 1) void this.#askToProbe(breaker)
    } else if (this.#isLocal()) this.#local.enter(breaker, done)
    else done({ probe: false, round: this.#round })
  }

  record(breaker: BreakerSettings, pass: Pass | undefined, health: Health): void {
    this.#look()
    const round = pass?.round ?? this.#round
    if (round >= 0) this.#local.record(breaker, pass, health)
    else if (round !== this.#round) return
    else if (pass?.probe) this.#settle(breaker, health)
    else if (this.#state !== 'closed' || health === 'unknown') return
    else if (this.#isLocal()) this.#local.record(breaker, undefined, health)
    else {
      this.#calls++
      if (health === 'sick') this.#failures++
      void this.#count(breaker, health === 'sick')
    }
  }

  /** Closes the breaker for the whole fleet, and forgets its counts. */
  reset(): void {
    this.#calls = this.#failures = this.#counted = 0
    this.#round--
    this.#holds.reset(this.#local.origin)
    this.#look()
  }

  #isLocal(): boolean {
    return !this.#holds.link.up || this.#local.state() !== 'closed'
  }

  /** Brings the state up to date with the fleet's, and gives the time until which calls are refused. */
  #look(): number | undefined {
    const end = this.#holds.end(this.#member, this.#local.origin)
    if (end === undefined) this.#probing = false
    const state = end === undefined ? 'closed' : this.#probing ? 'half-open' : 'open'
    if (state === this.#state) return end
    if (state !== 'half-open') this.#round--
    this.#state = state
    announceBreaker(this.#local.origin, state)
    return end
  }

  /** Gives whether the breaker changed, and how long it stays open. Without Redis, nothing. */
  async #step(
    breaker: BreakerSettings,
    step: 'count' | 'probe' | Health,
    counts: number[] = [],
  ): Promise<[changed: boolean, openFor: number | undefined] | undefined> {
    const { openFor, window, minCalls, failureRate } = breaker
    const times = [openFor, window].map((ms) => Math.min(LONGEST_HOLD, Math.ceil(ms)))
    const reply = await this.#holds.link.run(BREAKER, this.#key, [
      step,
      ...times,
      minCalls,
      failureRate,
      ...counts,
    ])
    const ms = Number(reply?.[1])
    return reply && [Number(reply[0]) === 1, ms < 0 ? undefined : ms]
  }

  /** Redis gives the probe to one process. Without Redis, this one probes for itself. */
  async #askToProbe(breaker: BreakerSettings): Promise<void> {
    const [mine, ms] = (await this.#step(breaker, 'probe')) ?? [true, breaker.openFor]
    this.#holds.note(this.#member, ms)
    this.#probing = mine
    this.#look()
    const round = this.#round
    for (const [index, done] of this.#askers.splice(0).entries()) {
      done(ms === undefined || (mine && index === 0) ? { probe: mine, round } : undefined)
    }
  }

  #settle(breaker: BreakerSettings, health: Health): void {
    const ms = { healthy: undefined, sick: breaker.openFor, unknown: 0 }[health]
    // Sent before the announcement, so that a process which hears of it finds the breaker changed.
    void this.#step(breaker, health)
    this.#probing = false
    this.#holds.announce(this.#member, ms)
    this.#look()
  }

  async #count(breaker: BreakerSettings, atOnce: boolean): Promise<void> {
    const now = hostClock()
    // Redis must know of most successes, or the failures of another process, sent at once, would outweigh them.
    const counted = this.#counted * Math.max(0, 1 - (now - this.#countedAt) / breaker.window)
    const isBehind = this.#calls - this.#failures > Math.max(counted / 8, breaker.minCalls / 8)
    if (!isBehind && (!atOnce || this.#counting)) {
      this.#flush ??= startIdleTimer(() => {
        this.#flush = undefined
        if (this.#calls) void this.#count(breaker, true)
      }, FLUSH)
      return
    }
    const counts = [this.#calls, this.#failures]
    this.#counted = counted + this.#calls
    this.#countedAt = now
    this.#calls = this.#failures = 0
    this.#counting++
    const round = this.#round
    const [opened, ms] = (await this.#step(breaker, 'count', counts)) ?? []
    this.#counting--
    // After a reset, or any other change of state, the answer is out of date.
    if (ms !== undefined && round === this.#round) {
      this.#calls = this.#failures = this.#counted = 0
      if (opened) this.#holds.announce(this.#member, ms)
      else this.#holds.note(this.#member, ms)
      this.#look()
    } else if (this.#failures) void this.#count(breaker, true)
  }
}
