/** The weight of a new answer in the mean and the deviation. */
const WEIGHT = 1 / 8
/** Few answers take longer than the mean and this many deviations. */
const DEVIATIONS = 3

/** How long an origin takes to answer. */
export class AnswerTime {
  #mean = 0
  #deviation = 0
  #count = 0

  add(ms: number): void {
    const weight = Math.max(WEIGHT, 1 / ++this.#count)
    if (this.#count > 1) this.#deviation += (Math.abs(ms - this.#mean) - this.#deviation) * weight
    this.#mean += (ms - this.#mean) * weight
  }

  /**
   * The time that a queued call must have left to be worth sending. It is the mean, and more if a call that has
   * `spare` milliseconds more could use the turn. A mean above the whole deadline is that of other kinds of call.
   */
  needed(deadline: number, spare: number): number {
    return this.#mean < deadline ? this.#mean + Math.min(DEVIATIONS * this.#deviation, spare) : 0
  }
}
