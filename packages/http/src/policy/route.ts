import { AFTER_FAILURE, canWait, isUnwatched, merge, shared, withOverrides } from '@mulligan/core/internal'
import type { HealthSettings } from '../health/health-options.ts'
import type { OriginHealth } from '../health/origin-health.ts'
import type { Scope } from './host-table.ts'
import { type HttpLayer, type HttpSettings, httpDefaults, inspectsSuccess } from './http-settings.ts'

/** One origin under one policy. */
export interface Site {
  /** Empty for a relative URL, or where the client does not tell. */
  readonly origin: string
  /** Its URLs sort from `start`, the origin and a slash, up to `end`, which has the next character instead. */
  readonly start: string
  readonly end: string
  readonly health: OriginHealth
  readonly scope: Scope
  /** The scope's, kept here so that most calls need not touch the scope. */
  readonly hasPaths: boolean
  /** Another origin under the same policy. */
  readonly neighbour: (origin: string) => Site
  /** For paths that no pattern names. */
  root: Route | undefined
  byPrefix: Map<string, Route> | undefined
}

/** `on`, `rules` and `statusCodes` are missing because they can make a failure of an answer below 400. */
const afterFailure = new Set([...AFTER_FAILURE, 'methods', 'retryAfter', 'beforeRetry', 'origins'])

/**
 * What applies to one call. Routes are cached, so a call that succeeds at once merges nothing. A route also has its
 * own copy of all that such a call reads: among thousands of hosts, each further object is a miss in the CPU's cache.
 */
export class Route implements HealthSettings {
  declare readonly site: Site
  /** A route is stale once `override`, `disable` or `subscribe` has been called. */
  declare readonly version: number
  /** The request is to be sent untouched, once. */
  declare readonly off: boolean
  /** The first attempt needs nothing around it but its `timeout`, and gets a call only if it fails. */
  declare readonly direct: boolean
  declare readonly inspects: boolean
  declare readonly timeout: number
  declare readonly budget: HealthSettings['budget']
  declare readonly cooldown: HealthSettings['cooldown']
  declare readonly breaker: HealthSettings['breaker']
  declare readonly store: HealthSettings['store']
  declare private readonly now: () => number
  /** The settings before any override. */
  declare private readonly chosen: HttpSettings
  declare private merged: HttpSettings
  /** Options of one call that have yet to be merged. */
  declare private later: HttpLayer | undefined

  constructor(site: Site, chosen: HttpSettings, later?: HttpLayer) {
    const settings = withOverrides(chosen)
    const { breaker, cooldown, hedge, resume, idempotencyKey, body } = settings
    this.site = site
    this.version = shared.version
    this.off = settings.off
    this.direct =
      isUnwatched(settings) && !(breaker || cooldown || hedge !== false || resume || idempotencyKey || body)
    this.inspects = inspectsSuccess(settings)
    this.timeout = settings.timeout
    this.budget = settings.budget
    this.cooldown = cooldown
    this.breaker = breaker
    this.store = settings.store
    this.now = settings.now
    this.chosen = chosen
    this.merged = settings
    this.later = later
  }

  /** The route of a call that lays its own options over its host's. */
  forCall(layer: HttpLayer): Route {
    const { site, chosen: base } = this
    if (!base.off && canWait(layer, afterFailure)) return new Route(site, base, layer)
    const settings = merge(base, layer)
    settings.off = false
    // A call that only adds a timeout or a hook does not mean to bring back retries that its host has turned off.
    if (base.off && layer.tries === undefined) settings.ceiling = 1
    return new Route(site, settings)
  }

  get settings(): HttpSettings {
    if (this.later) this.merged = merge(this.merged, this.later)
    this.later = undefined
    return this.merged
  }

  start(): number {
    const { now } = this
    return now()
  }

  /** Whether a direct attempt's answer is a plain success, which it then counts. */
  passes(status: number): boolean {
    if (status >= 400 || this.inspects) return false
    this.site.health.succeeded(this)
    return true
  }
}

/** Nothing reads the site of a route that is off. */
export const OFF: Route = new Route(undefined as never, { ...httpDefaults, off: true })
