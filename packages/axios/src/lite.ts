import { type LiteOptions, liteRouterOf, type OptionalFeature, type Policy } from '@mulligan/http/internal'
import { type AnyAxios, installWith } from './install/install.ts'

/**
 * `installRetry` with only the features in `use`.
 *
 * @example
 * const uninstall = installRetry(api, { tries: 4, use: [budget] })
 */
export function installRetry<Use extends OptionalFeature = never>(
  instance: AnyAxios,
  policy?: LiteOptions<Use> | Policy,
): () => void {
  return installWith(instance, () => liteRouterOf(policy))
}
