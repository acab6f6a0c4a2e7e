import { hostClock } from '@mulligan/core/internal'

/** Requests that reach the server within the same such part of the interval share an entry. */
export const SLICES = 200

/**
 * What this process has spent of one allowance within its interval, as a running total. Redis keeps the total that it has
 * counted, so a report that arrives twice counts once, and one that Redis has lost can be made again.
 */
export class Spending {
  /** Oldest first: the total after some requests, and by when they have reached the server. */
  #entries: { total: number; at: number }[] = []
  /** The total before the first entry. */
  #forgotten = 0
  /** The total that Redis is known to have had. */
  #confirmed = 0

  get total(): number {
    return this.#entries.at(-1)?.total ?? this.#forgotten
  }

  add(cost: number, arrivesIn: number, interval: number): void {
    const entry = { total: this.total + cost, at: hostClock() + arrivesIn }
    const last = this.isEmpty(interval) ? undefined : this.#entries.at(-1)
    const slice = (time: number): number => Math.floor((time * SLICES) / interval)
    if (last && slice(last.at) === slice(entry.at)) {
      last.total = entry.total
      last.at = Math.max(last.at, entry.at)
    } else this.#entries.push(entry)
  }

  /** Drops the entries that no longer count, and says whether that was all. */
  isEmpty(interval: number): boolean {
    const start = hostClock() - interval
    while (this.#entries[0] && this.#entries[0].at <= start)
      this.#forgotten = this.#entries.shift()?.total as number
    return !this.#entries.length
  }

  /** The total from which the report starts, 1 if Redis must still know that, and then each total and its time from now. */
  report(interval: number): number[] {
    this.isEmpty(interval)
    const from = Math.max(this.#forgotten, this.#confirmed)
    const now = hostClock()
    const news = this.#entries.flatMap(({ total, at }) => (total > from ? [total, at - now] : []))
    return [from, from > this.#forgotten ? 1 : 0, ...news]
  }

  confirm(total: number): void {
    this.#confirmed = total
  }

  /** Redis has counted up to `total` but keeps no note of that, so it must never be reported again. */
  forget(total: number): void {
    this.#forgotten = Math.max(this.#forgotten, total)
    this.#entries = this.#entries.filter((entry) => entry.total > total)
  }
}
