import type { HttpAttempt, Report } from '../pipeline/http-call.ts'
import type { Gate, Ticket } from './gate.ts'
import { Pace } from './pace.ts'

/** Attempts with more tries behind them than this are all treated alike. */
const MOST_TRIES = 2

/** The feature that a pace works for. */
interface Owner {
  /** Makes a gate of the feature's kind. */
  newGate(wait: (attempt: HttpAttempt) => number): Gate
  /** Has all its gates asked again. */
  wake(): void
}

/** Hears that a request is over. It gives the wait that was asked for, or 0, if the pace should count it as refused. */
type Outcome = (report: Report | undefined) => number | undefined

/** Puts a `Pace` before the queue. */
export class Pacer {
  pace: Pace = new Pace()
  readonly #owner: Owner
  /** By tries used. All attempts pass the first, which keeps them in order. The others close only while probes go. */
  readonly #gates: Gate[] = []

  constructor(owner: Owner) {
    this.#owner = owner
  }

  addGates({ call }: HttpAttempt, gates: Gate[]): void {
    gates.push(this.#gate(0))
    if (call.sends) gates.push(this.#gate(Math.min(call.sends, MOST_TRIES)))
  }

  wait({ call }: HttpAttempt, now: number, tries = 0): number {
    const since = now - call.clock.elapsed()
    return this.pace.wait(now, { tries, since, max: call.settings.retryAfter.max })
  }

  take({ call: { origin } }: HttpAttempt, outcome: Outcome): Ticket {
    const { pace } = this
    const sent = pace.send(origin.now())
    let isOver = false
    const end = (report?: Report): void => {
      if (isOver) return
      isOver = true
      const asked = outcome(report)
      if (asked === undefined) pace.end(sent, origin.now())
      else pace.refuse(sent, origin.now(), asked)
      this.#owner.wake()
    }
    // Retries that left the probing to this request wait from now on for what comes of it.
    return { sent: () => sent.pause && this.#owner.wake(), judged: end, close: end, giveBack: end }
  }

  #gate(tries: number): Gate {
    this.#gates[tries] ??= this.#owner.newGate((attempt) => {
      const now = attempt.call.origin.now()
      const wait = this.wait(attempt, now, tries)
      return tries && wait < this.wait(attempt, now) + 1 ? 0 : wait
    })
    return this.#gates[tries]
  }
}
