import { resolve } from '../../message/url.ts'
import type { HttpCall } from '../../pipeline/http-call.ts'
import type { Origin } from '../../pipeline/origin.ts'

/** An origin is tried last for this long after its latest attempt failed. */
const SHUNNED = 5000

const isShunned = (origin: Origin): boolean => origin.now() < (origin.failedAt ?? -Infinity) + SHUNNED

/** One call's way round its origins, and the waits that each has asked of it. */
export class Rotation {
  readonly #call: HttpCall
  /** By origin: the milliseconds of its wait that were left at `#at`, on the call's clock. */
  readonly #waits = new Map<string, number>()
  #at = 0

  constructor(call: HttpCall) {
    this.#call = call
  }

  /** Notes the wait that the current origin has just asked for. */
  noteWait(ms: number): void {
    this.#passTime(0)
    this.#waits.set(this.#call.origin.name, ms)
  }

  /** How long until some origin is free: of the wait that it asked of this call, and of any stage that blocks it. */
  shortestWait(): number {
    const { request, origin, context } = this.#call
    return Math.min(
      ...request.trusted.map((name) =>
        Math.max(this.#waitOf(name), context.stages.blockedFor(origin.neighbour(name))),
      ),
    )
  }

  /** The origins that are free for this call, best first. `rotate` makes it the turn of the one after the current. */
  order(rotate: boolean): Origin[] {
    const { request, origin, context, failure } = this.#call
    this.#passTime(failure?.delay ?? 0)
    const ring = request.trusted
    const start = ring.indexOf(origin.name) + Number(rotate)
    const inTurn = [...ring.slice(start), ...ring.slice(0, start)]
    const free = inTurn.filter((name) => !this.#waitOf(name)).map((name) => origin.neighbour(name))
    const rank = (each: Origin): number =>
      context.stages.blockedFor(each) * 2 + Number(rotate && isShunned(each))
    return free.sort((a, b) => rank(a) - rank(b))
  }

  moveTo(origin: Origin): void {
    const call = this.#call
    const { request } = call
    if (origin.name !== call.origin.name) {
      const { protocol, hostname, port } = resolve(origin.name) as URL
      request.moved = Object.assign(resolve(request.url()) as URL, { protocol, hostname, port }).href
      // A Host header that the caller has set names its own origin only.
      const { host } = call.exchange.headers()
      if (host)
        request.patch = { ...request.patch, host: origin.name === request.trusted[0] ? host : undefined }
    }
    call.origin = origin
  }

  #waitOf(name: string): number {
    return this.#waits.get(name) ?? 0
  }

  /** The caller's own `sleep` need not move the clock, so a wait that has been made counts in full. */
  #passTime(waited: number): void {
    const now = this.#call.clock.elapsed()
    const passed = Math.max(now - this.#at, waited)
    this.#at = now
    for (const [name, ms] of this.#waits) this.#waits.set(name, Math.max(0, ms - passed))
  }
}
