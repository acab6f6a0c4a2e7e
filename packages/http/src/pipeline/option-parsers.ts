// The kinds of value that options take, beside those of core. `mulligan/config` knows how each is written as data.
import {
  duration,
  either,
  isObject,
  mapped,
  numeric,
  type Parser,
  type Parsers,
  shape,
} from '@mulligan/core/internal'

/** An option that is `false`, `true` for the defaults, or some of the fields. */
export function switchOrFields<T extends object>(defaults: T, fields: Parsers<T>): Parser<T | false> {
  const otherwise = `use true, false or { ${Object.keys(fields).join(', ')} }`
  return mapped(
    either<boolean | Partial<T>>({ values: [true, false], object: shape(fields), otherwise }),
    (given) => given && { ...defaults, ...(given as object) },
  )
}

const atLeast = (least: number): Parser<number> =>
  numeric((value) => value >= least && value < Infinity, `use a finite number, ${least} or more`)

export const atLeastOne: Parser<number> = /* @__PURE__ */ atLeast(1)
export const amount: Parser<number> = /* @__PURE__ */ atLeast(0)
export const perSecond: Parser<number> = /* @__PURE__ */ atLeast(0.001)

export const countOrInfinity: Parser<number> = /* @__PURE__ */ numeric(
  (value) => value >= 1 && Math.floor(value) === value,
  'use a whole number, 1 or more',
)

export const positive: Parser<number> = /* @__PURE__ */ numeric(
  (value) => value > 0 && value < Infinity,
  'use a finite number above 0',
)

export const share: Parser<number> = /* @__PURE__ */ numeric(
  (value) => value > 0 && value <= 1,
  'use a share above 0 and up to 1, such as 0.5',
)

export const rank: Parser<number> = /* @__PURE__ */ numeric(
  Number.isFinite,
  'use a finite number; higher goes first',
)

/** A finite duration above 0. */
export const period: Parser<number> = (value, at) => {
  const ms = duration(value, at)
  return ms === 0 ? at.refuse(value, 'use a duration above 0') : ms
}

/** In lower case. */
export const headerName: Parser<string> = (value, at) =>
  typeof value === 'string' && /^[\w-]+$/.test(value)
    ? value.toLowerCase()
    : at.refuse(value, 'use a header name')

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
