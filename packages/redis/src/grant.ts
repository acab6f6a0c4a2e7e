import { hostClock } from '@mulligan/core/internal'
import { LEASE } from './rate-script.ts'

/** A grant that no request has asked for goes back after this many milliseconds, or three round trips. */
const UNUSED = 20
/** One that a request will take once another shared limit has room is kept for this long. */
const OFFERED = 500
/** Sums of costs that are fractions drift. */
const ROUNDING = 1e-6

/** Units of a rate that Redis has set aside for this process. */
export class Grant {
  units: number
  /** How many requests have taken from it. */
  uses = 0
  #isOffered = false
  readonly #arrivedAt = hostClock()
  readonly #roundTrip: number
  /** If this process stalls until then, the others write the grant off. */
  readonly #lapsesAt: number

  constructor(units: number, askedAt: number, timeout: number) {
    this.units = units
    this.#roundTrip = this.#arrivedAt - askedAt
    this.#lapsesAt = askedAt + Math.max(LEASE, timeout)
  }

  /** When what is left should go back. */
  get endsAt(): number {
    return this.#arrivedAt + Math.max(this.#isOffered ? OFFERED : UNUSED, 3 * this.#roundTrip)
  }

  /** Whether it covers `cost`. */
  offer(cost: number): boolean {
    this.#isOffered = cost <= this.units + ROUNDING && hostClock() < this.#lapsesAt
    return this.#isOffered
  }

  take(cost: number): void {
    this.units = this.units - cost > ROUNDING ? this.units - cost : 0
    this.uses++
    this.#isOffered = false
  }
}
