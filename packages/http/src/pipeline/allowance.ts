import type { CallEvent, Place } from '@mulligan/core/internal'
import type { RequestView } from '../message/request.ts'
import type { HttpCall } from './http-call.ts'
import type { Origin } from './origin.ts'
import type { Queue } from './queue.ts'
import type { Report } from './stage.ts'

/** One limit, as an option declares it. */
export interface Limit {
  /** The option, which events and statistics name. */
  readonly option: Extract<CallEvent, { type: 'wait' }>['limit']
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
  readonly Kind: new (origin: Origin, key: string) => Allowance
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

/** Gives out the units of an allowance. A store can stand in for it. */
export interface Meter {
  /** 0 if there is room for the units now, or else the milliseconds until it is worth asking again. */
  wait(cost: number, call: HttpCall): number
  /** Called right after `wait` gave 0, unless another limit keeps the request back. */
  take(cost: number): void
  /** Ends a hold. The request reaches the server within `arrivesIn` milliseconds; without that, it was never sent. */
  release(cost: number, arrivesIn?: number): void
}

/** What is left of one limit, for one origin and key. By itself it counts only what is held. */
export class Allowance<Own extends Limit = Limit> implements Meter {
  /** That of the latest request. */
  limit!: Own
  /** Units of requests that wait for another limit, or are on their way. */
  held = 0
  queue: Queue | undefined

  /** The share of the limit that past requests still use. */
  get load(): number {
    return 0
  }

  /** Milliseconds after a request is sent at which its hold ends, if no answer has ended it. */
  get transit(): number {
    return Infinity
  }

  meter(_: HttpCall): Meter {
    return this
  }

  /** Milliseconds until there is room for `cost`; 0 if there is now. */
  wait(cost: number, _?: HttpCall): number {
    return this.held + cost > this.limit.size + ROUNDING ? Infinity : 0
  }

  take(cost: number): void {
    this.held += cost
  }

  /** How many requests wait for it. */
  get waiting(): number {
    return this.queue?.length ?? 0
  }

  /** Has those requests ask again. */
  wake(): void {
    this.queue?.serve()
  }

  release(cost: number, _arrivesIn?: number): void {
    this.held -= cost
  }

  /** Hears of each request that took from it, before that request's answer ends its hold. */
  observe?(report: Report): void
}

/** Keys that one limit keeps for one origin, apart from those in use. Past twice this, the least loaded are forgotten. */
const KEPT_KEYS = 10_000

const loadOf = (allowance: Allowance): number =>
  allowance.held > ROUNDING || allowance.queue?.length ? Infinity : allowance.load

/** The allowances of one limit at one origin, by key. */
export class Allowances {
  readonly #byKey = new Map<string, Allowance>()
  #sweepAt = 2 * KEPT_KEYS

  get busy(): boolean {
    return [...this.#byKey.values()].some(loadOf)
  }

  of(limit: Limit, origin: Origin, key: string): Allowance {
    let allowance = this.#byKey.get(key)
    if (!allowance) {
      if (this.#byKey.size >= this.#sweepAt) this.#sweep()
      allowance = new limit.Kind(origin, key)
      this.#byKey.set(key, allowance)
    }
    allowance.limit = limit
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
