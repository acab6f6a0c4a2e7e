import type { Installation } from '@mulligan/http/internal'
import type { AxiosResponse } from 'axios'
import { AxiosCall } from '../call/axios-call.ts'
import { retryCall } from '../call/exchange.ts'
import type { Adapter, Config, Relay } from '../client.ts'
import { unsupportedAxios } from '../version.ts'

type Wrapper = Adapter & { mulliganWraps: Config['adapter'] }

/**
 * The interceptor that puts the retrying in the place of `config.adapter`. That is below the interceptors and
 * transforms, which therefore run once however many attempts there are.
 */
export function adapterWrapping(installation: Installation, relay: Relay): (config: Config) => Config {
  const wrap = (inner: Config['adapter'], untransformed?: object): Wrapper => {
    const wrapper = (config: Config): Promise<AxiosResponse> => {
      // Another interceptor has built its adapter on this one, and that has been wrapped in turn.
      if (config.adapter !== wrapper) {
        return typeof inner === 'function' ? inner(config) : relay.send({ ...config, adapter: inner })
      }
      // From here on the config is the caller's again, so sending `error.config` anew nests nothing.
      config.adapter = inner
      try {
        // Only axios 1 has a class for headers.
        if (typeof config.headers?.set !== 'function') throw unsupportedAxios()
        const call = new AxiosCall(config, installation, relay, untransformed)
        return call.route.off ? call.sendOnce() : retryCall(call)
      } catch (error) {
        return Promise.reject(error)
      }
    }
    wrapper.mulliganWraps = inner
    return wrapper
  }

  let latest = wrap(undefined)
  const wrapperFor = ({ adapter, mulligan, headers }: Config): Wrapper => {
    const makesBody = typeof mulligan === 'object' && mulligan?.body
    if (adapter === latest.mulliganWraps && !makesBody) return latest
    const inner =
      typeof adapter === 'function' && 'mulliganWraps' in adapter
        ? (adapter as Wrapper).mulliganWraps
        : adapter
    // The transforms give a call without `data` a content type that a made body must not inherit.
    if (makesBody) return wrap(inner, { ...headers })
    latest = wrap(inner)
    return latest
  }

  return (config) => {
    const adapter = wrapperFor(config)
    // An interceptor may have returned a frozen config. `Reflect.set` would tell too, but is slow.
    try {
      config.adapter = adapter
    } catch {}
    return config.adapter === adapter ? config : { ...config, adapter }
  }
}
