import { type PolicyInput, routerOf } from '@mulligan/http/internal'
import { type AnyAxios, installWith } from './install/install.ts'

/**
 * Makes an axios instance retry. Its interceptors and transforms still run once a call, and the caller gets
 * the response or the error of the last attempt. Installing again replaces the earlier policy.
 *
 * @param instance `axios` itself, or what `axios.create()` returned.
 * @param policy A policy from `createPolicy`, or plain policy options.
 * @returns A function that removes this install. Calls under way keep their retries.
 * @throws `OptionsError` if the options are wrong.
 * @example
 * const api = axios.create({ baseURL: 'https://api.example' })
 * const uninstall = installRetry(api, { tries: 4, timeout: '10s' })
 */
export function installRetry(instance: AnyAxios, policy?: PolicyInput): () => void {
  return installWith(instance, () => routerOf(policy))
}
