import type { Received } from '../message/received.ts'
import type { Permit, Report } from '../pipeline/http-call.ts'
import type { AnswerTime } from './answer-time.ts'
import type { Ticket } from './gate.ts'
import type { Leases } from './leases.ts'

interface Issuer {
  readonly answerTime: AnswerTime
  readonly leases: Leases<Tickets> | undefined
  /** Runs `work`, and lets waiting attempts go only after that. */
  batch(work: () => void): void
}

/** The permit that the queue gives: one ticket from each gate that wants to hear what came of the attempt. */
export class Tickets implements Permit {
  list: Ticket[] = []
  readonly #issuer: Issuer
  #stage: 'taken' | 'sent' | 'answered' | 'judged' = 'taken'
  #isClosed = false

  constructor(issuer: Issuer) {
    this.#issuer = issuer
  }

  sent(): void {
    this.#stage = 'sent'
    for (const ticket of this.list) ticket.sent?.()
  }

  answered(received: Received | undefined): void {
    // The time can run out, or the `body` option throw, before the request leaves.
    if (this.#stage === 'taken') this.giveBack()
    this.#stage = 'answered'
    this.#tell((ticket) => ticket.answered?.(received))
  }

  judged(report: Report): void {
    const { attempt, origin, health, sentAt } = report
    if (health === 'healthy' || attempt.call.expired) this.#issuer.answerTime.add(origin.now() - sentAt)
    this.#tell((ticket) => ticket.judged?.(report))
    this.#stage = 'judged'
    if (this.#isClosed || attempt.kind === 'hedge') this.close()
  }

  setInHooks(isInHooks: boolean): void {
    for (const ticket of this.list) ticket.setInHooks?.(isInHooks)
  }

  close(): void {
    // A call that is stopped can end before its attempt has.
    this.#isClosed = true
    if (this.#stage === 'judged') this.#end((ticket) => ticket.close?.())
  }

  giveBack(): void {
    this.#end((ticket) => ticket.giveBack?.())
  }

  /** The call that holds it has vanished. */
  reclaim(): void {
    if (this.#stage === 'taken' || this.#stage === 'sent') this.answered(undefined)
    this.#stage = 'judged'
    this.close()
  }

  #tell(tell: (ticket: Ticket) => void, tickets = this.list): void {
    if (tickets.length) this.#issuer.batch(() => tickets.forEach(tell))
  }

  #end(tell: (ticket: Ticket) => void): void {
    const { list } = this
    this.list = []
    this.#issuer.leases?.end(this)
    this.#tell(tell, list)
  }
}
