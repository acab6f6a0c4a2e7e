import type { Report } from '../../pipeline/http-call.ts'

/** Failed retries in a row that show a route or a host to be failing. */
const FAILING_AFTER = 12
/** It is down once they span this many milliseconds. Calls outlive a shorter outage. */
const DOWN_AFTER = 1500
/** A lead of failures over successes shows both. A success weighs more, so that at half and half no lead builds up. */
const LEAD = { down: 40, most: 60, perSuccess: 1.2 }

export interface SentRetry {
  sentAt: number
  health?: Report['health']
}

/** The latest failed retries of a route or a host. They count in the order sent, since failures often come back first. */
export class FailureStreak {
  readonly #uncounted = new Set<SentRetry>()
  #count = 0
  #lead = 0
  /** When the first was sent, and the newest two. One failure alone may be the bad luck of a host that has just come back. */
  #first = 0
  #newest = -Infinity
  #second = -Infinity
  /** The streak that an unanswered retry has ended. It goes on if that retry fails after all. */
  #ended: { by: SentRetry; count: number; first: number } | undefined

  get isFailing(): boolean {
    return this.#count >= (this.#lead < LEAD.down ? FAILING_AFTER : 2)
  }

  /** The latest time at which it is known to have been down, unless it has worked since. */
  get downAt(): number {
    const isDown = this.isFailing && (this.#lead >= LEAD.down || this.#second - this.#first >= DOWN_AFTER)
    return isDown ? this.#second : -Infinity
  }

  add(retry: SentRetry): void {
    this.#uncounted.add(retry)
  }

  /** Counts the retries whose turn has come. One that was sent by `overdueAt` and has no answer counts as a success. */
  update(overdueAt: number): void {
    if (this.#ended?.by.health === 'sick' && this.#ended.count) {
      this.#count += this.#ended.count
      this.#first = this.#ended.first
      this.#ended = undefined
    }
    for (const retry of this.#uncounted) {
      if (!retry.health && retry.sentAt > overdueAt) return
      this.#uncounted.delete(retry)
      if (retry.health === 'sick') this.failed(retry.sentAt)
      else if (retry.health !== 'unknown') {
        const ended = { by: retry, count: this.#count, first: this.#first }
        this.succeeded(Infinity)
        this.#ended = ended
      }
    }
  }

  failed(sentAt: number): void {
    if (!this.#count) this.#first = sentAt
    // An outage says nothing of the share that fails after it.
    if (++this.#count < FAILING_AFTER) this.#lead = Math.min(LEAD.most, this.#lead + 1)
    this.#second = Math.max(this.#second, Math.min(this.#newest, sentAt))
    this.#newest = Math.max(this.#newest, sentAt)
  }

  reset(): void {
    this.#uncounted.clear()
    this.#lead = 0
    this.succeeded(Infinity)
  }

  /** A slow answer to a request from before the failures does not end them. */
  succeeded(sentAt: number): void {
    if (sentAt < this.#second) return
    this.#count = 0
    this.#ended = undefined
    this.#lead = Math.max(0, this.#lead - LEAD.perSuccess)
  }
}
