import type { Received } from '../../message/received.ts'
import type { HttpAttempt, Report } from '../../pipeline/http-call.ts'
import { Allowance } from '../../queue/allowance.ts'
import type { Gate, Ticket } from '../../queue/gate.ts'
import { startSharedTimer } from '../../queue/leases.ts'

/** Each failure adds this to a score, and each request takes 1 off. Above it, the origin is failing. */
const FAILURE_WEIGHT = 4

/**
 * The slots of `concurrency` for one origin and key. While the origin is failing, a call that waits to retry counts too,
 * so that new calls begin no faster than in a pool of plain loops.
 */
export class Slots extends Allowance {
  /** Calls between a failed attempt and their next, but for those in a slow hook. */
  retrying = 0
  /** Failures raise it, and each request that is sent lowers it. Successes would come too late where they are slow. */
  #failureScore = 0
  #forFirsts: Gate | undefined
  #forOthers: Gate | undefined

  override get load(): number {
    // A key is never forgotten while it has calls that will retry.
    return this.retrying ? Infinity : 0
  }

  addGates({ kind }: HttpAttempt, gates: Gate[]): void {
    if (kind === 'first')
      this.#forFirsts ??= this.#gate(() => (this.#failureScore > FAILURE_WEIGHT ? this.retrying : 0))
    else this.#forOthers ??= this.#gate(() => 0)
    gates.push((kind === 'first' ? this.#forFirsts : this.#forOthers) as Gate)
  }

  override reset(): void {
    this.#failureScore = 0
    this.wake()
  }

  /** Notes a failure. About two rounds of the slots are remembered. */
  failed(): void {
    this.#failureScore = Math.min(
      this.#failureScore + FAILURE_WEIGHT,
      2 * this.limit.size + 3 * FAILURE_WEIGHT,
    )
  }

  #gate(alsoUsed: () => number): Gate {
    return this.newGate({
      wait: () => (this.held + alsoUsed() < this.limit.size ? 0 : Infinity),
      waitsForOthers: () => alsoUsed() > 0,
      take: () => {
        this.held++
        // The origin can cease to be failing by this, which opens the other gate.
        if (this.#failureScore && this.#failureScore-- === FAILURE_WEIGHT + 1) this.wake()
        return new Slot(this)
      },
    })
  }
}

class Slot implements Ticket {
  readonly #slots: Slots
  #isHeld = true
  #isRetrying = false
  #isCounted = false
  #cancelTimer: (() => void) | undefined

  constructor(slots: Slots) {
    this.#slots = slots
  }

  /** The judgment of a failure decides who goes next, so the slot is held for it. A slow matcher gets one timer's time. */
  answered(received: Received | undefined): void {
    if (received?.failed) this.#cancelTimer = startSharedTimer(0, () => this.giveBack())
    else this.giveBack()
  }

  judged({ health, judgment }: Report): void {
    this.#isRetrying = health === 'sick' && !judgment?.isContained
    if (this.#isRetrying) this.#slots.failed()
    this.#count(this.#isRetrying)
    this.giveBack()
  }

  /** A hook that takes time may be waiting for a call of its own to this host, which the count must not keep out. */
  setInHooks(isInHooks: boolean): void {
    if (!this.#isRetrying) return
    this.#cancelTimer?.()
    if (isInHooks) this.#cancelTimer = startSharedTimer(0, () => this.#count(false))
    else this.#count(true)
  }

  close(): void {
    this.#isRetrying = false
    this.#cancelTimer?.()
    this.#count(false)
  }

  #count(isCounted: boolean): void {
    if (isCounted === this.#isCounted) return
    this.#isCounted = isCounted
    this.#slots.retrying += isCounted ? 1 : -1
    if (!isCounted) this.#slots.wake()
  }

  giveBack(): void {
    this.#cancelTimer?.()
    if (this.#isHeld) this.#slots.held--
    this.#isHeld = false
    this.#slots.wake()
  }
}
