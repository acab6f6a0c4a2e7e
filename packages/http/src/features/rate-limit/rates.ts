import { ROUNDING } from '../../queue/allowance.ts'
import { DeclaredRate } from './declared-rate.ts'

/** A request that has had no answer is taken to have reached the server after this many milliseconds. */
export const TRANSIT = 1000

/** Idle connections stay open for about this many milliseconds. */
const KEEP_ALIVE = 4000

/**
 * When every answer has been slow for longer than a stall lasts, the time is the server's work, and to wait for the
 * answers would waste much of the rate. While its connections are open, a request is then given less time to arrive.
 */
const SLOW = { answer: 500, for: 3000, transit: 250 }

/** A window's interval is cut into this many slices. */
const SLICES = 1000

/** No more than `size` in any `interval`, wherever the server's own windows begin. */
export class SlidingWindow extends DeclaredRate {
  readonly feature = 'window'
  /** What has reached the server, oldest first. Each slice has one entry at most. */
  #log: { at: number; cost: number }[] = []
  #slowSince = 0
  #answeredAt = -Infinity

  override get load(): number {
    this.#dropExpired()
    return this.#log.length && this.spent / this.limit.size
  }

  #dropExpired(): void {
    const start = this.clock.now() - this.limit.interval
    while (this.#log[0] && this.#log[0].at <= start) this.spent -= this.#log.shift()?.cost as number
  }

  transit(now: number): number {
    const isSlow = this.#answeredAt >= this.#slowSince + SLOW.for && now < this.#answeredAt + KEEP_ALIVE
    return isSlow ? SLOW.transit : TRANSIT
  }

  override wait(cost: number): number {
    const { size, interval } = this.limit
    const now = this.clock.now()
    let excess = (this.load - 1) * size + this.held + cost
    if (excess <= ROUNDING) return 0
    const last = this.#log.find((entry) => {
      excess -= entry.cost
      return excess <= ROUNDING
    })
    // If what is held is in the way, its release has the queue ask again.
    return last ? Math.max(1, last.at + interval - now) : Infinity
  }

  override release(cost: number, at?: number): void {
    super.release(cost)
    if (at === undefined) return
    const log = this.#log
    const slice = this.#sliceOf(at)
    let index = log.length - 1
    while (index >= 0 && this.#sliceOf(log[index]?.at as number) > slice) index--
    const entry = index < 0 ? undefined : log[index]
    this.spent += cost
    if (entry && this.#sliceOf(entry.at) === slice) {
      entry.at = Math.max(entry.at, at)
      entry.cost += cost
      return
    }
    // A list that grows reserves room for 17 entries, in each of a crowd of keys.
    if (!log.length) this.#log = [{ at, cost }]
    else if (index === log.length - 1) log.push({ at, cost })
    else log.splice(index + 1, 0, { at, cost })
    if (log.length > 2 * SLICES) this.#dropExpired()
  }

  #sliceOf(time: number): number {
    return Math.floor((time * SLICES) / this.limit.interval)
  }

  override answered(sentAt: number, now: number): void {
    if (now - sentAt <= SLOW.answer || now > this.#answeredAt + KEEP_ALIVE) this.#slowSince = now
    this.#answeredAt = now
  }
}

/** No more than `size` at once, and after that one at a time, as the bucket fills evenly over `interval`. */
export class TokenBucket extends DeclaredRate {
  readonly feature = 'burst'
  /** The time at which `spent` tokens were missing. */
  #at = 0

  override get load(): number {
    return this.#loadAt(this.clock.now())
  }

  #loadAt(time: number): number {
    const { size, interval } = this.limit
    return Math.max(0, this.spent / size - (time - this.#at) / interval)
  }

  /** A token that is held does not come back. Up to this long, the rest of the burst makes up for that. */
  transit(): number {
    const { size, interval } = this.limit
    return Math.min(TRANSIT, Math.max(0, interval - (2 * interval) / size))
  }

  override wait(cost: number): number {
    const { size, interval } = this.limit
    const excess = (this.load - 1) * size + this.held + cost
    return super.wait(cost) || (excess > ROUNDING ? (excess * interval) / size : 0)
  }

  override release(cost: number, arrival?: number): void {
    super.release(cost)
    if (arrival === undefined) return
    const { size, interval } = this.limit
    const at = Math.max(this.#at, Math.min(arrival, this.clock.now()))
    this.spent = Math.max(this.#loadAt(at), (arrival - at) / interval) * size + cost
    this.#at = at
  }
}
