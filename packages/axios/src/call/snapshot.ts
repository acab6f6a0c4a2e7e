import { isObject } from '@mulligan/core/internal'
import { FOR_BROWSER } from '@mulligan/http/internal'
import { type Config, tagOf } from '../client.ts'
import { copyOf, headersLike } from './attempt-config.ts'
import type { AxiosCall } from './axios-call.ts'

/** Entry by entry, since React Native's constructors take no other instance. */
function copyEntries(list: URLSearchParams): URLSearchParams {
  const copy = new (list.constructor as typeof URLSearchParams)()
  for (const [name, value] of list) copy.append(name, value)
  return copy
}

/** Copies plain data. It throws on an instance of any other class, whose state may be private. */
function copyParams(value: unknown): unknown {
  if (typeof value !== 'object' || !value) return value
  if (Array.isArray(value)) return value.map(copyParams)
  if (value instanceof Date) return new Date(value)
  if (value instanceof URLSearchParams) return copyEntries(value)
  if (Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype)) throw value
  const copy: Record<string, unknown> = { ...value }
  for (const key of Object.keys(copy)) copy[key] = copyParams(copy[key])
  return copy
}

/** For params that cannot be copied: a serializer that repeats what theirs gives, or throws, now. */
function serializedNow({ config, relay }: AxiosCall): () => string {
  try {
    const query = relay.withQuery('/', config).slice(2)
    return () => query
  } catch (error) {
    return () => {
      throw error
    }
  }
}

/** The http adapter does not copy a Buffer, so a copy of a larger one would add too much to the call's memory. */
const MAX_BUFFER_COPY = 8 * 2 ** 20

function copyData({ config: { data }, kind }: AxiosCall): unknown {
  const tag = tagOf(data)
  // One that was transferred is empty, and cannot be sliced.
  if (data.byteLength === 0) return data
  if (tag === 'ArrayBuffer') return data.slice(0)
  if (tag === 'DataView') return new DataView(data.buffer.slice(0), data.byteOffset, data.byteLength)
  if (ArrayBuffer.isView(data))
    return !FOR_BROWSER && kind === 'http' && data.byteLength > MAX_BUFFER_COPY
      ? data
      : Uint8Array.prototype.slice.call(data)
  // Neither React Native's form nor that of the form-data package can be iterated.
  return (tag === 'URLSearchParams' || tag === 'FormData') && data[Symbol.iterator] ? copyEntries(data) : data
}

/** The parts of a config that say what is sent, and what cancels it. */
export type Snapshot = Pick<
  Config,
  | 'url'
  | 'baseURL'
  | 'method'
  | 'headers'
  | 'auth'
  | 'params'
  | 'paramsSerializer'
  | 'data'
  | 'signal'
  | 'cancelToken'
>

const copyIfUrl = (url: unknown): string => (url instanceof URL ? new URL(`${url}`) : url) as string

/**
 * An adapter reads its config as the call is made, so what the caller changes after that must reach neither an attempt
 * that was queued nor a retry. The config itself is axios's own copy, but it holds objects of the caller's.
 */
export function snapshotOf(call: AxiosCall): Snapshot {
  const { url, baseURL, method, headers, auth, params, paramsSerializer, data, signal, cancelToken } =
    call.config
  const snapshot: Snapshot = {
    url: copyIfUrl(url),
    baseURL: copyIfUrl(baseURL),
    method,
    headers: headersLike(headers),
    auth: auth && { ...auth, username: auth.username, password: auth.password },
    params,
    paramsSerializer,
    data: isObject(data) ? copyData(call) : data,
    signal,
    cancelToken,
  }
  try {
    if (params) snapshot.params = copyParams(params)
  } catch {
    snapshot.paramsSerializer = { serialize: serializedNow(call) }
  }
  return snapshot
}

/** The config as it was when the call was made. */
export function withSnapshot(config: Config, snapshot: Snapshot): Config {
  const copy = copyOf(config)
  for (const [key, value] of Object.entries(snapshot))
    if (value !== undefined || key in copy) copy[key as keyof Snapshot] = value
  return copy
}
