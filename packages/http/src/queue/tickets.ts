import type { Received } from '../message/received.ts'
import type { Permit, Report } from '../pipeline/http-call.ts'
import type { AnswerTime } from './answer-time.ts'
import type { Ticket } from './gate.ts'
import type { Leases } from './leases.ts'

interface Issuer {
  readonly answerTime: AnswerTime
  readonly leases: Leases<Tickets> | undefined
  /** Lets no waiting attempt go until the next `resume`. */
  suspend(): void
  resume(): void
}

type Tell<News> = (ticket: Ticket, news: News, now: number) => void

const answered: Tell<Received | undefined> = (ticket, received, now) => ticket.answered?.(received, now)
const judged: Tell<Report> = (ticket, report) => ticket.judged?.(report)
const close: Tell<undefined> = (ticket) => ticket.close?.()
const giveBack: Tell<undefined> = (ticket) => ticket.giveBack?.()

/** The permit that the queue gives: one ticket from each gate that wants to hear what came of the attempt. */
export class Tickets implements Permit {
  list: Ticket[] = []
  readonly #issuer: Issuer
  #stage: 'taken' | 'sent' | 'answered' | 'judged' = 'taken'
  #isClosed = false

  constructor(issuer: Issuer) {
    this.#issuer = issuer
  }

  sent(now: number): void {
    this.#stage = 'sent'
    for (const ticket of this.list) ticket.sent?.(now)
  }

  answered(received: Received | undefined, now: number): void {
    // The time can run out, or the `body` option throw, before the request leaves.
    if (this.#stage === 'taken') this.giveBack()
    this.#stage = 'answered'
    this.#tell(this.list, answered, received, now)
  }

  judged(report: Report): void {
    const { attempt, health, sentAt, now } = report
    if (health === 'healthy' || attempt.call.expired) this.#issuer.answerTime.add(now - sentAt)
    this.#tell(this.list, judged, report, now)
    this.#stage = 'judged'
    if (this.#isClosed || attempt.kind === 'hedge') this.close()
  }

  setInHooks(isInHooks: boolean): void {
    for (const ticket of this.list) ticket.setInHooks?.(isInHooks)
  }

  close(): void {
    // A call that is stopped can end before its attempt has.
    this.#isClosed = true
    if (this.#stage === 'judged') this.#end(close)
  }

  giveBack(): void {
    this.#end(giveBack)
  }

  /** The call that holds it has vanished. */
  reclaim(now: number): void {
    if (this.#stage === 'taken' || this.#stage === 'sent') this.answered(undefined, now)
    this.#stage = 'judged'
    this.close()
  }

  /** All the tickets hear before any waiting attempt is asked again. */
  #tell<News>(tickets: readonly Ticket[], tell: Tell<News>, news: News, now: number): void {
    this.#issuer.suspend()
    try {
      for (const ticket of tickets) tell(ticket, news, now)
    } finally {
      this.#issuer.resume()
    }
  }

  #end(tell: Tell<undefined>): void {
    const { list } = this
    this.list = []
    this.#issuer.leases?.end(this)
    this.#tell(list, tell, undefined, 0)
  }
}
