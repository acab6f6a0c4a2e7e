import { FOR_BROWSER } from '../message/platform.ts'
import { OFF, type Route } from './route.ts'
import type { Router } from './router.ts'
import { isSentFromAbove, sendInContext, stacking } from './stacking.ts'

/** One installation of a policy on a client. Of stacked layers the outermost decides, and the rest stand aside. */
export class Installation {
  readonly router: Router
  /** It is an undici dispatcher, to which each hop of a client's redirects is a request of its own. */
  readonly seesHops: boolean

  constructor(router: Router, seesHops = false) {
    this.seesHops = seesHops
    this.router = router
    stacking.layers++
    if (!FOR_BROWSER && seesHops) stacking.dispatchers = (stacking.dispatchers ?? 0) + 1
  }

  /** Whether this process has another layer, which might be underneath this one. */
  get hasOtherLayers(): boolean {
    return stacking.layers > 1
  }

  /** Whether one of those is an undici dispatcher. */
  get hasDispatcherLayer(): boolean {
    return (stacking.dispatchers ?? 0) > Number(this.seesHops)
  }

  /** `origin` is the URL up to its path, from a client that has the two apart. It only saves a search. */
  route(url: string, options?: unknown, origin?: string): Route {
    if (isSentFromAbove(this, url)) return OFF
    return this.router.route(url, options, origin)
  }

  /** For a request that goes to a Unix socket or a named pipe, whatever its URL says. */
  routeOnSocket(url: string, options: unknown, socket: string): Route {
    return isSentFromAbove(this, url) ? OFF : this.router.route(url, options, undefined, socket)
  }

  /**
   * Calls `send(a, b)` so that a layer in the same call stack recognises the request. With `acrossAwaits`, so does
   * one that is reached before the promise of `send` settles.
   */
  send<A, B, T>(url: string, send: (a: A, b: B) => T, a: A, b: B, acrossAwaits?: boolean): T {
    if (!this.hasOtherLayers) return send(a, b)
    const { layer, url: outerUrl } = stacking
    stacking.layer = this
    stacking.url = url
    try {
      return !FOR_BROWSER && acrossAwaits ? sendInContext(this, url, () => send(a, b)) : send(a, b)
    } finally {
      stacking.layer = layer
      stacking.url = outerUrl
    }
  }
}
