import { checked, field, LastOptions, shared } from '@mulligan/core/internal'
import { parseUrl, resolve } from '../message/url.ts'
import { Activity } from '../pipeline/activity.ts'
import type { HttpCall, Stages } from '../pipeline/http-call.ts'
import { Origin, originKey } from '../pipeline/origin.ts'
import { normalPath } from './host-pattern.ts'
import type { HostTable } from './host-table.ts'
import type { HttpLayer } from './kernel.ts'
import { OriginCache, type OriginRoutes } from './origin-cache.ts'
import { OFF, Route } from './route.ts'

/** Where a policy keeps its router. Registered, so that it works with the adapters of another copy of the library. */
export const ROUTER: unique symbol = Symbol.for('mulligan.router.v3')

export const routerIn = (policy: unknown): Router | undefined => field(policy, ROUTER) as Router | undefined

export const isLocal = (url: { protocol: string } | undefined): boolean =>
  /^(data|blob|file|about):$/.test(url?.protocol ?? '')

/** What `withOptions` puts around calls. */
export interface RouteScope {
  /** Lays the scope between a host's options and a call's own. */
  route(host: Route, own: HttpLayer | undefined): Route
}

const layerOf = ({ kernel }: Route, options: unknown): HttpLayer =>
  checked(kernel.callOptions, options, 'mulligan') as HttpLayer

/** Finds what applies to a URL. For an origin that it has seen, and whose patterns have no paths, it parses nothing. */
export class Router {
  readonly origins: OriginCache = new OriginCache()
  table: HostTable
  /** That of the calls which begin now. */
  activity: Activity<HttpCall> = new Activity()
  readonly #lastOptions = new LastOptions<Route>()

  constructor(table: HostTable) {
    this.table = table
  }

  /** Patterns go by the URL, but each Unix socket is a server of its own. */
  route(url: string, options?: unknown, origin?: string, socket?: string): Route {
    if (options === false) return OFF
    let routes = socket ? undefined : origin ? this.origins.get(origin) : this.origins.ofUrl(url)
    const parsed = routes?.scope.hasPaths === false ? undefined : resolve(url)
    if (parsed && isLocal(parsed)) return OFF
    routes ??= this.#routesOf(parsed, socket)
    const route = this.#routeAt(routes, parsed ? routes.scope.prefixOf(normalPath(parsed.pathname)) : '')
    const scope = shared.scope?.() as RouteScope | undefined
    if (scope) return scope.route(route, options === undefined ? options : layerOf(route, options))
    if (options === undefined) return route
    return (
      this.#lastOptions.find(route, options) ??
      this.#lastOptions.keep(route, options, route.forCall(layerOf(route, options)))
    )
  }

  #routeAt(routes: OriginRoutes, prefix: string): Route {
    const cached = prefix ? routes.byPrefix?.get(prefix) : routes.root
    if (cached?.version === shared.version) return cached
    const { table, activity } = this
    const { kernel } = table
    const settings = routes.scope.settingsAt(prefix)
    const updatedStages = (request: { url(): string }): Stages | undefined =>
      this.table === table
        ? undefined
        : kernel.sharedPipelineOf(this.table.settingsOf(resolve(request.url())))
    const route = new Route(
      { kernel, origin: routes.origin, activity, updatedStages },
      activity.late ? { ...settings, ceiling: 1 } : settings,
      kernel.sharedPipelineOf(settings),
    )
    if (prefix) routes.byPrefix = (routes.byPrefix ?? new Map()).set(prefix, route)
    else routes.root = route
    return route
  }

  #routesOf(url: URL | undefined, socket?: string): OriginRoutes {
    const isHttp = url?.protocol === 'https:' || url?.protocol === 'http:'
    let routes = this.origins.get(originKey(isHttp ? url.origin : '', socket))
    if (!routes) {
      // `join` makes a flat copy. A slice of the URL would keep all of it in memory.
      const name = isHttp ? [url.protocol, url.host].join('//') : ''
      routes = {
        origin: new Origin(name, socket ? this.#neighboursOn(socket) : this.#neighbours, socket),
        scope: isHttp ? this.table.scopeOf(url) : this.table.empty,
        root: undefined,
        byPrefix: undefined,
      }
      this.origins.add(routes)
    }
    return routes
  }

  #neighboursOn(socket?: string): (name: string) => Origin {
    return (name) => this.#routesOf(parseUrl(name), socket).origin
  }

  readonly #neighbours = this.#neighboursOn()
}
