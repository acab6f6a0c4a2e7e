import { isObject } from '@mulligan/core/internal'
import { type Config, tagOf } from '../client.ts'
import { copyOf } from './attempt-config.ts'
import type { AxiosCall } from './axios-call.ts'
import { headersLike } from './headers-like.ts'

/** Copies plain data. It throws on an instance of any other class, whose state may be private. */
function copyParams(value: unknown): unknown {
  if (typeof value !== 'object' || !value) return value
  if (Array.isArray(value)) return value.map(copyParams)
  if (value instanceof Date) return new Date(value)
  if (value instanceof URLSearchParams) return new URLSearchParams(value)
  if (Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype)) throw value
  const copy: Record<string, unknown> = { ...value }
  for (const key of Object.keys(copy)) copy[key] = copyParams(copy[key])
  return copy
}

/** For params that cannot be copied: a serializer that repeats what theirs gives, or throws, now. */
function serializedNow({ config, relay }: AxiosCall): () => string {
  try {
    const { params, paramsSerializer } = config
    const query = relay.getUri({ url: '/', params, paramsSerializer } as Config).slice(2)
    return () => query
  } catch (error) {
    return () => {
      throw error
    }
  }
}

function copyData({ config: { data }, kind }: AxiosCall): unknown {
  const tag = tagOf(data)
  if (tag === 'ArrayBuffer') return data.slice(0)
  if (tag === 'URLSearchParams') return new data.constructor(data)
  // The http adapter reads a Buffer only as it writes it to the socket.
  if (ArrayBuffer.isView(data) && kind !== 'http' && kind !== 'custom')
    return new Uint8Array(data.buffer, data.byteOffset, data.byteLength).slice()
  // Neither React Native's form nor that of the form-data package can be iterated.
  if (tag !== 'FormData' || !data[Symbol.iterator]) return data
  const form = new data.constructor()
  for (const [name, value] of data) form.append(name, value)
  return form
}

/**
 * The config that every attempt starts from. An adapter reads its config as the call is made, so what the caller
 * changes after that must reach neither an attempt that was queued nor a retry.
 */
export function snapshotOf(call: AxiosCall): Config {
  const config = copyOf(call.config)
  const { headers, url, baseURL, auth, params, data } = config
  config.headers = headersLike(headers, headers)
  if (isObject(url)) config.url = String(url)
  if (isObject(baseURL)) config.baseURL = String(baseURL)
  if (auth) config.auth = { ...auth, username: auth.username, password: auth.password }
  if (isObject(data)) config.data = copyData(call)
  try {
    if (params) config.params = copyParams(params)
  } catch {
    config.paramsSerializer = { serialize: serializedNow(call) }
  }
  return config
}
