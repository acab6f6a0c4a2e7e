/** Milliseconds of requests that are kept. A longer window is taken at its word. */
const LONGEST_WINDOW = 60_000
/** Requests take uneven times to arrive, so each is taken to count for this much of a window. */
const MARGIN = 1.05

interface Level {
  readonly limit: number | undefined
  readonly remaining: number
  readonly reset: number
  readonly sentAt: number
  readonly isRefused: boolean
}

/**
 * Follows a host that counts each request for one window, but tells of resets as if its windows were fixed. NestJS's
 * throttler does. To wait for each such reset would leave half of the quota unused.
 */
export class SlidingLog {
  /** When the latest requests were sent, oldest first. */
  readonly #times: number[] = []
  /** Set once the window is seen to slide: its length, and how many requests of this process it has room for. */
  #found: { window: number; room: number } | undefined
  #isRuledOut = false

  add(now: number): void {
    const times = this.#times
    times.push(now)
    while ((times[0] as number) < now - MARGIN * LONGEST_WINDOW) times.shift()
  }

  /** Milliseconds until an old request makes room, or `undefined` if the window is not known to slide. */
  wait(now: number): number | undefined {
    if (!this.#found?.room) return undefined
    const { window, room } = this.#found
    return Math.max(0, (this.#times.at(-room) ?? -Infinity) + MARGIN * window - now)
  }

  /** `later` requests have been sent since the one that was answered. */
  read({ limit = 0, remaining, reset, sentAt, isRefused }: Level, window: number, later: number): void {
    if (isRefused && this.#found) this.#isRuledOut = true
    if (this.#isRuledOut || window > LONGEST_WINDOW) {
      this.#found = undefined
      return
    }
    const sentWithin = (ms: number): number => Math.max(0, this.#countAfter(sentAt - ms) - later)
    // Much more is used than was sent since the window is said to have begun, and no more than was sent in a whole one.
    const used = limit - remaining
    const slides = used > sentWithin(window - reset + 1000) + limit / 4 && used <= sentWithin(MARGIN * window)
    if (this.#found || slides) this.#found = { window, room: Math.min(limit, remaining + sentWithin(window)) }
  }

  #countAfter(time: number): number {
    let [low, high] = [0, this.#times.length]
    while (low < high) {
      const middle = (low + high) >> 1
      if ((this.#times[middle] as number) > time) high = middle
      else low = middle + 1
    }
    return this.#times.length - low
  }
}
