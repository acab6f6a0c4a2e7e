/** The means below follow about this many failures. */
const MEMORY = 256
/** Fewer failures than this do not show a timeout. */
const LEAST_SAMPLES = 12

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
    if (this.#count < LEAST_SAMPLES || timeout <= 4 * quickest) return false
    return took > quickest + timeout / 4 && took < 1.05 * timeout
  }

  add(took: number, asked: number): void {
    const weight = Math.min(++this.#count, MEMORY)
    this.mean += (took - this.mean) / weight
    this.#slowest = Math.max(this.#slowest, took)
    this.asked += (asked - this.asked) / weight
  }
}
