import type { Quota } from './quota-headers.ts'
import { SlidingLog } from './sliding-log.ts'

/** Answers come in time to correct a longer window, so requests are never spread over more milliseconds than this. */
const LONGEST_SPREAD = 60_000
/** Requests take uneven times to arrive. A window is taken to be this many milliseconds longer. */
const JITTER = 50
/** The share of a bucket that is left unused, for other clients. */
const RESERVE = 0.05
/** The mean cost of a request is that of about this many. */
const COST_MEMORY = 200

/** What an answer tells of a quota, and where its request stood among the others. */
export interface Reading extends Quota {
  readonly remaining: number
  readonly reset: number
  /** When the request is taken to have reached the server. */
  readonly at: number
  readonly sentAt: number
  /** The quota's `sent` just after the request left. */
  readonly position: number
  /** How many earlier requests may have arrived after it. */
  readonly overtaken: number
  /** Requests with the same credentials that have yet to be answered. */
  readonly unanswered: number
  readonly isRefused: boolean
}

/**
 * What is left of one quota: the level that the latest answer told, less the cost of the requests sent since. A bucket
 * refills evenly. Once a window has ended, requests are spread evenly until an answer tells of the next.
 */
export class TrackedQuota {
  readonly name: string
  /** Requests that have drawn on it. */
  sent = 0
  /** That of the latest request to be answered. */
  latest: Reading | undefined
  /** That of the latest request to be accepted. Refusals come sooner, and cost nothing. */
  #accepted: Reading | undefined
  readonly #log = new SlidingLog()
  #level = 0
  #at = 0
  #limit = 1
  /** Units in a millisecond. */
  #refill = 0
  #resetAt = -Infinity
  /** The lowest level that was told of this window. */
  #lowest = 0
  #window = 0
  #longestReset = 0
  #used = 0
  #users = 0

  constructor(name: string) {
    this.name = name
  }

  get #isBucket(): boolean {
    return !!this.latest?.refillsEvenly
  }

  /** What the level falls by with each request: its tokens or points, and what other clients spend meanwhile. */
  get #cost(): number {
    return Math.max(1, this.#used / this.#users || 0)
  }

  /** Whether it is a window that has ended. */
  isOver(now: number): boolean {
    return !this.#isBucket && now >= this.#resetAt
  }

  /** Milliseconds until there is room for one more request. */
  wait(now: number, inFlight: number): number {
    const sliding = this.#log.wait(now)
    if (sliding !== undefined) return sliding
    // Costs vary, so a bucket also keeps enough for the requests under way to be dearer than the mean.
    const spread = 3 * (this.#cost - 1) * Math.sqrt(inFlight + 1)
    const reserve = this.#isBucket ? Math.min(this.#limit / 2, RESERVE * this.#limit + spread) : 0
    const needed = Math.min(this.#limit, Math.floor(this.#cost) + Math.floor(reserve))
    const missing = needed - this.#levelAt(now)
    if (missing < 1e-6 || !this.#refill) return 0
    return this.#isBucket || this.isOver(now) ? missing / this.#refill : this.#resetAt - now
  }

  take(now: number): void {
    this.#level = this.#levelAt(now) - this.#cost
    this.#at = now
    this.sent++
    if (!this.#isBucket) this.#log.add(now)
  }

  read(reading: Reading, now: number): void {
    const { latest } = this
    const { remaining, reset } = reading
    this.#limit = reading.limit || Math.max(this.#limit, remaining + 1)
    // The level is rounded down and the reset up, so each answer gives a least refill.
    const missing = Math.max(reading.isRefused ? 0 : 1, this.#limit - remaining - 1)
    if (reading.refillsEvenly) this.#refill = Math.max(this.#refill, missing / Math.max(1, reset))
    else this.#learnWindow(reading)
    this.#learnCost(reading)
    this.#lowest = Math.min(this.#lowest, remaining)
    if (!latest || reading.position >= latest.position) this.#follow(reading, now)
    // In whatever order the answers came, a window has at least this much left.
    if (now < this.#resetAt)
      this.#level = Math.max(this.#level, this.#lowest - this.#cost * reading.unanswered)
  }

  #follow(reading: Reading, now: number): void {
    const { latest } = this
    const { remaining, reset, at } = reading
    const isNewWindow = !latest || this.isOver(now)
    const level = this.#levelAt(now)
    this.latest = reading
    if (!this.#isBucket) {
      this.#log.read(reading, this.#window, this.sent - reading.position)
      let resetAt = at + Math.min(reset, this.#window)
      if (resetAt <= now && isNewWindow) {
        if (latest) return
        // What was sent blind may have used up the window that has begun since.
        resetAt = now + 1000
      }
      if (isNewWindow) this.#lowest = remaining
      // Resets are rounded up, so the earliest that is told of one window is the nearest.
      const isSame = !isNewWindow && !reading.isRefused && remaining < latest.remaining
      this.#resetAt = isSame ? Math.min(this.#resetAt, resetAt) : resetAt
    }
    const gained = this.#isBucket ? this.#refill * (now - at) : 0
    const most = remaining + gained - this.#cost * (this.sent - reading.position)
    this.#level = isNewWindow ? most : Math.min(most, Math.max(level, most - this.#cost * reading.overtaken))
    this.#at = now
  }

  #levelAt(now: number): number {
    const gained = this.#refill * (now - Math.max(this.#at, this.#resetAt))
    if (this.#isBucket) return Math.min(this.#limit, this.#level + gained)
    if (now < this.#resetAt) return this.#level
    const level = this.#at < this.#resetAt ? this.#cost : this.#level
    return Math.min(this.#cost, level + gained)
  }

  /** A window lasts at least as long as any reset that was told, less its rounding. A refusal shows that it is longer. */
  #learnWindow({ reset, rounding, window, isRefused, sentAt }: Reading): void {
    this.#longestReset = Math.max(this.#longestReset, reset)
    if (isRefused && this.latest && sentAt >= this.#resetAt)
      this.#window = Math.min(this.#window + 1000, this.#longestReset)
    this.#window = window ?? Math.max(this.#window, 1000, 1000 * Math.ceil((reset - rounding) / 1000))
    this.#refill = this.#limit / (Math.min(this.#window, LONGEST_SPREAD) + JITTER)
  }

  #learnCost(reading: Reading): void {
    const { remaining, position, at, unit } = reading
    if (!this.#users) {
      // Others may have spent much of it before.
      this.#used = unit === 'requests' ? 1 : Math.min((this.#limit - remaining) / position, this.#limit / 50)
      this.#users = 1
    }
    const latest = this.#accepted
    if (reading.isRefused || (latest && position < latest.position)) return
    this.#accepted = reading
    if (!latest) return
    const gained = this.#isBucket ? this.#refill * (at - latest.at) : 0
    const users = position - latest.position
    const used = Math.min(this.#limit, latest.remaining + gained) - remaining
    if (!this.#isBucket && (used < 0 || at >= latest.at + latest.reset)) return
    const kept = COST_MEMORY / (COST_MEMORY + users)
    this.#used = this.#used * kept + used
    this.#users = this.#users * kept + users
  }
}
