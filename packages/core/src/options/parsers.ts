import { OptionsError } from '../base/errors.ts'
import { plain } from '../base/plain-text.ts'
import { type Hints, hintFor } from './nearest-name.ts'

/** Gives the checked form of a value, or notes the problem at its place and gives `undefined`. */
export interface Parser<T> {
  (value: unknown, at: Place): T | undefined
  /** What it is made of. `parsePolicy` and the JSON Schema follow from this. */
  readonly parts?: Parts | undefined
}

export type Parts =
  | { readonly fields: Readonly<Record<string, Parser<unknown>>>; readonly hints: Hints }
  | { readonly item: Parser<unknown> }
  | {
      readonly anyOf: readonly (Parser<unknown> | string | boolean | undefined)[]
      readonly ifMissing?: string
    }

export type Parsers<T> = { readonly [Key in keyof T]-?: Parser<T[Key]> }
export type { Hints }

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null

/** Nested values are not shown: they may be credentials. */
function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(plain(value))
  if (typeof value === 'function') return 'a function'
  if (value instanceof Promise) return 'a promise'
  return Array.isArray(value) ? 'a list' : isObject(value) ? 'an object' : String(value)
}

/** A position in the options. Every place of one check shares a list of problems. */
export class Place {
  declare readonly problems: string[]
  declare private readonly parent: Place | undefined
  declare private readonly key: string | number

  constructor(key: string | number, parent?: Place) {
    this.problems = parent ? parent.problems : []
    this.parent = parent
    this.key = key
  }

  at(key: string | number): Place {
    return new Place(key, this)
  }

  /** As in `hosts["a.example"].tries`. */
  path(): string {
    const { key } = this
    if (!this.parent) return `${key}`
    const above = this.parent.path()
    if (typeof key === 'number') return `${above}[${key}]`
    return /^[a-z]\w*$/i.test(key) ? above + (above && '.') + key : `${above}[${show(key)}]`
  }

  /** Notes a problem. `fix` says what is wanted, as in "use a whole number". */
  refuse(value: unknown, fix: string): undefined {
    this.problems.push(`${this.path() || 'options'}: ${fix} (received ${show(value)})`)
  }
}

/** Runs a parser, and throws one `OptionsError` for all that it refused. */
export function checked<T>(parser: Parser<T>, value: unknown, name = ''): T {
  const at = new Place(name)
  const result = parser(value, at)
  if (at.problems.length) throw new OptionsError(at.problems)
  return result as T
}

export const madeOf = <T>(parts: Parts, parser: Parser<T>): Parser<T> => Object.assign(parser, { parts })

/** Passes on what a parser gives, unless it refused the value. */
export const mapped = <T, Next>(
  parser: Parser<T>,
  next: (parsed: T, at: Place) => Next | undefined,
): Parser<Next> =>
  madeOf({ anyOf: [parser] }, (value, at) => {
    const parsed = parser(value, at)
    return parsed === undefined ? undefined : next(parsed, at)
  })

/** A field that must be given. `fix` is the problem if it is not. */
export const required = <T>(parser: Parser<T>, fix: string): Parser<T> =>
  madeOf({ anyOf: [parser], ifMissing: fix }, (value, at) => parser(value, at))

export const ifMissing = ({ parts }: Parser<unknown>): string | undefined =>
  (parts as { ifMissing?: string } | undefined)?.ifMissing

/** The parser for each kind of value that an option takes. */
interface Alternatives<T> {
  /** Words and booleans that stand for themselves. */
  values?: readonly (T & (string | boolean))[]
  object?: Parser<T>
  function?: Parser<T>
  /** For anything else: a parser, or the problem. */
  otherwise: Parser<T> | string
}

export function either<T>({ values = [], object, function: fn, otherwise }: Alternatives<T>): Parser<T> {
  const other = typeof otherwise === 'string' ? accepting<T>(() => false, otherwise) : otherwise
  return madeOf({ anyOf: [...values, other, object] }, (value, at) =>
    values.includes(value as never)
      ? (value as T)
      : ((isObject(value) ? object : typeof value === 'function' && fn) || other)(value, at),
  )
}

/** Takes the values that pass a test, as they are. */
export function accepting<T>(test: (value: unknown) => boolean, fix: string): Parser<T> {
  return (value, at) => (test(value) ? (value as T) : at.refuse(value, fix))
}

/** A number that passes a test. Digits in a string count too, since they often come from the environment. */
export function numeric(test: (value: number) => boolean, fix: string): Parser<number> {
  return (value, at) => {
    const number =
      typeof value === 'string' && value.trim() ? Number(value.replace(/infinity/i, 'Infinity')) : value
    return typeof number === 'number' && test(number) ? number : at.refuse(value, fix)
  }
}

export const callback: <T>(value: unknown, at: Place) => T | undefined = (value, at) =>
  typeof value === 'function' ? (value as never) : at.refuse(value, 'use a function')

export const flag: Parser<boolean> = /* @__PURE__ */ accepting(
  (value) => typeof value === 'boolean',
  'use true or false',
)

/** One item or a list of them, as a list. */
export function listOf<T>(item: Parser<T>): Parser<T[]> {
  return madeOf({ item }, (value, at) =>
    (Array.isArray(value) ? Array.from(value, (each, i) => item(each, at.at(i))) : [item(value, at)]).filter(
      (each) => each !== undefined,
    ),
  )
}

/** An object with known keys. The result leaves out what was `undefined`, so that it overwrites nothing. */
export function shape<T>(parsers: Parsers<T>, hints: Hints = {}): Parser<Partial<T>> {
  const table = new Map<string, Parser<unknown>>(Object.entries(parsers))
  const needed = [...table].filter(([, parser]) => ifMissing(parser))
  return madeOf({ fields: parsers as Record<string, Parser<unknown>>, hints }, (value, at) => {
    if (!isObject(value) || Array.isArray(value) || Symbol.toStringTag in value) {
      return at.refuse(value, 'use a plain object')
    }
    for (const [key, parser] of needed)
      if (value[key] === undefined) at.at(key).refuse(undefined, ifMissing(parser) as string)
    const result: Record<string, unknown> = {}
    for (const key in value) {
      const given = value[key]
      if (given === undefined) continue
      const parser = table.get(key)
      // Text under an unknown key is not shown: it may be a token that was meant for the client.
      const parsed = parser
        ? parser(given, at.at(key))
        : at
            .at(key)
            .refuse(
              typeof given === 'string' ? '…' : given,
              `unknown option; ${hintFor(key, [...table.keys()], hints)}`,
            )
      if (parsed !== undefined) result[key] = parsed
    }
    return result as Partial<T>
  })
}
