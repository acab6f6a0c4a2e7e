import { field, isObject, listOf, type Parser, warnIfMisread } from '@mulligan/core/internal'
import type { Preview } from '../../message/preview.ts'

type Check = (value: unknown) => boolean

/** It recurses on the pattern alone, so a body may be nested to any depth. */
const part: Parser<Check> = (wanted, at) => {
  if (Array.isArray(wanted)) {
    const items = listOf(part)(wanted, at) as Check[]
    return (value) => Array.isArray(value) && items.every((holds) => value.some(holds))
  }
  const kind = {}.toString.call(wanted).slice(8, -1)
  if (kind === 'RegExp') return (value) => typeof value === 'string' && value.search(wanted as RegExp) >= 0
  if (wanted) warnIfMisread(wanted, at)
  if (/^(String|Number|Boolean|Null)$/.test(kind)) return (value) => value === wanted
  // The path grows without end in a pattern that contains itself.
  if (kind !== 'Object' || at.path().length > 500) return at.refuse(wanted, 'use a JSON value or a RegExp')
  const fields = Object.entries(wanted as object).map(([key, each]) => [key, part(each, at.at(key))] as const)
  return (value) =>
    isObject(value) && !Array.isArray(value) && fields.every(([key, holds]) => holds?.(field(value, key)))
}

export const jsonTest: Parser<(body: Preview) => Promise<unknown>> = (value, at) => {
  if (value === false) return async (body) => (await body.json(true)) === false
  const holds =
    typeof value === 'function'
      ? value
      : isObject(value)
        ? part(value, at)
        : at.refuse(value, 'use a predicate, an object that the body contains, or false for invalid JSON')
  return async (body) => {
    const parsed = await body.json()
    return parsed && holds?.(parsed.value)
  }
}
