import axios, {
  type Axios,
  type AxiosInstance,
  type AxiosResponse,
  type InternalAxiosRequestConfig,
} from 'axios'
import { isSameCopy } from './version.ts'

export type Config = InternalAxiosRequestConfig
export type Adapter = (config: Config) => Promise<AxiosResponse>

/** Which of axios's adapters a config asks for. A function that axios has not named is `custom`. */
export type AdapterKind = 'http' | 'xhr' | 'fetch' | 'custom'

/** The way back into the instance's own copy of axios, past its defaults and interceptors. */
export interface Relay {
  /** Sends through the adapter that `config.adapter` names, running no transform. */
  readonly send: Adapter
  /** The same, for a body that has not been through the request transforms. */
  readonly transformAndSend: Adapter
  /** The URL with the config's params, as its own serializer writes them. */
  readonly withQuery: (url: string, config: Config) => string
}

export function createRelay(instance: Axios): Relay {
  // Only `new Axios()` has no `create`.
  const bare =
    (instance as Partial<AxiosInstance>).create?.() ?? new (instance.constructor as typeof Axios)({})
  for (const key of Object.keys(bare.defaults)) Reflect.deleteProperty(bare.defaults, key)

  // Handing the config over in an interceptor spares it a merge, which is slow and would clone it.
  let next: Config | undefined
  bare.interceptors.request.clear?.()
  bare.interceptors.response.clear?.()
  bare.interceptors.request.use(() => next as Config, null, { synchronous: true })

  const transformAndSend: Adapter = (config) => {
    const { transformResponse } = config
    config.transformResponse = undefined
    next = config
    const sent = bare.request({})
    next = undefined
    const restore = (): void => {
      config.transformResponse = transformResponse
    }
    // Reactions run in order, so this one is done before the caller's.
    sent.then(restore, restore)
    return sent
  }

  // `getAdapter` is the short way, but it is missing before 1.5, and one from another copy of axios would
  // throw errors of other classes.
  const getAdapter: ((adapter: Config['adapter'], config: Config) => Adapter) | undefined = isSameCopy(
    instance,
  )
    ? axios.getAdapter
    : undefined

  return {
    transformAndSend,
    send(config) {
      // Whether a request without a URL is an error depends on the adapter, and only the long way checks.
      if (getAdapter && (config.url || config.baseURL)) {
        return getAdapter(config.adapter || axios.defaults.adapter, config)(config)
      }
      const { transformRequest } = config
      config.transformRequest = undefined
      const sent = transformAndSend(config)
      config.transformRequest = transformRequest
      return sent
    },
    withQuery: (url, { params, paramsSerializer }) =>
      bare.getUri({ url, params, paramsSerializer } as Config),
  }
}

/** Test runners and DOM imitations replace the global classes, so that `instanceof` misses the runtime's own. */
export const tagOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1)

const HAS_XHR = typeof XMLHttpRequest !== 'undefined'
const IS_NODE = tagOf(globalThis.process) === 'process'
const DEFAULT_ADAPTERS = ['xhr', 'http', 'fetch']

/**
 * Picks as axios does: the first that the runtime supports. A browser build on a runtime that imitates Node
 * takes fetch where this says `http`, so what comes back is always told apart by its shape.
 */
export function kindOf(adapter: Config['adapter']): AdapterKind {
  if (typeof adapter === 'function') {
    return (adapter as { adapterName?: AdapterKind }).adapterName ?? 'custom'
  }
  for (const choice of Array.isArray(adapter) ? adapter : adapter ? [adapter] : DEFAULT_ADAPTERS) {
    if (typeof choice === 'function') return kindOf(choice)
    const name = String(choice).toLowerCase()
    if (name === 'fetch' || (name === 'xhr' && HAS_XHR) || (name === 'http' && IS_NODE)) return name
  }
  return 'custom'
}
