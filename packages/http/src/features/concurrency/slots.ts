import { warnOnce } from '@mulligan/core/internal'
import type { Received } from '../../message/received.ts'
import type { HttpAttempt, Report } from '../../pipeline/http-call.ts'
import type { Stage } from '../../pipeline/stage.ts'
import { Allowance } from '../../queue/allowance.ts'
import type { Gate, Ticket } from '../../queue/gate.ts'
import { startSharedTimer } from '../../queue/leases.ts'

/** Failures in a row that show an origin to be failing. */
const FAILING = 2
/** Milliseconds after which hooks that hold every slot are taken to wait for one themselves. */
const DEADLOCK = 5000

/**
 * The slots of `concurrency` for one origin and key. While the origin is failing, a call that waits to retry counts too,
 * so that new calls begin no faster than in a pool of plain loops.
 */
export class Slots extends Allowance {
  /** Calls between a failed attempt and their next. */
  retrying = 0
  /** Slots whose attempts are in `beforeSend` or `body`, and when the latest began that. */
  preparing = 0
  #preparingSince = 0
  #failuresInRow = 0
  /** When the newest failed attempt was sent. A slow success from before then shows nothing. */
  #failedAt = -Infinity
  #forFirsts: Gate | undefined
  #forOthers: Gate | undefined

  override get load(): number {
    return this.retrying && Infinity
  }

  addGates({ kind }: HttpAttempt, gates: Gate[]): void {
    if (kind === 'first')
      this.#forFirsts ??= this.#gate(() => (this.#failuresInRow < FAILING ? 0 : this.retrying))
    else this.#forOthers ??= this.#gate(() => 0)
    gates.push((kind === 'first' ? this.#forFirsts : this.#forOthers) as Gate)
  }

  override reset(): void {
    this.#failuresInRow = 0
    this.wake()
  }

  /** Gives whether the call counts as retrying. */
  judged({ health, judgment, sentAt }: Report): boolean {
    if (health === 'healthy' && sentAt >= this.#failedAt) this.#failuresInRow = 0
    if (health !== 'sick' || judgment?.isContained) return false
    this.#failuresInRow++
    this.#failedAt = Math.max(this.#failedAt, sentAt)
    return true
  }

  #gate(alsoUsed: () => number): Gate {
    return this.newGate({
      wait: () => (this.held + alsoUsed() < this.limit.size ? 0 : this.#watchForDeadlock()),
      waitsForOthers: () => alsoUsed() > 0,
      take: ({ call }) => {
        const isPreparing = call.context.stages.list.some((stage: Stage) => stage.runsUserCode)
        if (isPreparing) this.#preparingSince = this.clock.now()
        return new Slot(this, isPreparing)
      },
    })
  }

  #watchForDeadlock(): number {
    if (this.preparing < this.limit.size) return Infinity
    const left = this.#preparingSince + DEADLOCK - this.clock.now()
    if (left > 0) return left
    warnOnce(
      `every slot of ${this.limit.path} is held by a beforeSend hook or a body function that has not returned. ` +
        'If one of them calls the same host, that call waits for ever: give it { mulligan: false }.',
    )
    return Infinity
  }
}

class Slot implements Ticket {
  readonly #slots: Slots
  #isPreparing: boolean
  #isHeld = true
  #isRetrying = false
  #cancelTimer: (() => void) | undefined

  constructor(slots: Slots, isPreparing: boolean) {
    this.#slots = slots
    this.#isPreparing = isPreparing
    slots.held++
    if (isPreparing) slots.preparing++
  }

  sent(): void {
    if (this.#isPreparing) this.#slots.preparing--
    this.#isPreparing = false
  }

  /** The judgment of a failure decides who may go next, and takes no time unless a matcher does. */
  answered(received: Received | undefined): void {
    if (received?.failed) this.#cancelTimer = startSharedTimer(0, () => this.giveBack())
    else this.giveBack()
  }

  judged(report: Report): void {
    this.#isRetrying = this.#slots.judged(report)
    if (this.#isRetrying) this.#slots.retrying++
    this.giveBack()
  }

  close(): void {
    if (!this.#isRetrying) return
    this.#slots.retrying--
    this.#slots.wake()
  }

  giveBack(): void {
    this.sent()
    this.#cancelTimer?.()
    if (this.#isHeld) this.#slots.held--
    this.#isHeld = false
    this.#slots.wake()
  }
}
