import type { Received } from '../../message/received.ts'
import type { HttpAttempt } from '../../pipeline/http-call.ts'
import { type Shareable, sharedBy } from '../../pipeline/store.ts'
import { Allowance, type Limit, ROUNDING } from '../../queue/allowance.ts'
import type { Gate, Ticket } from '../../queue/gate.ts'
import { startSharedTimer } from '../../queue/leases.ts'
import { costOf } from '../../queue/limits.ts'

/** A declared rate: `size` units come back in each `interval`. */
export interface Rate extends Limit {
  readonly interval: number
}

/** Gives out the units of a rate. A store can stand in for it. */
export interface Meter {
  /** 0 if there is room for the units now, or else the milliseconds until it is worth asking again. */
  wait(cost: number): number
  /** Called right after `wait` gave 0, unless another gate keeps the request back. */
  take(cost: number): void
  /** Ends a hold. The request reaches the server within `arrivesIn` milliseconds; without that, it was never sent. */
  release(cost: number, arrivesIn?: number): void
}

/** The allowance of a declared rate, which a store can share with other processes. */
export abstract class DeclaredRate extends Allowance<Rate> implements Meter, Shareable {
  abstract readonly feature: 'window' | 'burst'
  /** Milliseconds after a request is sent at which its hold ends, if no answer has ended it. */
  abstract readonly transit: number
  #localGate: Gate | undefined
  #storeGate: Gate | undefined

  get origin(): string {
    return this.clock.key
  }

  wait(cost: number): number {
    return this.held + cost > this.limit.size + ROUNDING ? Infinity : 0
  }

  take(cost: number): void {
    this.held += cost
  }

  release(cost: number, _arrivesIn?: number): void {
    this.held -= cost
  }

  /** Hears of each answer, before that ends its request's hold. */
  answered?(sentAt: number): void

  addGates({ call }: HttpAttempt, gates: Gate[]): void {
    const meterOf = ({ call }: HttpAttempt): Meter => sharedBy<Meter>(call.settings.store, this)
    this.#localGate ??= this.newGate({
      wait: (attempt) => this.wait(costOf(attempt, this)),
      take: (attempt) => new Hold(this, meterOf(attempt), costOf(attempt, this)),
      leastWait: (attempt, ahead) => this.#leastWait(costOf(attempt, this) + (this.limit.cost ? 0 : ahead)),
    })
    gates.push(this.#localGate)
    if (!call.settings.store) return
    this.#storeGate ??= this.newGate({
      isAskedLast: true,
      wait: (attempt) => meterOf(attempt).wait(costOf(attempt, this)),
    })
    gates.push(this.#storeGate)
  }

  #leastWait(units: number): number {
    const { size, interval } = this.limit
    const rounds = Math.max(0, Math.ceil(units / size) - 1)
    const wait = this.wait(units - rounds * size)
    // What is held now stays in a window for the whole interval.
    return rounds * interval + (wait < Infinity ? wait : this.feature === 'window' ? interval : 0)
  }
}

/**
 * One request's units. A server counts a request when it arrives, which is at some time between its sending and its
 * answer. So they are held until the answer, and count as spent from then.
 */
class Hold implements Ticket {
  readonly #rate: DeclaredRate
  readonly #cost: number
  #meter: Meter | undefined
  #sentAt = 0
  #cancelTimer: (() => void) | undefined

  constructor(rate: DeclaredRate, meter: Meter, cost: number) {
    this.#rate = rate
    this.#meter = meter
    this.#cost = cost
    meter.take(cost)
  }

  sent(): void {
    const { transit, clock } = this.#rate
    this.#sentAt = clock.now()
    if (transit) this.#cancelTimer = startSharedTimer(transit, () => this.#end(0))
    else this.#end(0)
  }

  answered(received: Received | undefined): void {
    const rate = this.#rate
    const hasReply = received?.outcome.reply !== undefined
    if (hasReply) rate.answered?.(this.#sentAt)
    // A request that was given up may still be on its way.
    this.#end(hasReply ? 0 : Math.max(0, this.#sentAt + rate.transit - rate.clock.now()))
  }

  giveBack(): void {
    this.#end()
  }

  #end(arrivesIn?: number): void {
    const meter = this.#meter
    if (!meter) return
    this.#meter = undefined
    this.#cancelTimer?.()
    meter.release(this.#cost, arrivesIn)
    this.#rate.wake()
  }
}
