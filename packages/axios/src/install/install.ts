import { type CallOptions, Installation, type Router } from '@mulligan/http/internal'
import type { AxiosInstance } from 'axios'
import { createRelay } from '../client.ts'
import { requireAxios1 } from '../version.ts'
import { interceptLast } from './intercept-last.ts'
import { adapterWrapping } from './wrap-adapter.ts'

declare module 'axios' {
  interface AxiosRequestConfig {
    /**
     * Retry options for this call, laid over the installed policy, or `false` to send it once.
     *
     * @example
     * await api.get('/report', { mulligan: { tries: 6 } })
     */
    mulligan?: CallOptions | false | undefined
  }
}

/** Each entry names this type, which brings the declaration above into its own. */
export type AnyAxios = Pick<AxiosInstance, 'interceptors'>

/** A registered symbol, so that the ESM and CommonJS copies of this module replace each other's installs. */
const UNINSTALL: unique symbol = Symbol.for('mulligan.axios.uninstall')

export function installWith(instance: AnyAxios, routerOf: () => Router): () => void {
  if (typeof instance?.interceptors?.request?.use !== 'function') {
    throw new TypeError(
      'installRetry(instance, policy?) needs an axios instance first: axios itself, or what axios.create() returned',
    )
  }
  requireAxios1(instance)
  const installation = new Installation(routerOf())
  const relay = createRelay(instance as AxiosInstance)
  const interceptors: AxiosInstance['interceptors']['request'] & { [UNINSTALL]?: () => void } =
    instance.interceptors.request

  interceptors[UNINSTALL]?.()
  const eject = interceptLast(interceptors, adapterWrapping(installation, relay))
  const uninstall = (): void => {
    if (interceptors[UNINSTALL] !== uninstall) return
    delete interceptors[UNINSTALL]
    eject()
  }
  interceptors[UNINSTALL] = uninstall
  return uninstall
}
