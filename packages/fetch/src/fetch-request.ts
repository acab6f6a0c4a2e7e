import { isObject } from '@mulligan/core/internal'
import { FOR_BROWSER, isOneShot } from '@mulligan/http/internal'
import { copyHeaders, tagOf } from './request-headers.ts'

export type Input = string | URL | Request
export type Init = RequestInit & { duplex?: string }
export type Fetch = (input: Input, init?: Init) => Promise<Response>

/** What a `Request` holds beside its URL, headers and body. The second line is node-fetch's. */
export const SETTINGS: string =
  'method cache credentials integrity keepalive mode redirect referrer referrerPolicy signal' +
  (FOR_BROWSER ? '' : ' agent compress follow size')

/** By shape, since each fetch library has its own `Request` class. */
export const isRequest = (input: unknown): input is Request =>
  isObject(input) && typeof input.url === 'string'

export const urlOf = (input: Input): string =>
  typeof input === 'string' ? input : isRequest(input) ? input.url : String(input)

/** Anything else is left in the init, for the client to refuse. */
export const isSignal = (signal: Partial<AbortSignal> | null | undefined): signal is AbortSignal =>
  typeof signal?.aborted === 'boolean' && typeof signal.addEventListener === 'function'

/** The form-data package, which node-fetch takes, is a stream that can only be piped. */
export const isStream = (body: unknown): boolean => isOneShot(body) || (isObject(body) && 'pipe' in body)

/** The fields named, less those that the runtime lacks. */
export function pick(source: Request | Init, names: string): Init {
  const entries = names.split(' ').map((name) => [name, (source as Record<string, unknown>)[name]])
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined))
}

/** The fields that fetch reads from an init. */
export const knownFields = (init: Init): Init =>
  pick(init, `${SETTINGS} body headers duplex dispatcher priority`)

/** An init can keep its fields on its prototype, as a `Request` does. */
export const spread = (init: Init): Init =>
  Object.getPrototypeOf(init) === Object.prototype ? { ...init } : { ...init, ...knownFields(init) }

function copyBody(body: object): unknown {
  if (ArrayBuffer.isView(body)) return new Uint8Array(body.buffer, body.byteOffset, body.byteLength).slice()
  const tag = tagOf(body)
  if (tag === 'ArrayBuffer') return (body as ArrayBuffer).slice(0)
  if (tag !== 'URLSearchParams' && tag !== 'FormData') return body
  const copy = new (body.constructor as typeof FormData)()
  for (const [name, value] of body as FormData) copy.append(name, value)
  return copy
}

/** fetch reads its init when it is called, so a caller may reuse all of it while an attempt waits. */
export function snapshot(given: Init): Init {
  const init = spread(given)
  if (init.headers) init.headers = copyHeaders(init.headers)
  if (isObject(init.body) && !isStream(init.body)) init.body = copyBody(init.body) as BodyInit
  return init
}
