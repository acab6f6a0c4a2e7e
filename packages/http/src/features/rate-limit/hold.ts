import type { Received } from '../../message/received.ts'
import type { Ticket } from '../../queue/gate.ts'
import { startSharedTimer } from '../../queue/leases.ts'
import { type PriorityQueue, QueueItem } from '../../queue/priority-queue.ts'

/** Gives out the units of a rate. A store can stand in for it. */
export interface Meter {
  /** 0 if there is room for the units now, or else the milliseconds until it is worth asking again. */
  wait(cost: number): number
  /** Called right after `wait` gave 0, unless another gate keeps the request back. */
  take(cost: number): void
  /** Ends a hold. The request reaches the server by `arrival`, on the origin's clock; without that, it was never sent. */
  release(cost: number, arrival?: number): void
}

/** What a hold needs of its `DeclaredRate`. */
interface Owner extends Meter {
  readonly inTransit: PriorityQueue<Hold>
  readonly waiting: number
  transit(now: number): number
  answered?(sentAt: number, now: number): void
  endHolds(now: number): void
  wake(): void
}

export const byEnd = (a: Hold, b: Hold): boolean => a.endsAt < b.endsAt

/**
 * One request's units. A server counts a request when it arrives, which is at some time between its sending and its
 * answer. So they are held until the answer, and count as spent from then.
 */
export class Hold extends QueueItem implements Ticket {
  /** When it ends if no answer has come. */
  endsAt = 0
  readonly #rate: Owner
  readonly #cost: number
  #meter: Meter | undefined
  #sentAt = 0
  #cancelTimer: (() => void) | undefined

  constructor(rate: Owner, meter: Meter, cost: number) {
    super()
    this.#rate = rate
    this.#meter = meter
    this.#cost = cost
    meter.take(cost)
  }

  sent(now: number): void {
    const rate = this.#rate
    this.#sentAt = now
    this.endsAt = now + rate.transit(now)
    if (this.endsAt <= now) {
      this.answered(undefined, now)
      return
    }
    rate.inTransit.add(this)
    // With a store, other processes may be waiting.
    if (rate.waiting || this.#meter !== rate) this.setTimer(now)
  }

  /** Has it end on time. That matters only while an attempt waits: otherwise `endHolds` does it later. */
  setTimer(now: number): void {
    this.#cancelTimer ??= startSharedTimer(this.endsAt - now, () => {
      this.#rate.endHolds(this.endsAt)
      this.#rate.wake()
    })
  }

  answered(received: Received | undefined, now: number): void {
    const rate = this.#rate
    const hasReply = received?.outcome.reply !== undefined
    if (hasReply) rate.answered?.(this.#sentAt, now)
    this.#cancelTimer?.()
    rate.endHolds(now)
    // A request that was given up may still be on its way.
    this.end(hasReply ? now : this.endsAt)
    rate.wake()
  }

  giveBack(): void {
    this.#cancelTimer?.()
    this.end()
    this.#rate.wake()
  }

  /** It leaves the timer, which still has to wake the queue. */
  end(arrival?: number): void {
    const meter = this.#meter
    if (!meter) return
    this.#meter = undefined
    if (this.#sentAt < this.endsAt) this.#rate.inTransit.remove(this)
    meter.release(this.#cost, arrival)
  }
}
