import { type PolicyInput, routerOf } from '@mulligan/http/internal'
import { installGlobally } from './global-fetch.ts'
import { type AnyFetch, type RetryingFetch, wrapWith } from './wrap-fetch.ts'

export type { RetryingFetch }

/**
 * Gives a `fetch` that retries under a policy, or plain options, or the defaults.
 *
 * @example
 * const myFetch = wrapFetch(fetch, { tries: 4 })
 * await myFetch(url, { mulligan: { timeout: '2s' } })
 */
export function wrapFetch<F extends AnyFetch>(fetch: F, policy?: PolicyInput): RetryingFetch<F> {
  return wrapWith(fetch, () => routerOf(policy))
}

/**
 * Makes the global `fetch` retry, until the returned function is called. Installing again replaces the earlier
 * policy, whose own restore then does nothing.
 *
 * @example
 * const restore = installGlobalFetch({ tries: 4 })
 */
export function installGlobalFetch(policy?: PolicyInput): () => void {
  return installGlobally(routerOf(policy))
}
