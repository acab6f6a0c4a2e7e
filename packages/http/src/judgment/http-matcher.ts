import {
  type ErrorFields,
  type ErrorPattern,
  type ErrorPredicate,
  errorFields,
  errorMatcher,
  isObject,
  listOf,
  type Parser,
  type Place,
  patternCheck,
  shape,
  type Test,
  textCheck,
  warnIfMisread,
} from '@mulligan/core/internal'
import type { HeaderRecord } from '../message/exchange.ts'
import type { Holding } from '../message/preview.ts'
import type { Received } from '../message/received.ts'
import type { RequestView } from '../message/request.ts'
import type { HttpFailure } from './http-failure.ts'
import { isStatusText, statusSet } from './statuses.ts'

/** A status such as `429`, or a class such as `'5xx'`. */
export type Status = number | `${number}` | `${1 | 2 | 3 | 4 | 5}xx`
type TextMatcher = string | RegExp | ((text: string) => unknown)
type BodyMatcher = string | RegExp | ((text: string, body: { readonly complete: boolean }) => unknown)

/** A part of a JSON value. A RegExp matches a string, and each item of a list must match some item. */
export type JsonPart =
  string | number | boolean | null | RegExp | readonly JsonPart[] | { readonly [key: string]: JsonPart }

// biome-ignore lint/suspicious/noExplicitAny: a body can hold anything, and a predicate may name the type it expects
export type JsonMatcher = false | { readonly [key: string]: JsonPart } | ((json: any) => unknown)

/** The second argument of a predicate. */
export interface HttpMatchContext {
  /** The attempt that is being judged, from 1. */
  readonly attempt: number
  readonly request: RequestView
  /** Absent when no answer came. */
  readonly response: HttpFailure['response']
}

/** All the fields given must hold. In a list, any item will do. */
export interface HttpPattern extends ErrorPattern {
  /**
   * The response's status, or its class.
   * @default any
   * @example { status: [409, '5xx'] }
   */
  status?: Status | readonly Status[] | undefined
  /**
   * The request's method, in upper or lower case.
   * @default any
   * @example { status: 404, method: 'GET' }
   */
  method?: string | readonly string[] | undefined
  /**
   * Response headers. A string must equal the whole value, in any case; `true` means present, `false` absent.
   * @default any
   * @example { headers: { 'x-state': 'busy' } }
   */
  headers?: Readonly<Record<string, TextMatcher | number | boolean>> | undefined
  /**
   * The first 64 KiB of the response, decoded, or what `waitFor` held. It is read only if the rest holds. A string
   * matches as a substring. A predicate that throws on a text that is not `complete` does not match.
   * @default any
   * @example { status: 403, body: /rate limit/i }
   */
  body?: BodyMatcher | readonly BodyMatcher[] | undefined
  /**
   * The whole response, parsed: a predicate, an object that it must contain, or `false` for a body that is not valid
   * JSON. A stream does not match, nor a body that is over `bufferLimit` or, without `waitFor`, takes over 2 seconds.
   * @default any
   * @example { status: 200, json: { errors: [{ type: 'RATE_LIMITED' }] } }
   */
  json?: JsonMatcher | readonly JsonMatcher[] | undefined
}

/**
 * The engine's matchers, a status, or a pattern on the response. An answer below 400 is matched only by its
 * `status`, `headers`, `body` or `json`. For a failing status, a predicate gets an error with `status` and `response`.
 */
export type HttpMatcher =
  | number
  | string
  | RegExp
  | HttpPattern
  | ErrorPredicate<HttpMatchContext>
  | (abstract new (
      ...args: never[]
    ) => unknown)
  | readonly HttpMatcher[]

/** What a matcher can see of an attempt, beside its error. */
export interface Probe {
  readonly method: string
  readonly status: number | undefined
  readonly headers: HeaderRecord
  readonly received: Received
  readonly holding: Holding
  context(): HttpMatchContext
}

/** `inspects` marks a test that can match an answer below 400, so that such answers have to be judged. */
export type HttpTest = Test<Probe> & { inspects?: boolean; preset?: string }
export type TextTest = (text: string) => unknown

