import { isObject, numeric, type Parser, type Parsers, shape } from '@mulligan/core/internal'

/** An option that is `false`, `true` for the defaults, or some of the fields. */
export function switchOrFields<T extends object>(defaults: T, fields: Parsers<T>): Parser<T | false> {
  const parse = shape(fields)
  return (value, at) => {
    if (typeof value === 'boolean') return value && defaults
    if (!isObject(value)) return at.refuse(value, `use true, false or { ${Object.keys(fields).join(', ')} }`)
    return { ...defaults, ...parse(value, at) }
  }
}

export const atLeast = (least: number): Parser<number> =>
  numeric((value) => value >= least && value < Infinity, `use a finite number, ${least} or more`)

/** A number of bytes, or a size such as `'8 MiB'`. */
export const byteSize: Parser<number> = (value, at) => {
  const [, amount, unit = '', binary] =
    /^(\d+(?:\.\d+)?) ?(?:(?:([kmg])(i?))?b)?$/.exec(
      isObject(value) ? '' : String(value).trim().toLowerCase(),
    ) ?? []
  const bytes = Number(amount) * (binary ? 1024 : 1000) ** (unit ? 'kmg'.indexOf(unit) + 1 : 0)
  return bytes >= 0 ? bytes : at.refuse(value, "use a finite number of bytes, or a size such as '8 MiB'")
}

/** The result of a predicate. A promise is truthy, so an async function would always seem to say yes. */
export const yesOrNo: Parser<boolean> = (value, at) =>
  Object(value).then ? at.refuse(value, 'return true or false') : Boolean(value)
