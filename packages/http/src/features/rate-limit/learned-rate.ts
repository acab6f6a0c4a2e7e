import type { HttpAttempt, HttpCall, Report } from '../../pipeline/http-call.ts'
import { Allowance } from '../../queue/allowance.ts'
import type { Gate } from '../../queue/gate.ts'
import { policiesOf, type Reading, readingsOf } from './quota-headers.ts'
import { TRANSIT } from './rates.ts'

/** Milliseconds for which a request goes alone, to learn how much is left. */
const ALONE = 1000
/** Servers round a reset up to the second, so a window of a minute can seem this much longer. */
const ROUNDED_UP = 1000
/** The part of a bucket that is left for another client, which would otherwise take the token that we wait for. */
const RESERVE = 0.1
/** This many may be under way without a margin, while no other client has been noticed. */
const FEW = 5

/** What is known of one quota. Requests that have had no answer are not yet taken off. */
class Quota {
  remaining: number
  readonly sentAt: number
  readonly heardAt: number
  readonly resetAt: number
  /** A bucket's size; for a window, the most that was ever left. */
  size: number
  /** Requests that a bucket gains in a millisecond, from `#since`. */
  readonly refill: number
  readonly #since: number

  constructor({ remaining, reset, capacity = 0 }: Reading, sentAt: number, now: number) {
    this.remaining = remaining
    this.sentAt = sentAt
    this.heardAt = now
    // What is left of a window is good for a moment, even if the window is said to end now.
    this.resetAt = now + Math.max(reset, remaining && !capacity ? ALONE : 0)
    this.size = capacity > remaining ? capacity : remaining + 1
    // A slow answer tells of the time when its request arrived.
    this.#since = Math.min(now, sentAt + TRANSIT)
    this.refill = capacity && Math.max(1, capacity - remaining) / Math.max(1, this.resetAt - this.#since)
  }

  isOver(now: number): boolean {
    return !this.refill && now >= this.resetAt
  }

  level(now: number): number {
    return this.isOver(now)
      ? this.size
      : Math.min(this.size, this.remaining + this.refill * (now - this.#since))
  }
}

/** The allowance of `'auto'`: what the host's answers say is left, less the requests that have had none. */
export class LearnedRate extends Allowance {
  #gate: Gate | undefined
  /** `undefined` until the host has answered. */
  #quotas: Quota[] | undefined
  #aloneUntil: number | undefined
  /** Requests sent before the first answer went blind, so their refusals show no other client. */
  #firstHeardAt: number | undefined
  /** Whether more has gone from a quota than our own requests explain. Unknown until then, or until we use one up. */
  #isShared: boolean | undefined

  addGates(_: HttpAttempt, gates: Gate[]): void {
    const release = (): void => {
      this.held--
      this.wake()
    }
    this.#gate ??= this.newGate({
      wait: ({ call }) => this.wait(1, call),
      take: () => {
        this.held++
        return {
          giveBack: release,
          judged: (report) => {
            this.observe(report)
            release()
          },
        }
      },
    })
    gates.push(this.#gate)
  }

  override reset(): void {
    this.#quotas = undefined
    this.wake()
  }

  override get load(): number {
    return this.#quotas?.some(({ resetAt }) => resetAt > this.clock.now()) ? 1 : 0
  }

  wait(cost: number, { settings }: HttpCall): number {
    const now = this.clock.now()
    const { held } = this
    const longest = settings.retryAfter.max
    let wait = 0
    for (const quota of this.#quotas ?? []) {
      const { refill, size, resetAt } = quota
      // A window that is over has room again when an answer says so, which is not awaited for ever.
      const end = quota.isOver(now) ? (this.#aloneUntil ?? now) + longest : resetAt
      const until = (level: number): number => {
        const missing = level - quota.level(now)
        return missing <= 0 ? 0 : refill ? missing / refill : end - now
      }
      if (until(held + cost) > longest + ROUNDED_UP) continue
      // If there may be another client, at most half of what is left is under way at once; if there is, a third.
      let margin = this.#isShared === false ? 0 : Math.max(0, held - FEW)
      if (this.#isShared) margin = 2 * held + (refill && Math.floor(size * RESERVE))
      wait = Math.max(wait, until(held + cost + margin))
    }
    if (wait || this.#quotas?.every((quota) => !quota.isOver(now))) return wait
    this.#aloneUntil ??= now + ALONE
    return held && Math.max(0, this.#aloneUntil - now)
  }

  observe({ received, sentAt = 0 }: Report): void {
    const now = this.clock.now()
    const known = this.#quotas ?? []
    const headers = received?.headers ?? {}
    let readings = readingsOf(headers)
    if (!readings.length) {
      for (const quota of known) quota.remaining--
      // A failure may come from a gateway, which knows nothing of the quota.
      if ((received?.outcome.reply?.status ?? 500) >= 500) return
      readings = policiesOf(headers).map((policy, i) =>
        known[i]?.isOver(now) === false ? undefined : policy,
      ) as Reading[]
    }
    this.#aloneUntil = undefined
    this.#firstHeardAt ??= now
    const isSpent = readings.some((reading) => reading?.remaining === 0)
    // No level falls below 0, so there only a refusal shows that another client was quicker.
    if (isSpent) this.#isShared ||= received?.failed && sentAt >= this.#firstHeardAt
    for (const [i, reading] of readings.entries())
      if (reading) known[i] = this.#newer(known[i], new Quota(reading, sentAt, now))
    this.#quotas = known.filter((quota) => quota.heardAt === now || !quota.isOver(now))
  }

  /** Answers overtake each other, so the latest to come need not be the newest. */
  #newer(known: Quota | undefined, told: Quota): Quota {
    if (!known) return told
    const now = told.heardAt
    const fall = known.level(now) - (told.isOver(now) ? told.remaining : told.level(now))
    // Our own requests do not explain it, even though a bucket's level is rounded down.
    if (fall > this.held + (told.refill && 1)) {
      if (told.sentAt < known.sentAt) {
        known.remaining--
        return known
      }
      this.#isShared = true
    }
    if (!told.refill) told.size = Math.max(told.size, known.size)
    return fall > 0 || told.sentAt >= known.heardAt ? told : known
  }
}