const method: Parser<string> = (value, at) =>
  typeof value === 'string' && /^[\w-]+$/.test(value.trim())
    ? value.trim().toUpperCase()
    : at.refuse(value, "use one method for each item, such as 'POST'")

export const methodSet: Parser<Set<string>> = (value, at) => new Set(listOf(method)(value, at))

export const textTest: Parser<TextTest> = (value, at) =>
  typeof value === 'function' ? (value as TextTest) : textCheck(value, at)

const headerTests: Parser<((headers: HeaderRecord) => unknown)[]> = (value, at) => {
  if (!isObject(value) || !Object.keys(value).length)
    return at.refuse(value, 'use an object of header names and values')
  return Object.entries(value).map(([name, wanted]) => {
    if (wanted) warnIfMisread(wanted, at.at(name))
    const test =
      Object(wanted) === wanted || wanted == null
        ? textTest(wanted, at.at(name))
        : (text: string): boolean =>
            wanted === true || text.trim().toLowerCase() === String(wanted).trim().toLowerCase()
    return (headers) => {
      const text = headers[name.toLowerCase()]
      return wanted === false ? text === undefined : typeof text === 'string' && test?.(text)
    }
  })
}

/** Reads the body of an answer. */
type BodyTest<Result = unknown> = (probe: Probe) => Promise<Result>

/** The parsers that the feature `bodyMatchers` brings. */
export interface BodyParsers {
  body: Parser<BodyTest>
  json: Parser<BodyTest>
  serverWait: Parser<BodyTest<number | undefined>>
}

/** The parser of an option whose feature is missing. */
export const needs =
  (feature: string): Parser<never> =>
  (value, at) =>
    at.refuse(value, `import { ${feature} } from 'mulligan/features', and add it to use`)

type PatternFields = Partial<ErrorFields> & {
  status?: Set<number> | undefined
  method?: Set<string>
  headers?: ((headers: HeaderRecord) => unknown)[]
  body?: BodyTest
  json?: BodyTest
}

export function httpMatcher({ body, json }: BodyParsers): Parser<HttpTest> {
  const fields = { ...errorFields, status: statusSet, method: methodSet, headers: headerTests, body, json }
  const pattern = shape<PatternFields>(fields, { statusCode: 'use status' })
  return (value, at) => parseMatcher(value, at, pattern)
}

function parseMatcher(value: unknown, at: Place, httpPattern: Parser<PatternFields>): HttpTest | undefined {
  const isStatus = typeof value === 'number' || (typeof value === 'string' && isStatusText(value))
  // As error codes these would be accepted, and never match.
  if (typeof value === 'string' && !isStatus) {
    if (/^\d[\dx]{2}([ ,-]|$)/i.test(value.trim()))
      return at.refuse(value, "use a list of statuses, or a class such as '5xx'")
    if (/^(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS)$/i.test(value.trim()))
      return at.refuse(value, `use { method: '${value}' }`)
  }
  const isPattern = isObject(value) && Object.values(value).some((each) => each !== undefined)
  if (!isStatus && !isPattern) {
    const holds = errorMatcher(value, at)
    return holds && ((error, probe) => holds(error, typeof value === 'function' && probe.context()))
  }

  const fields = (isStatus ? { status: statusSet(value, at) } : httpPattern(value, at)) ?? {}
  const { status, method: methods, headers, body, json, ...ofError } = fields as PatternFields
  const errorHolds = Object.keys(ofError).length ? patternCheck(ofError as Partial<ErrorFields>) : undefined
  const test: HttpTest = async (error, probe) => {
    if (methods && !methods.has(probe.method)) return false
    if (errorHolds && !errorHolds(error)) return false
    if (probe.status === undefined) return !(status || headers || body || json)
    if (status && !status.has(probe.status)) return false
    for (const holds of headers ?? []) if (!(await holds(probe.headers))) return false
    if (body && !(await body(probe))) return false
    return !json || json(probe)
  }
  test.inspects = status ? Math.min(...status) < 400 : Boolean(headers || body || json)
  return test
}
