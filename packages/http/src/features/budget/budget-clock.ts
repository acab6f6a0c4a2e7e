/**
 * The origin's time, less that for which its retries have waited for something other than the budget. The queue asks the
 * budget last, so for as long as it is late to ask, they wait for something else.
 */
export class BudgetClock {
  #otherWaits = 0
  /** When the queue asks again, unless some other gate is closed. */
  #askBy = 0

  /** Gives this clock's reading for a time on the origin's. */
  read(time: number): number {
    return time - this.#otherWaits
  }

  advance(now: number, hasWaiters: boolean): void {
    if (hasWaiters) this.#otherWaits += Math.max(0, now - this.#askBy)
    if (!hasWaiters || this.#askBy < now) this.#askBy = now
  }

  /** The queue has been told to ask again at this time. */
  expectAt(time: number): void {
    this.#askBy = time
  }

  woken(now: number): void {
    this.#askBy = Math.min(this.#askBy, now)
  }
}
