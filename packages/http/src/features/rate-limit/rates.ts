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

/** No more than `size` in any `interval`, wherever the server's own windows begin. */
export class SlidingWindow extends DeclaredRate {
  readonly feature = 'window'
  /** What has reached the server, oldest first. Each thousandth of the interval has one entry at most. */
  #log: { at: number; cost: number }[] = []
  #spent = 0
  #slowSince = 0
  #answeredAt = -Infinity

  override get load(): number {
    const start = this.clock.now() - this.limit.interval
    while (this.#log[0] && this.#log[0].at <= start) this.#spent -= this.#log.shift()?.cost as number
    return this.#log.length && this.#spent / this.limit.size
  }

  get transit(): number {
    const isSlow =
      this.#answeredAt >= this.#slowSince + SLOW.for && this.clock.now() < this.#answeredAt + KEEP_ALIVE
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

  override release(cost: number, arrivesIn?: number): void {
    super.release(cost)
    if (arrivesIn === undefined) return
    const at = this.clock.now() + arrivesIn
    const log = this.#log
    const slice = (time: number): number => Math.floor((time * 1000) / this.limit.interval)
    const index = log.findLastIndex((entry) => slice(entry.at) <= slice(at))
    const entry = log[index]
    this.#spent += cost
    if (entry && slice(entry.at) === slice(at)) {
      entry.at = Math.max(entry.at, at)
      entry.cost += cost
    } else if (log.length) log.splice(index + 1, 0, { at, cost })
    // A list that grows reserves room for 17 entries, in each of a crowd of keys.
    else this.#log = [{ at, cost }]
  }

  override answered(sentAt: number): void {
    const now = this.clock.now()
    if (now - sentAt <= SLOW.answer || now > this.#answeredAt + KEEP_ALIVE) this.#slowSince = now
    this.#answeredAt = now
  }
}

/** No more than `size` at once, and after that one at a time, as the bucket fills evenly over `interval`. */
export class TokenBucket extends DeclaredRate {
  readonly feature = 'burst'
  /** The tokens that were missing at the time `#at`. */
  #spent = 0
  #at = 0

  override get load(): number {
    const { size, interval } = this.limit
    return Math.max(0, this.#spent / size - (this.clock.now() - this.#at) / interval)
  }

  /** A token that is held does not come back. Up to this long, the rest of the burst makes up for that. */
  get transit(): number {
    const { size, interval } = this.limit
    return Math.min(TRANSIT, Math.max(0, interval - (2 * interval) / size))
  }

  override wait(cost: number): number {
    const { size, interval } = this.limit
    const excess = (this.load - 1) * size + this.held + cost
    return super.wait(cost) || (excess > ROUNDING ? (excess * interval) / size : 0)
  }

  override release(cost: number, arrivesIn?: number): void {
    super.release(cost)
    if (arrivesIn === undefined) return
    const { size, interval } = this.limit
    this.#spent = Math.max(this.load, arrivesIn / interval) * size + cost
    this.#at = this.clock.now()
  }
}
