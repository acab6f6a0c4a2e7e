import { hostClock } from '@mulligan/core/internal'
import type { HttpAttempt } from '../../pipeline/http-call.ts'
import type { Origin } from '../../pipeline/origin.ts'
import type { Shareable, StoreSettings } from '../../pipeline/store.ts'
import { queueOf } from '../../queue/queue.ts'
import { KeyCooldown } from './key-cooldown.ts'

/** Keys for each origin. Past it the oldest cooldown is forgotten; calls that it holds still leave in turn. */
const MAX_KEYS = 1000

/** One origin's cooldowns as a store shares them. */
export interface SharedCooldowns {
  /** Tells other processes of a cooldown. */
  announce(key: string | undefined, ms: number): void
  /** When the fleet's cooldown ends, on the host clock; 0 if there is none. */
  until(key: string | undefined): number
}

type Store = StoreSettings['store']

/** One origin's cooldowns by key. The key `undefined` is the origin itself. */
export class Cooldowns implements Shareable {
  readonly feature = 'cooldown'
  readonly origin: string
  /** That of the latest request, for the statistics. */
  store: Store
  /** Of the attempts that have a key, so that a cooldown leaves those of other keys where they are. */
  readonly keys: WeakMap<HttpAttempt, string | undefined> = new WeakMap()
  /** When the last cooldown ends. */
  #until = 0
  readonly #clock: Origin
  #gates: Map<string | undefined, KeyCooldown> | undefined

  constructor(origin: Origin) {
    this.origin = origin.key
    this.#clock = origin
  }

  /** Milliseconds until the last cooldown ends. */
  get left(): number {
    return Math.max(0, this.#until - this.#clock.now())
  }

  get busy(): boolean {
    return this.left > 0
  }

  /** Forgets this process's cooldowns. */
  reset(): void {
    this.#gates = undefined
    this.#until = 0
    queueOf(this.#clock)?.regate()
  }

  start(key: string | undefined, ms: number, store: Store): void {
    this.#close(key, ms)
    this.#shared(store)?.announce(key, ms)
  }

  /** The gate that calls with this key must pass, if any, brought up to date with the fleet. */
  gateOf(key: string | undefined, store: Store): KeyCooldown | undefined {
    this.store = store
    let gate = this.#gates?.get(key)
    const shared = this.#shared(store)?.until(key)
    if (shared && shared !== gate?.heard) gate = this.#close(key, shared - hostClock(), shared)
    const now = gate ? this.#clock.now() : 0
    if (!gate?.isOpen(now)) return gate
    if (gate.isForgotten(now)) this.#gates?.delete(key)
    return undefined
  }

  #shared(store: Store): SharedCooldowns | undefined {
    return store ? (store.share(this) as SharedCooldowns) : undefined
  }

  #close(key: string | undefined, ms: number, heard?: number): KeyCooldown {
    const now = this.#clock.now()
    this.#gates ??= new Map()
    const gates = this.#gates
    let gate = gates.get(key)
    if (!gate || gate.isForgotten(now))
      gate = new KeyCooldown(this.#clock, () => this.gateOf(key, this.store))
    const wasOpen = gate.isOpen(now)
    gates.delete(key)
    if (gates.size >= MAX_KEYS) gates.delete(gates.keys().next().value)
    gates.set(key, gate)
    gate.heard = heard ?? gate.heard
    gate.hold(now, ms)
    this.#until = Math.max(this.#until, gate.until)
    const queue = queueOf(this.#clock)
    if (wasOpen) queue?.regate([...queue.waiting.keys()].filter((attempt) => this.keys.get(attempt) === key))
    return gate
  }
}
