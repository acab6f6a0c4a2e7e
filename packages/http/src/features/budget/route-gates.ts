import type { BudgetSettings } from './options.ts'
import { RouteGate, type TokenSource } from './route-gate.ts'

/** Routes that are told apart at one origin. Further ones share a gate. */
const MAX_ROUTES = 32

/** The first segment of a URL's path that is neither `api` nor a version. */
export const firstSegmentOf = (url: string): string =>
  /^(?:[^/]*\/\/[^/?#]*)?(?:\/(?:api|v\d[\w.]*)(?=\/))*\/?([^/?#]*)/.exec(url.slice(0, 512))?.[1] ?? ''

/** The gates of one origin's routes. Each size of budget has its own, so that a small one holds up no other. */
export class RouteGates {
  readonly #byKey = new Map<string, RouteGate>()

  get all(): RouteGate[] {
    return [...this.#byKey.values()]
  }

  /** Whether retries wait at a route that is not failing. */
  get hasHealthyWaiters(): boolean {
    for (const { streak, retries } of this.#byKey.values()) if (retries.size && !streak.isFailing) return true
    return false
  }

  of(url: string, { capacity, perSecond }: BudgetSettings, source: TokenSource): RouteGate {
    const gates = this.#byKey
    const size = `${capacity} ${perSecond}`
    let key = `${size} ${firstSegmentOf(url)}`
    if (!gates.has(key) && gates.size >= MAX_ROUTES) {
      const unused = [...gates].find(([, gate]) => !gate.retries.size)
      if (unused) gates.delete(unused[0])
      else key = size
    }
    const gate = gates.get(key) ?? new RouteGate(source)
    gates.set(key, gate)
    return gate
  }
}
