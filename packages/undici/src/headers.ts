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

const copyList = (value: unknown): unknown => (Array.isArray(value) ? value.map(copyList) : value)

/** A copy of an object whose values may be arrays. */
export function copyFields<T extends object>(fields: T): T {
  const copy = { ...fields }
  for (const name in copy) if (Array.isArray(copy[name])) copy[name] = copy[name].slice() as never
  return copy
}

/** A copy that undici takes, or refuses, as it would `headers`. */
export function copyHeaders(headers: unknown): unknown {
  if (typeof headers !== 'object' || headers === null) return headers
  if (Array.isArray(headers)) return copyList(headers)
  if (!(Symbol.iterator in headers)) return copyFields(headers)
  const items = Array.from(headers as Iterable<unknown>, copyList)
  return items.every((item) => Array.isArray(item) && item.length === 2) ? items.flat() : new Set(items)
}
