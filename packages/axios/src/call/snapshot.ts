import { isObject } from '@mulligan/core/internal'
import { FOR_BROWSER } from '@mulligan/http/internal'
import { type Config, tagOf } from '../client.ts'
import { headersLike } from './attempt-config.ts'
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

/** The parts of a config that may be objects of the caller's. */
type Copies = Pick<Config, 'url' | 'baseURL' | 'headers' | 'auth' | 'params' | 'paramsSerializer' | 'data'>

const copyIfUrl = (url: unknown): string => (url instanceof URL ? new URL(`${url}`) : url) as string

function copiesOf(call: AxiosCall): Copies {
  const { url, baseURL, headers, auth, params, paramsSerializer, data } = call.config
  const copies: Copies = {
    url: copyIfUrl(url),
    baseURL: copyIfUrl(baseURL),
    headers: headersLike(headers),
    auth: auth && { ...auth, username: auth.username, password: auth.password },
    params,
    paramsSerializer,
    data: isObject(data) ? copyData(call) : data,
  }
  try {
    if (params) copies.params = copyParams(params)
  } catch {
    copies.paramsSerializer = { serialize: serializedNow(call) }
  }
  return copies
}

/** `Reflect.ownKeys` takes twice as long over an object with no prototype. */
function keysOf(config: Config): (keyof Config)[] {
  const [names, symbols] = [Object.keys(config), Object.getOwnPropertySymbols(config)]
  return (symbols.length ? [...names, ...symbols] : names) as (keyof Config)[]
}

/** Calls mostly have the same keys, so those that wait share one list. */
let latestKeys: readonly (keyof Config)[] = []

/**
 * The config that every attempt starts from. An adapter reads its config as the call is made, so what the caller
 * changes after that must reach neither an attempt that was queued nor a retry. Lists cost far less than another config.
 */
export class Snapshot {
  readonly copies: Copies
  readonly #keys: readonly (keyof Config)[]
  readonly #values: readonly unknown[]

  constructor(call: AxiosCall) {
    const { config } = call
    const keys = keysOf(config)
    if (keys.length !== latestKeys.length || keys.some((key, i) => key !== latestKeys[i])) latestKeys = keys
    this.#keys = latestKeys
    this.#values = keys.map((key) => config[key])
    this.copies = copiesOf(call)
  }

  /** A new config, with the very objects that the caller gave. They may have changed since the caller's own tick. */
  asGiven(): Config {
    // With no prototype, like the configs that axios itself makes.
    const config = Object.create(null)
    const keys = this.#keys
    for (let i = 0; i < keys.length; i++) config[keys[i] as string] = this.#values[i]
    return config
  }

  /** A new config, as it was when the call was made. */
  asItWas(): Config {
    const config = this.asGiven()
    for (const [key, value] of Object.entries(this.copies))
      if (value !== undefined) config[key as keyof Copies] = value
    return config
  }
}
