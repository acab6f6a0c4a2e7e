// Where timers and promises belong to an incoming request, a call can vanish with that request at any moment, and no
// call can wake another. There each call shows by a timer of its own that it is alive.
import { startTimer } from '@mulligan/core/internal'
import { hasRequestScopedIo } from '../message/request-scoped.ts'

/** Milliseconds between a waiting attempt's looks at the queue. */
export const POLL_MS = 20
/** An attempt that has not looked for this long is passed over, until it looks again. */
export const ABSENT_MS = 250
/** What a call holds is given back when it has shown no sign of life for this long. */
const LEASE_MS = 2000
const RENEW_MS = 250

/** A short timer that any call may cancel. To clear another request's timer would clear one of this request's. */
export function startSharedTimer(ms: number, fire: () => void): () => void {
  if (!hasRequestScopedIo()) return startTimer(ms, fire)
  let isCancelled = false
  startTimer(ms, () => isCancelled || fire())
  return () => {
    isCancelled = true
  }
}

/** The permits of one origin that are held by calls which may vanish. */
export class Leases<Held> {
  /** Each with the time of its latest renewal, oldest first. */
  readonly #renewed = new Map<Held, number>()
  readonly #now: () => number

  constructor(now: () => number) {
    this.#now = now
  }

  grant(held: Held): void {
    this.#renewed.set(held, this.#now())
  }

  /** Renews the lease until it ends. The holder itself must call this. */
  keepAlive(held: Held): void {
    if (!this.#renewed.delete(held)) return
    this.grant(held)
    startTimer(RENEW_MS, () => this.keepAlive(held))
  }

  end(held: Held): void {
    this.#renewed.delete(held)
  }

  /** Ends the leases that have run out. */
  *expired(): Generator<Held> {
    for (const [held, at] of this.#renewed) {
      if (this.#now() - at < LEASE_MS) return
      this.end(held)
      yield held
    }
  }
}
