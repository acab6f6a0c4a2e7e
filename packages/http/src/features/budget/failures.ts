/** Failed retries in a row that show a route or a host to be down. */
const DOWN_AFTER = 12
/** So does a lead of failures over successes. A success weighs more, so that at half and half no lead builds up. */
const LEAD = { down: 40, most: 60, perSuccess: 1.2 }

/** The latest failed retries of a route or a host. */
export class FailureStreak {
  #count = 0
  #lead = 0
  /** When the newest two were sent. One failure alone may be the bad luck of a host that has just come back. */
  #newest = -Infinity
  #second = -Infinity

  get isDown(): boolean {
    return this.#count >= (this.#lead < LEAD.down ? DOWN_AFTER : 2)
  }

  /** The latest time at which it is known to have been down, unless it has worked since. */
  get downAt(): number {
    return this.isDown ? this.#second : -Infinity
  }

  failed(sentAt: number): void {
    // An outage says nothing of the share that fails after it.
    if (++this.#count < DOWN_AFTER) this.#lead = Math.min(LEAD.most, this.#lead + 1)
    this.#second = Math.max(this.#second, Math.min(this.#newest, sentAt))
    this.#newest = Math.max(this.#newest, sentAt)
  }

  succeeded(): void {
    this.#count = 0
    this.#lead = Math.max(0, this.#lead - LEAD.perSuccess)
  }
}

/** The means below follow about this many failures. */
const MEMORY = 256

/** How long an origin's attempts take to fail, in milliseconds. */
export class FailureTimes {
  mean = 0
  /** The mean wait that the server asks for. */
  asked = 0
  #count = 0
  #slowest = 0

  /** A time that hardly any failure outlasts. */
  get longest(): number {
    return Math.min(3 * this.mean, 1.25 * this.#slowest) + 20
  }

  /** Whether an answer was on its way to becoming a timeout. It takes many failures, far slower than answers can be. */
  isNearTimeout(took: number, quickest: number): boolean {
    const timeout = this.mean
    if (this.#count < DOWN_AFTER || timeout <= 4 * quickest) return false
    return took > quickest + timeout / 4 && took < 1.05 * timeout
  }

  add(took: number, asked: number): void {
    const weight = Math.min(++this.#count, MEMORY)
    this.mean += (took - this.mean) / weight
    this.#slowest = Math.max(this.#slowest, took)
    this.asked += (asked - this.asked) / weight
  }
}
