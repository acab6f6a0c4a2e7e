import type { Parser } from '@mulligan/core/internal'
import type { RequestView } from '../message/request.ts'

/** A function of the request, or the name of one of its headers. */
export type Key = string | ((request: RequestView) => string | null | undefined)

/** A header's name becomes a function that shows itself as that name, for `explain`. */
export const keyParser: Parser<(request: RequestView) => string | null | undefined> = (value, at) => {
  if (typeof value === 'function') return value as never
  if (typeof value !== 'string' || !/^[\w-]+$/.test(value.trim()))
    return at.refuse(
      typeof value === 'string' ? '…' : value,
      "use a function, or a header's name such as 'authorization'",
    )
  const name = value.trim().toLowerCase()
  return Object.assign(({ headers }: RequestView) => headers.get(name) ?? '', { toJSON: () => name })
}
