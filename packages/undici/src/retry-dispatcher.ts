import type { EventEmitter } from 'node:events'
import { Installation, type PolicyInput, routerOf } from '@mulligan/http/internal'
import { Dispatcher } from 'undici'
import type { Dispatch } from './dispatch.ts'
import { RedirectTrail } from './redirect-trail.ts'
import { retryingDispatch } from './retry-interceptor.ts'
import { requireUndici6 } from './version.ts'

/** These call `this.dispatch` with a handler that only their own major of undici is sure to accept. */
const API = ['request', 'stream', 'pipeline', 'upgrade', 'connect', 'compose']
/** What fetch, WebSocket, EventSource and users read from a dispatcher. */
const PROPERTIES = ['isMockActive', 'webSocketOptions', 'eventSourceOptions', 'closed', 'destroyed', 'stats']
const EVENTS = ['connect', 'disconnect', 'connectionError', 'drain']

/** `Dispatcher.prototype` of the copy of undici that made `dispatcher`. */
function apiOf(dispatcher: object): object {
  let api: object = Dispatcher.prototype
  for (let downstream = dispatcher; downstream; downstream = Object.getPrototypeOf(downstream)) {
    if (Object.hasOwn(downstream, 'compose')) api = downstream
  }
  return api
}

/** undici keeps a Client's or a Pool's origin under private symbols, which its `compose` also reads. */
function symbolNamed(dispatcher: object, name: string): symbol | undefined {
  return Object.getOwnPropertySymbols(dispatcher).find((symbol) => symbol.description === name)
}

function boundOrigin(dispatcher: object): string | null | undefined {
  const read = (name: string): unknown => Reflect.get(dispatcher, symbolNamed(dispatcher, name) ?? '')
  return read('originless') ? null : (read('url') as URL | undefined)?.origin
}

/** The `compose` of undici 8, alone, gives an interceptor a second argument. */
function isModern(dispatcher: Dispatcher): boolean {
  let modern = false
  dispatcher.compose?.((...given) => {
    modern = given.length > 1
    return (options, handler) => given[0](options, handler)
  })
  return modern
}

/** Listens to `from` only while someone listens to `to`, so that many wrappers can share one dispatcher. */
function relayEvents(from: EventEmitter, to: EventEmitter): void {
  const relays = new Map(EVENTS.map((name) => [name, (...given: unknown[]) => to.emit(name, ...given)]))
  const toggle = (method: 'on' | 'off') => (name: string) => {
    const relay = relays.get(name)
    if (relay && to.listenerCount(name) === 0) from[method](name, relay)
  }
  to.on('newListener', toggle('on')).on('removeListener', toggle('off'))
}

/**
 * A dispatcher that retries the requests of `dispatcher` by `policy`: a policy, plain policy options, or
 * nothing for the defaults. Unlike the interceptor on undici 6 and 7, it knows the origin of a Client or
 * a Pool, so `hosts` patterns apply to their requests.
 *
 * @example
 * setGlobalDispatcher(new RetryDispatcher(new Agent(), { tries: 4 }))
 */
export class RetryDispatcher extends Dispatcher {
  // Not a `#` field: `compose` returns a Proxy, through which `close` could not read one.
  private readonly wrapped: Dispatcher
  readonly #dispatch: Dispatch

  constructor(dispatcher: Dispatcher, policy?: PolicyInput) {
    super()
    if (typeof dispatcher?.dispatch !== 'function') {
      throw new TypeError(
        'RetryDispatcher takes a dispatcher first, as in new RetryDispatcher(new Agent(), policy)',
      )
    }
    requireUndici6(dispatcher)
    this.wrapped = dispatcher
    const dispatch = dispatcher.dispatch.bind(dispatcher) as Dispatch
    const downstream = {
      installation: new Installation(routerOf(policy), true),
      dispatch,
      origin: boundOrigin(dispatcher),
      trail: new RedirectTrail(),
      events: dispatcher,
    }
    this.#dispatch = retryingDispatch(downstream, isModern(dispatcher))

    const api = apiOf(dispatcher)
    if (api !== Dispatcher.prototype) for (const name of API) Reflect.set(this, name, Reflect.get(api, name))
    for (const key of [
      ...PROPERTIES,
      symbolNamed(dispatcher, 'url'),
      symbolNamed(dispatcher, 'originless'),
    ]) {
      if (key)
        Object.defineProperty(this, key, { get: () => Reflect.get(dispatcher, key), configurable: true })
    }
    relayEvents(dispatcher, this)
  }

  override dispatch(...[options, handler]: Parameters<Dispatcher['dispatch']>): boolean {
    return (this.#dispatch as Dispatcher['dispatch'])(options, handler)
  }

  /** Closes the wrapped dispatcher. A call that is waiting to retry then fails with undici's error. */
  override close(): Promise<void>
  override close(callback: () => void): void
  override close(...given: unknown[]): unknown {
    return Reflect.apply(this.wrapped.close, this.wrapped, given)
  }

  /** Destroys the wrapped dispatcher. */
  override destroy(error?: Error | null): Promise<void>
  override destroy(callback: () => void): void
  override destroy(error: Error | null, callback: () => void): void
  override destroy(...given: unknown[]): unknown {
    return Reflect.apply(this.wrapped.destroy, this.wrapped, given)
  }
}
