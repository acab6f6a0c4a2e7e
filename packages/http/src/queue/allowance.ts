import type { Place } from '@mulligan/core/internal'
import type { RequestView } from '../message/request.ts'
import type { HttpAttempt } from '../pipeline/http-call.ts'
import type { Origin } from '../pipeline/origin.ts'
import type { Gate, Ticket } from './gate.ts'
import { queueOf } from './queue.ts'

/** One limit, as an option declares it. */
export interface Limit {
  /** The option, which events and statistics name. */
  readonly option: 'rateLimit' | 'concurrency'
  /** Where it is declared, as in `hosts["a.example"].rateLimit`. */
  readonly path: string
  /** Tells it from all others, in every process. The numbers that it has stand after the last colon. */
  readonly name: string
  /** The option's item as it was understood, on one of the limits that it makes. */
  readonly shown?: unknown
  /** The most that fits at once. */
  readonly size: number
  readonly key?: ((request: RequestView) => unknown) | undefined
  readonly cost?: ((request: RequestView) => number) | undefined
  readonly Kind: new (origin: Origin, key: string, limit: never) => Allowance
}

/** The setting of an option that declares limits. */
export class Limits {
  readonly list: readonly Limit[]

  constructor(list: readonly Limit[]) {
    this.list = list
  }

  /** What `explain` shows. */
  toJSON(): unknown[] {
    return this.list.map(({ shown }) => shown).filter(Boolean)
  }
}

/** The parser of such an option for a single call. */
export const notForOneCall = (value: unknown, at: Place): undefined =>
  at.refuse(value, 'a limit is shared by calls, so set it on the policy or on a host pattern')

/** Costs may be fractions, whose sums drift. */
export const ROUNDING = 1e-6

/** What is left of one limit, for one origin and key. */
export abstract class Allowance<Own extends Limit = Limit> {
  /** That of the latest request. */
  limit: Own
  readonly clock: Origin
  readonly key: string
  /** Units of the requests that have left the queue and are not yet answered. */
  held = 0
  /** Attempts in the queue that need it, whichever gate blocks them. */
  waiting = 0
  /** How many keys the limit has at this origin. */
  siblings = 1
  readonly #gates: Gate[] = []

  constructor(origin: Origin, key: string, limit: Own) {
    this.clock = origin
    this.key = key
    this.limit = limit
  }

  /** The share of the limit that past requests still use. */
  get load(): number {
    return 0
  }

  /** Adds the gates that an attempt must pass. */
  abstract addGates(attempt: HttpAttempt, gates: Gate[]): void

  /** Called when a request comes under other numbers, as after an update. */
  setLimit(limit: Own): void {
    this.limit = limit
  }

  /** Forgets what it has learned, for `policy.reset`. */
  reset?(): void

  /** Has the attempts that wait for it ask again. */
  wake(): void {
    if (this.waiting) queueOf(this.clock)?.wake(...this.#gates)
  }

  protected newGate(answers: Answers): Gate {
    const gate = new AllowanceGate(this, answers)
    this.#gates.push(gate)
    return gate
  }
}

interface Answers {
  wait(attempt: HttpAttempt): number
  take?(attempt: HttpAttempt): Ticket
  leastWait?(attempt: HttpAttempt, ahead: number): number
  waitsForOthers?(): boolean
  isAskedLast?: boolean
}

class AllowanceGate implements Gate {
  declare readonly wait: Gate['wait']
  declare readonly isAskedLast?: boolean
  readonly #allowance: Allowance

  constructor(allowance: Allowance, answers: Answers) {
    this.#allowance = allowance
    Object.assign(this, answers)
  }

  get kind(): Limit['option'] {
    return this.#allowance.limit.option
  }

  get path(): string {
    return this.#allowance.limit.path
  }

  get siblings(): number {
    return this.#allowance.siblings
  }

  joined(): void {
    if (!this.isAskedLast) this.#allowance.waiting++
  }

  left(): void {
    if (!this.isAskedLast) this.#allowance.waiting--
  }
}

/** Keys that one limit keeps for one origin, apart from those in use. Past twice this, the least loaded are forgotten. */
const KEPT_KEYS = 10_000

const loadOf = (allowance: Allowance): number =>
  allowance.held > ROUNDING || allowance.waiting ? Infinity : allowance.load

/** The allowances of one limit at one origin, by key. */
export class Allowances {
  readonly #byKey = new Map<string, Allowance>()
  #sweepAt = 2 * KEPT_KEYS

  get busy(): boolean {
    return [...this.#byKey.values()].some(loadOf)
  }

  reset(): void {
    for (const allowance of this.#byKey.values()) allowance.reset?.()
  }

  of(limit: Limit, origin: Origin, key: string): Allowance {
    let allowance = this.#byKey.get(key)
    if (!allowance) {
      if (this.#byKey.size >= this.#sweepAt) this.#sweep()
      allowance = new limit.Kind(origin, key, limit as never)
      this.#byKey.set(key, allowance)
    }
    if (allowance.limit !== limit) allowance.setLimit(limit)
    allowance.siblings = this.#byKey.size
    return allowance
  }

  #sweep(): void {
    const idle = [...this.#byKey]
      .map(([key, allowance]) => ({ key, load: loadOf(allowance) }))
      .filter(({ load }) => load < Infinity)
      .sort((a, b) => a.load - b.load)
    for (const [i, { key, load }] of idle.entries())
      if (!load || i < idle.length - KEPT_KEYS) this.#byKey.delete(key)
    this.#sweepAt = 2 * Math.max(KEPT_KEYS, this.#byKey.size)
  }
}
