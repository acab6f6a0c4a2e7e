import { type HeaderRecord, toRecord } from '@mulligan/http/internal'

type Entry = [name: string, value: unknown]

const text = (value: unknown): string =>
  Buffer.isBuffer(value) ? value.toString('latin1') : String(value ?? '')

/** undici takes an object, a flat array or an iterable of pairs, and skips a value that is `undefined`. */
function entriesOf(headers: unknown): Entry[] {
  if (typeof headers !== 'object' || headers === null) return []
  let entries: Entry[] = []
  if (Array.isArray(headers) && !Array.isArray(headers[0])) {
    for (let i = 0; i < headers.length; i += 2) entries.push([text(headers[i]), headers[i + 1]])
  } else {
    entries = Symbol.iterator in headers ? [...(headers as Iterable<Entry>)] : Object.entries(headers)
  }
  return entries.filter(([, value]) => value !== undefined)
}

/** Reads the headers of a request or a response, in any of undici's forms. */
export function readHeaders(headers: unknown): HeaderRecord {
  return toRecord(entriesOf(headers).map(([name, value]) => [name, [value].flat().map(text)]))
}

/**
 * A copy with `changes` set, or removed where `undefined`. It is an object, the one form that all of
 * undici's interceptors read. Names keep their case, and a repeated header stays repeated.
 */
export function changeHeaders(headers: unknown, changes: HeaderRecord): Record<string, unknown> {
  const kept = new Map<string, unknown>()
  for (const [name, value] of entriesOf(headers)) {
    if (Object.hasOwn(changes, name.toLowerCase())) continue
    kept.set(name, kept.has(name) ? [kept.get(name), value].flat() : value)
  }
  return Object.fromEntries([...kept, ...entriesOf(changes)])
}

/** undici reads headers during `dispatch`, so a caller is free to change them for its next request. */
export function copyHeaders(headers: unknown): unknown {
  if (typeof headers !== 'object' || headers === null) return headers
  if (Array.isArray(headers)) return headers.slice()
  return Symbol.iterator in headers ? [...(headers as Iterable<unknown>)].flat() : { ...headers }
}
