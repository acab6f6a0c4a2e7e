import { FOR_BROWSER, type Installation } from '@mulligan/http/internal'
import { FetchExchange } from './fetch-exchange.ts'
import { type Fetch, urlOf } from './fetch-request.ts'
import { isNodeFetch, withOwnAbortError } from './node-fetch.ts'
import { sendMarked } from './send.ts'

export interface Current {
  /** Without one, the wrapper passes calls through. */
  installation: Installation | undefined
}

/** A retrying `fetch` that looks up its installation on each call. */
export function retrying(fetch: Fetch, current: Current): Fetch {
  const hasOwnAbortError = !FOR_BROWSER && isNodeFetch(fetch)
  const wrapper: Fetch = (input, init) => {
    const { installation } = current
    if (!installation) return fetch(input, init)
    try {
      const url = urlOf(input)
      const route = installation.route(url, init?.mulligan)
      const client = { fetch, installation }
      if (route.off) return sendMarked(client, url, input, init)
      const exchange = new FetchExchange(client, url, input, init)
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
