import { callback, checked } from '@mulligan/core/internal'
import {
  type CallOptions,
  FOR_BROWSER,
  Installation,
  optionsIn,
  type PolicyInput,
} from '@mulligan/http/internal'
import { FetchExchange } from './fetch-exchange.ts'
import { type Fetch, urlOf } from './fetch-request.ts'
import { isNodeFetch, withOwnAbortError } from './node-fetch.ts'
import { sendMarked } from './send.ts'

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

/** A retrying `fetch` that looks up its installation on each call, and passes calls through when there is none. */
export function retrying(fetch: Fetch, current: { installation: Installation | undefined }): Fetch {
  const hasOwnAbortError = !FOR_BROWSER && isNodeFetch(fetch)
  const wrapper: Fetch = (input, init) => {
    const { installation } = current
    if (!installation) return fetch(input, init)
    try {
      const url = urlOf(input)
      const route = installation.route(url, optionsIn(init))
      if (route.off) return sendMarked({ installation, fetch }, url, input, init)
      const exchange = new FetchExchange({ installation, fetch }, url, input, init)
      const call = route.run(installation, exchange)
      exchange.detach()
      const { signal } = exchange
      return !FOR_BROWSER && hasOwnAbortError && signal
        ? withOwnAbortError(call, fetch, { url, signal })
        : call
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
  return retrying(inner, { installation: new Installation(policy) }) as unknown as RetryingFetch<F>
}
