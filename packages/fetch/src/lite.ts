import { type LiteOptions, liteRouterOf, type OptionalFeature, type Policy } from '@mulligan/http/internal'
import { installGlobally } from './global-fetch.ts'
import { type AnyFetch, type RetryingFetch, wrapWith } from './wrap-fetch.ts'

export type { RetryingFetch }

/**
 * `wrapFetch` with only the features in `use`.
 *
 * @example
 * const myFetch = wrapFetch(fetch, { tries: 4, use: [budget] })
 */
export function wrapFetch<F extends AnyFetch, Use extends OptionalFeature = never>(
  fetch: F,
  policy?: LiteOptions<Use> | Policy,
): RetryingFetch<F> {
  return wrapWith(fetch, () => liteRouterOf(policy))
}

/**
 * `installGlobalFetch` with only the features in `use`.
 *
 * @example
 * const restore = installGlobalFetch({ tries: 4 })
 */
export function installGlobalFetch<Use extends OptionalFeature = never>(
  policy?: LiteOptions<Use> | Policy,
): () => void {
  return installGlobally(liteRouterOf(policy))
}
