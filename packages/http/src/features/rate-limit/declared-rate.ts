import type { HttpAttempt } from '../../pipeline/http-call.ts'
import { type Shareable, sharedBy } from '../../pipeline/store.ts'
import { Allowance, type Limit, ROUNDING } from '../../queue/allowance.ts'
import type { Gate } from '../../queue/gate.ts'
import { costOf } from '../../queue/limits.ts'
import { PriorityQueue } from '../../queue/priority-queue.ts'
import { byEnd, Hold, type Meter } from './hold.ts'

/** A declared rate: `size` units come back in each `interval`. */
export interface Rate extends Limit {
  readonly interval: number
}

/** The allowance of a declared rate, which a store can share with other processes. */
export abstract class DeclaredRate extends Allowance<Rate> implements Meter, Shareable {
  abstract readonly feature: 'window' | 'burst'
  /** The holds of requests that have been sent. */
  readonly inTransit: PriorityQueue<Hold> = new PriorityQueue(byEnd)
  /** Units that have reached the server. Time may have given some of them back. */
  protected spent = 0
  #localGate: Gate | undefined
  #storeGate: Gate | undefined

  get origin(): string {
    return this.clock.key
  }

  /** Milliseconds after a request is sent at which its hold ends, if no answer has ended it. */
  abstract transit(now: number): number

  /** Ends the holds whose time has passed. */
  endHolds(now: number): void {
    const holds = this.inTransit
    while (holds.first && holds.first.endsAt <= now) holds.first.end(holds.first.endsAt)
  }

  override setLimit(limit: Rate): void {
    this.endHolds(this.clock.now())
    super.setLimit(limit)
  }

  wait(cost: number): number {
    return this.held + cost > this.limit.size + ROUNDING ? Infinity : 0
  }

  take(cost: number): void {
    this.held += cost
  }

  release(cost: number, _arrival?: number): void {
    this.held -= cost
  }

  /** Hears of each answer, before that ends its request's hold. */
  answered?(sentAt: number, now: number): void

  addGates({ call }: HttpAttempt, gates: Gate[]): void {
    this.#localGate ??= this.#newLocalGate()
    gates.push(this.#localGate)
    if (!call.settings.store) return
    this.#storeGate ??= this.#newStoreGate()
    gates.push(this.#storeGate)
  }

  #meterOf({ call }: HttpAttempt): Meter {
    return sharedBy<Meter>(call.settings.store, this)
  }

  #newLocalGate(): Gate {
    return this.newGate({
      wait: (attempt) => this.#waitAtGate(costOf(attempt, this)),
      take: (attempt) => new Hold(this, this.#meterOf(attempt), costOf(attempt, this)),
      leastWait: (attempt, ahead) => this.#leastWait(costOf(attempt, this) + (this.limit.cost ? 0 : ahead)),
    })
  }

  #newStoreGate(): Gate {
    return this.newGate({
      isAskedLast: true,
      wait: (attempt) => this.#meterOf(attempt).wait(costOf(attempt, this)),
    })
  }

  #waitAtGate(cost: number): number {
    if (this.spent + this.held + cost <= this.limit.size) return 0
    const now = this.clock.now()
    this.endHolds(now)
    const wait = this.wait(cost)
    if (wait) this.inTransit.first?.setTimer(now)
    return wait
  }

  #leastWait(units: number): number {
    const { size, interval } = this.limit
    this.endHolds(this.clock.now())
    const rounds = Math.max(0, Math.ceil(units / size) - 1)
    const wait = this.wait(units - rounds * size)
    // What is held now stays in a window for the whole interval.
    return rounds * interval + (wait < Infinity ? wait : this.feature === 'window' ? interval : 0)
  }
}
