import { emit } from '@mulligan/core/internal'
import type { Health } from '../../judgment/judge.ts'
import type { Origin } from '../../pipeline/origin.ts'
import type { Shareable } from '../../pipeline/store.ts'
import type { BreakerSettings } from './options.ts'

export type BreakerState = 'closed' | 'open' | 'half-open'

/** Permission to send one attempt. It is handed back with what the attempt showed. */
export interface Pass {
  probe: boolean
  round?: number
}

/** One origin's circuit. A store can stand in for the local one. */
export interface Circuit {
  /** Whether it refuses calls now. */
  blocked(): boolean
  /** Milliseconds until it is due a probe. */
  blockedFor(): number
  state(): BreakerState
  /** `done` is called once, perhaps later, with no pass for a refusal. */
  enter(breaker: BreakerSettings, done: (pass: Pass | undefined) => void): void
  record(breaker: BreakerSettings, pass: Pass | undefined, health: Health): void
  open(breaker: BreakerSettings): void
  reset(): void
}

/** The window slides in this many steps. */
const SLICES = 10

const WHY: Record<BreakerState, string> = {
  open: 'is failing, so calls to it fail fast',
  'half-open': 'is being probed with one call',
  closed: 'is called again',
}

export function announceBreaker(origin: string, state: BreakerState): void {
  emit({ type: 'breaker', origin, state, why: `${origin} ${WHY[state]}` })
}

export class LocalCircuit implements Circuit, Shareable {
  readonly feature = 'breaker'
  readonly origin: string
  readonly #clock: Origin
  #state: BreakerState = 'closed'
  /** No call passes before this time. A probe sets it too, so one that hangs is replaced after `openFor`. */
  #until = 0
  /** Rises on opening and closing, so that late answers to earlier calls are not held against the host. */
  #round = 0
  #slices: { start: number; calls: number; failures: number }[] = []

  constructor(origin: Origin) {
    this.origin = origin.key
    this.#clock = origin
  }

  blocked(): boolean {
    return !!this.#until && this.#clock.now() < this.#until
  }

  blockedFor(): number {
    return Math.max(0, this.#until - this.#clock.now())
  }

  open({ openFor }: BreakerSettings): void {
    this.#startRound(this.#clock.now() + openFor)
  }

  reset(): void {
    this.#startRound(0)
  }

  state(): BreakerState {
    return this.#state
  }

  enter(settings: BreakerSettings, done: (pass: Pass | undefined) => void): void {
    if (this.blocked()) {
      done(undefined)
      return
    }
    const probe = this.#state !== 'closed'
    if (probe) {
      this.#until = this.#clock.now() + settings.openFor
      this.#become('half-open')
    }
    done({ probe, round: this.#round })
  }

  record(settings: BreakerSettings, pass: Pass | undefined, health: Health): void {
    const now = this.#clock.now()
    if ((pass?.round ?? this.#round) !== this.#round) return
    if (pass?.probe) {
      if (health === 'unknown') this.#until = 0
      else this.#startRound(health === 'sick' ? now + settings.openFor : 0)
    } else if (this.#state === 'closed' && health !== 'unknown' && this.#trips(settings, health, now)) {
      this.#startRound(now + settings.openFor)
    }
  }

  #trips({ window, minCalls, failureRate }: BreakerSettings, health: Health, now: number): boolean {
    let slice = this.#slices[0]
    if (!slice || now - slice.start >= window / SLICES) {
      slice = { start: now, calls: 0, failures: 0 }
      this.#slices = [slice, ...this.#slices.slice(0, SLICES - 1)]
    }
    slice.calls++
    if (health === 'healthy') return false
    slice.failures++
    let calls = 0
    let failures = 0
    for (const each of this.#slices) {
      if (now - each.start >= window) break
      calls += each.calls
      failures += each.failures
    }
    return calls >= minCalls && failures / calls >= failureRate
  }

  #startRound(until: number): void {
    this.#round++
    this.#slices = []
    this.#until = until
    this.#become(until ? 'open' : 'closed')
  }

  #become(state: BreakerState): void {
    if (state === this.#state) return
    this.#state = state
    announceBreaker(this.origin, state)
  }
}
