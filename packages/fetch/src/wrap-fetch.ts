import { callback, checked } from '@mulligan/core/internal'
import { type CallOptions, Layer, type PolicyInput, runCall } from '@mulligan/http/internal'
import { isDirect, sendDirect } from './direct-call.ts'
import { FetchExchange } from './fetch-exchange.ts'
import { type Fetch, FetchRequest, type Init, type Input, urlOf } from './fetch-request.ts'

declare global {
  interface RequestInit {
    /** Retry options for this call, or `false` for none. */
    mulligan?: CallOptions | false | undefined
  }
}

// biome-ignore lint/suspicious/noExplicitAny: each runtime and library has its own Request and RequestInit
type AnyFetch = (input: any, init?: any) => Promise<{ status: number }>

/** The wrapped function's own type, whose init also takes the key `mulligan`. */
export type RetryingFetch<F extends AnyFetch> = F &
  ((
    input: Parameters<F>[0],
    init?: NonNullable<Parameters<F>[1]> & { mulligan?: CallOptions | false | undefined },
  ) => ReturnType<F>)

function call(layer: Layer, fetch: Fetch, input: Input, init: Init | undefined): Promise<Response> {
  const url = urlOf(input)
  const route = layer.route(url, init?.mulligan)
  if (route.off) return layer.send(url, fetch, input, init)
  // A URL alone cannot change while the call runs, so there is nothing to copy.
  if (route.direct && input === url && init === undefined)
    return sendDirect(layer, route, fetch, url, undefined)
  const request = new FetchRequest(url, input, init)
  if (isDirect(route, request)) return sendDirect(layer, route, fetch, url, request)
  const exchange = new FetchExchange(fetch, request)
  const result = runCall(layer, route, exchange)
  exchange.isPrompt = false
  return result
}

/** A retrying `fetch` that looks up its layer on each call, and passes calls through when there is none. */
export function retrying(fetch: Fetch, current: { layer: Layer | undefined }): Fetch {
  const wrapper: Fetch = (input, init) => {
    const { layer } = current
    if (!layer) return fetch(input, init)
    try {
      return call(layer, fetch, input, init)
    } catch (error) {
      return Promise.reject(error)
    }
  }
  // Runtimes and libraries hang things on fetch: Bun's `preconnect`, Next.js's marks, a mock's controls.
  for (const key of Reflect.ownKeys(fetch)) {
    if (key === 'prototype' || key === 'arguments' || key === 'caller') continue
    Object.defineProperty(wrapper, key, {
      ...Object.getOwnPropertyDescriptor(fetch, key),
      configurable: true,
    })
  }
  return Object.setPrototypeOf(wrapper, Object.getPrototypeOf(fetch))
}

/**
 * Gives a `fetch` that retries under a policy, or plain options, or the defaults.
 *
 * @example
 * const myFetch = wrapFetch(fetch, { tries: 4 })
 * await myFetch(url, { mulligan: { timeout: '2s' } })
 */
export function wrapFetch<F extends AnyFetch>(fetch: F, policy?: PolicyInput): RetryingFetch<F> {
  const inner = checked<Fetch>(callback, fetch, 'wrapFetch(fetch)')
  return retrying(inner, { layer: new Layer(policy) }) as unknown as RetryingFetch<F>
}
