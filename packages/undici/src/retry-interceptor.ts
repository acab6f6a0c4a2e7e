import type { CallOptions } from '@mulligan/http'
import { crossOriginRoute, Installation, type PolicyInput, routerOf } from '@mulligan/http/internal'
import { Dispatcher } from 'undici'
import { Caller } from './caller.ts'
import type { Dispatch, Options } from './dispatch.ts'
import type { Handler } from './handler.ts'
import { HeldCall } from './held-call.ts'
import { withEarlierKey } from './redirect-hops.ts'
import { mayBeFetch, RedirectTrail } from './redirect-trail.ts'
import { type Downstream, originOf, plainOptions } from './request.ts'
import { keepScope } from './scoped-handler.ts'
import { requireUndici6 } from './version.ts'

declare module 'undici' {
  namespace Dispatcher {
    interface DispatchOptions {
      /**
       * Overrides the retry policy for this request, or turns retrying off with `false`.
       *
       * @example
       * await request(url, { dispatcher, mulligan: { tries: 5 } })
       */
      mulligan?: CallOptions | false | undefined
    }
  }
}

/** Upgrades and tunnels hand over a socket. What is malformed is left for undici to refuse in its own words. */
function isPlainRequest(options: Options, handler: Handler): boolean {
  return (
    typeof options?.path === 'string' &&
    typeof options.method === 'string' &&
    options.method !== 'CONNECT' &&
    !options.upgrade &&
    (handler?.onResponseError ?? handler?.onError) !== undefined
  )
}

function intercept(downstream: Downstream, given: Options, handler: Handler, legacy: boolean): boolean {
  const { installation, trail } = downstream
  const origin = originOf(given, downstream)
  const url = origin + given.path
  const caller = new Caller(handler, legacy, url, downstream)
  caller.crossOrigin = trail.isCrossOriginHop(url, given, handler)
  caller.byFetch = mayBeFetch(given)
  let sent = given
  try {
    let route = installation.route(url, given.mulligan, origin || undefined)
    if (caller.crossOrigin && !route.off)
      route = crossOriginRoute(installation, url, given.mulligan || undefined)
    if (installation.hasDispatcherLayer) sent = { ...plainOptions(given), mulligan: false }
    if (!route.off)
      return new HeldCall(downstream, withEarlierKey(handler, plainOptions(sent)), caller).run(route)
  } catch (error) {
    caller.fail(error)
    return true
  }
  return installation.send(url, downstream.dispatch, sent, handler)
}

/**
 * An undici interceptor that retries requests by `policy`: a policy, plain policy options, or nothing for
 * the defaults. It works under `request`, `stream`, `pipeline` and `fetch`, on undici 6, 7 and 8.
 *
 * @example
 * const agent = new Agent().compose(retryInterceptor({ tries: 4 }))
 * const { statusCode, body } = await request('https://api.example/items', { dispatcher: agent })
 */
export function retryInterceptor(policy?: PolicyInput): Dispatcher.DispatcherComposeInterceptor {
  requireUndici6(Dispatcher.prototype)
  const router = routerOf(policy)
  // Only undici 8 passes a second argument, and only undici 8 refuses the legacy interface.
  return (dispatch, ...origin: (string | null | undefined)[]) => {
    // Each use is an installation of its own, since it may stand on top of another.
    const installation = new Installation(router, true)
    const downstream = {
      installation,
      dispatch: dispatch as Dispatch,
      origin: origin[0],
      trail: new RedirectTrail(),
    }
    return retryingDispatch(downstream, origin.length > 0) as typeof dispatch
  }
}

/** `modern` settles which interface to use with a handler that has both. */
export function retryingDispatch(downstream: Downstream, modern: boolean): Dispatch {
  // undici checks that this function declares two parameters.
  return (options, handler) => {
    if (!isPlainRequest(options, handler)) return downstream.dispatch(options, handler)
    const legacy = handler.onRequestStart
      ? !modern && handler.onConnect !== undefined
      : !handler.onResponseError
    return intercept(downstream, options, keepScope(handler), legacy)
  }
}
