import type { Origin } from '../pipeline/origin.ts'
import type { Scope } from './host-table.ts'
import type { Route } from './route.ts'

/** An origin with the routes that have been found for it. */
export interface OriginRoutes {
  readonly origin: Origin
  scope: Scope
  /** For paths that no pattern names. */
  root: Route | undefined
  byPrefix: Map<string, Route> | undefined
}

/** Two generations are kept, so a policy holds at most twice this many origins. */
const GENERATION = 10_000

/** The origins that a policy has seen lately. One that goes unused for a generation is forgotten. */
export class OriginCache {
  private young = new Map<string, OriginRoutes>()
  private old = new Map<string, OriginRoutes>()
  /** A young one. To compare a key costs less than to hash it. */
  private latest: OriginRoutes | undefined

  /** A URL that is a normalised origin up to its first slash can belong to no other. */
  ofUrl(url: string): OriginRoutes | undefined {
    const key = this.latest?.origin.key
    if (key && url[key.length] === '/' && url.lastIndexOf(key, 0) === 0) return this.latest
    const slash = url.indexOf('/', 8)
    return url ? this.get(slash < 0 ? url : url.slice(0, slash)) : undefined
  }

  get(origin: string): OriginRoutes | undefined {
    this.latest = this.young.get(origin)
    if (this.latest) return this.latest
    const aged = this.old.get(origin)
    if (aged) this.add(aged)
    return aged
  }

  add(routes: OriginRoutes): void {
    this.old.delete(routes.origin.key)
    if (this.young.size >= GENERATION) {
      // Forgetting an open breaker or a queue would let through calls that should wait or fail.
      const busy = [...this.old].filter(([, { origin }]) => origin.busy).slice(-GENERATION / 2)
      this.old = this.young
      this.young = new Map(busy)
    }
    this.young.set(routes.origin.key, routes)
    this.latest = routes
  }

  all(): OriginRoutes[] {
    return [...this.old.values(), ...this.young.values()]
  }
}
