import { parseHttpDate, parseNumber } from '../../judgment/server-wait.ts'
import type { HeaderRecord } from '../../message/exchange.ts'

/** `Date` counts whole seconds, and servers cache it. It may lag by this many milliseconds. */
const DATE_LAG = 2000

/** Recognizes answers from a cache, whose quota headers are out of date. */
export class Freshness {
  /** The host's clock is at least this many milliseconds ahead of ours. */
  #lead = -Infinity

  /** Whether the answer has an `Age`, or a `Date` from before its request was sent. */
  isCached(headers: HeaderRecord, sentAt: number, now: number, isRefused = false): boolean {
    const date = parseHttpDate(headers.date)
    // A refusal is not cached, so it also corrects for a clock that was set back.
    if (date) this.#lead = Math.max(isRefused ? -Infinity : this.#lead, date - now)
    return !!parseNumber(headers.age) || (date ?? Infinity) < sentAt + this.#lead - DATE_LAG
  }
}
