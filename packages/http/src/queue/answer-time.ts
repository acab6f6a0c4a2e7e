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
   * The time that a queued call must have left to be worth sending: the mean and three deviations, but no more than
   * `spare` above the mean, which is how much longer the newest call in the queue has. It is 0 if the mean is above the
   * whole deadline, since it must then come from other kinds of call.
   */
  needed(deadline: number, spare: number): number {
    return this.#mean < deadline ? this.#mean + Math.min(DEVIATIONS * this.#deviation, spare) : 0
  }
}
