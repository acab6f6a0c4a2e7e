import type { HttpAttempt } from '../../pipeline/http-call.ts'
import { Allowance } from '../../queue/allowance.ts'
import type { Gate, Ticket } from '../../queue/gate.ts'
import { FIRST_RATE, Pace } from '../../queue/pace.ts'
import { Pacer } from '../../queue/pacer.ts'
import { Freshness } from './freshness.ts'
import { quotasOf } from './quota-headers.ts'
import { ageOf, QuotaRoute, routeOf } from './quota-route.ts'

/** Routes that are told apart for one credential. Any more share one. */
const MAX_ROUTES = 32
/** What has been learned may be dropped once it has not been used for this many milliseconds. */
const MEMORY = 60_000
/** `Retry-After` counts whole seconds, so up to this many milliseconds it says no more than "soon". */
const SOON = 1000

/** The allowance of `'auto'` for one credential and key: a pace, and the quotas that each route draws on. */
export class LearnedRate extends Allowance {
  readonly #pacer = new Pacer({ newGate: (wait) => this.newGate({ wait }), wake: () => this.wake() })
  readonly #routes = new Map<string, QuotaRoute>()
  readonly #routeGates = new Map<string, Gate>()
  readonly #freshness = new Freshness()
  #usedAt = -Infinity

  override get load(): number {
    const now = this.clock.now()
    const isSpent =
      now < this.#pacer.pace.until || [...this.#routes.values()].some((route) => route.wait(now))
    return isSpent ? 1 : Math.max(0, 1 - (now - this.#usedAt) / MEMORY)
  }

  override reset(): void {
    this.#pacer.pace = new Pace()
    for (const route of this.#routes.values()) route.reset()
    this.wake()
  }

  override addGates(attempt: HttpAttempt, gates: Gate[]): void {
    const { request } = attempt.call
    // What slowed the host a while ago may be over.
    if (this.#pacer.pace.rate < FIRST_RATE && !this.waiting && !this.held && !this.load)
      this.#pacer.pace = new Pace()
    this.#pacer.addGates(attempt, gates)
    gates.push(this.#routeGate(routeOf(request.method, request.url())))
  }

  #routeGate(name: string): Gate {
    const known = this.#routeGates.get(name)
    if (known) return known
    if (name && this.#routes.size >= MAX_ROUTES) return this.#routeGate('')
    const route = new QuotaRoute(this.#routes)
    const wait = ({ call }: HttpAttempt): number => route.wait(this.clock.now(), call.settings.retryAfter.max)
    const gate = this.newGate({ wait, leastWait: wait, take: (attempt) => this.#take(attempt, route) })
    this.#routes.set(name, route)
    this.#routeGates.set(name, gate)
    return gate
  }

  #take(attempt: HttpAttempt, route: QuotaRoute): Ticket {
    this.#usedAt = this.clock.now()
    this.held++
    const draw = route.send(this.#usedAt)
    return this.#pacer.take(attempt, (report) => {
      const now = this.clock.now()
      const { received, judgment } = report ?? {}
      const headers = received?.outcome.reply && received.headers
      const isFresh = headers && !this.#freshness.isCached(headers, draw.at, now, judgment?.rateLimit)
      const told = isFresh ? quotasOf(headers, ageOf(draw, now)) : undefined
      this.held--
      route.end(draw, now, told, judgment?.rateLimit)
      if (!judgment?.rateLimit) return undefined
      const [asked = 0] = judgment.asked ?? []
      const spentFor = route.wait(now)
      // A refusal that a quota spent for a while explains concerns only the routes that draw on it.
      if (spentFor > SOON && (told?.length || (asked && asked <= spentFor + SOON))) return undefined
      return asked > SOON ? asked : 0
    })
  }
}
