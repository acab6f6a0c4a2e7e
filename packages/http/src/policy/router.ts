import { checked, LastOptions, shared } from '@mulligan/core/internal'
import { FOR_BROWSER } from '../message/platform.ts'
import { parseUrl, resolve } from '../message/url.ts'
import { Activity } from '../pipeline/activity.ts'
import type { HttpCall, Stages } from '../pipeline/http-call.ts'
import { Origin, originKey } from '../pipeline/origin.ts'
import { FEATURES } from './features.ts'
import { normalPath } from './host-pattern.ts'
import type { HostTable } from './host-table.ts'
import { callOptions, type HttpLayer } from './http-settings.ts'
import { OriginCache, type OriginRoutes } from './origin-cache.ts'
import { OFF, Route, sharedPipelineOf } from './route.ts'

/** A path that the URL parser would leave as it is: no dot segments, escapes, backslashes or spaces. */
const PLAIN_PATH = /(?:\/(?!\.)[\w.~:@!$&'()*+,;=-]*)*(?=[?#]|$)/y
/** Longer URLs go to the parser, to keep that expression's stack small. */
const PLAIN_LENGTH = 4096

export const isLocal = (url: URL | undefined): boolean =>
  /^(data|blob|file|about):$/.test(url?.protocol ?? '')

/** Finds what applies to a URL. For an origin that it has seen, it parses nothing. */
export class Router {
  readonly origins: OriginCache = new OriginCache()
  table: HostTable
  /** That of the calls which begin now. */
  activity: Activity<HttpCall> = new Activity()
  private readonly lastOptions = new LastOptions<Route>()
  private previous: OriginRoutes | undefined
  /** Set by two calls in a row to one origin. While origins take turns, to try it first would only cost. */
  private last: OriginRoutes | undefined
  /** The caller's own origin or URL that led to `last`. If it comes again, it compares by identity. */
  private lastKey = ''

  constructor(table: HostTable) {
    this.table = table
  }

  /** Kept short, so that V8 inlines it. */
  route(url: string, options?: unknown, origin?: string): Route {
    if (options === false) return OFF
    const routes = this.known(url, origin)
    const root = routes?.hasPaths === false ? routes.root : undefined
    const route = root?.version === shared.version ? root : this.find(url, routes)
    return options === undefined || route === OFF ? route : this.withOptions(route, options)
  }

  /** Patterns go by the URL, but each socket is a server of its own. */
  routeOnSocket(url: string, options: unknown, socket: string): Route {
    if (FOR_BROWSER) return this.route(url, options)
    const parsed = resolve(url)
    if (options === false || isLocal(parsed)) return OFF
    const routes = this.routesOf(parsed, socket)
    const route = this.find(parsed ? routes.origin.name + parsed.pathname : url, routes)
    return options === undefined ? route : this.withOptions(route, options)
  }

  /** Calls that begin from now on get the options of `table`. The origins keep their state. */
  update(table: HostTable): void {
    this.table = table
    this.forgetRoutes()
    for (const { origin, scope } of this.origins.all())
      for (const feature of FEATURES) feature.update?.(origin, scope.settingsAt(''))
  }

  /** Called after a change that cached routes do not show. */
  forgetRoutes(): void {
    for (const routes of this.origins.all()) {
      const url = parseUrl(routes.origin.name)
      routes.scope = url ? this.table.scopeOf(url) : this.table.empty
      routes.hasPaths = routes.scope.hasPaths
      routes.root = routes.byPrefix = undefined
    }
  }

  private find(url: string, known: OriginRoutes | undefined): Route {
    const parsed = known ? undefined : resolve(url)
    if (parsed && isLocal(parsed)) return OFF
    const routes = known ?? this.routesOf(parsed)
    const prefix = routes.hasPaths ? routes.scope.prefixOf(pathOf(url, routes.origin.name, parsed)) : ''
    let route = prefix ? routes.byPrefix?.get(prefix) : routes.root
    if (route?.version !== shared.version) {
      const settings = routes.scope.settingsAt(prefix)
      const { table, activity } = this
      const updatedStages = (request: { url(): string }): Stages | undefined =>
        this.table === table ? undefined : sharedPipelineOf(this.table.settingsOf(resolve(request.url())))
      const chosen = activity.late ? { ...settings, ceiling: 1 } : settings
      route = new Route(
        { origin: routes.origin, activity, updatedStages },
        chosen,
        sharedPipelineOf(settings),
      )
      if (prefix) routes.byPrefix = (routes.byPrefix ?? new Map()).set(prefix, route)
      else routes.root = route
    }
    return route
  }

  private withOptions(route: Route, options: unknown): Route {
    const latest = this.lastOptions.find(route, options)
    if (latest) return latest
    const layer = checked(callOptions, options, 'mulligan') as HttpLayer
    return this.lastOptions.keep(route, options, route.forCall(layer))
  }

  /** A URL that is a normalised origin up to its first slash can belong to no other. */
  private known(url: string, given: string | undefined): OriginRoutes | undefined {
    const { last } = this
    const key = given ?? url
    if (last && (key === this.lastKey || (given === undefined && isOn(last, url)))) return last
    return this.lookUp(key, given ?? originIn(url))
  }

  private lookUp(key: string, origin: string): OriginRoutes | undefined {
    const routes = origin ? this.origins.get(origin) : undefined
    this.last = routes === this.previous ? routes : undefined
    this.lastKey = this.last ? key : ''
    this.previous = routes
    return routes
  }

  private routesOf(url: URL | undefined, socket?: string): OriginRoutes {
    const isHttp = url?.protocol === 'https:' || url?.protocol === 'http:'
    let routes = this.origins.get(originKey(isHttp ? url.origin : '', socket))
    if (!routes) {
      // `join` makes flat copies. A slice of the URL would keep all of it in memory, and compares slowly.
      const origin = isHttp ? [url.protocol, url.host].join('//') : ''
      const scope = isHttp ? this.table.scopeOf(url) : this.table.empty
      routes = {
        origin: new Origin(
          origin,
          socket ? (name) => this.routesOf(parseUrl(name), socket).origin : this.neighbour,
          socket,
        ),
        start: [origin, ''].join('/'),
        end: [origin, ''].join('0'),
        scope,
        hasPaths: scope.hasPaths,
        root: undefined,
        byPrefix: undefined,
      }
      this.origins.add(routes)
      this.last = undefined
    }
    return routes
  }

  private readonly neighbour = (name: string): Origin =>
    (this.origins.get(name) ?? this.routesOf(parseUrl(name))).origin
}

/** Whether a URL begins with an origin and a slash. V8 compares order much faster than it runs `startsWith`. */
const isOn = ({ start, end }: OriginRoutes, url: string): boolean => url >= start && url < end

function originIn(url: string): string {
  const slash = url.indexOf('/', 8)
  return slash < 0 ? url : url.slice(0, slash)
}

function pathOf(url: string, origin: string, parsed: URL | undefined): string {
  if (!parsed && url.length < PLAIN_LENGTH) {
    PLAIN_PATH.lastIndex = origin.length
    if (PLAIN_PATH.test(url)) return url.slice(origin.length, PLAIN_PATH.lastIndex)
  }
  return normalPath((parsed ?? parseUrl(url))?.pathname ?? '')
}
