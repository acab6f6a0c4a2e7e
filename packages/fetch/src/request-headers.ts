import { isObject } from '@mulligan/core/internal'
import type { HeaderRecord } from '@mulligan/http/internal'

// Node's fetch sends names in the case and order in which they were given. A `Headers` keeps both, but shows neither
// when it is iterated. So headers are copied and changed in the form in which they came.

export const tagOf = (value: object): unknown =>
  (value as { [Symbol.toStringTag]?: string })[Symbol.toStringTag]

const copyIfArray = (value: unknown): unknown => (Array.isArray(value) ? [...value] : value)

/** Another `Headers`, list of pairs or object. What is malformed stays so, for the client to refuse. */
export function copyHeaders(headers: unknown): HeadersInit {
  if (!isObject(headers)) return headers as HeadersInit
  if (Symbol.iterator in headers) {
    if (tagOf(headers) !== 'Headers')
      return Array.from(headers as Iterable<unknown>, copyIfArray) as HeadersInit
    // A subclass may have a constructor of another kind, as Next.js's has.
    return new (headers instanceof Headers ? Headers : (headers.constructor as typeof Headers))(
      headers as never,
    )
  }
  const copy = { ...headers }
  for (const name in copy) if (isObject(copy[name])) copy[name] = copyIfArray(copy[name])
  return copy as HeadersInit
}

/** A copy in which a header that is set anew keeps its place, and a new one comes last. */
export function patchHeaders(given: HeadersInit | undefined, patch: HeaderRecord): HeadersInit {
  const headers = copyHeaders(given ?? {})
  const changes = new Map(Object.entries(patch))
  if (tagOf(headers) === 'Headers') {
    for (const [name, value] of changes) {
      if (value === undefined) (headers as Headers).delete(name)
      else (headers as Headers).set(name, value)
    }
    return headers
  }
  const isList = Array.isArray(headers)
  const pairs: [string, string][] = []
  const add = (name: string, value: string | undefined): unknown =>
    value === undefined || pairs.push([name, value])
  for (const pair of isList ? headers : Object.entries(headers)) {
    const name = String(pair[0]).toLowerCase()
    if (!Object.keys(patch).includes(name)) pairs.push(pair)
    else add(pair[0], changes.get(name))
    changes.delete(name)
  }
  for (const [name, value] of changes) add(name, value)
  return isList ? pairs : Object.fromEntries(pairs)
}
