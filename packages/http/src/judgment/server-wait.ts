import type { HeaderRecord } from '../message/exchange.ts'
import { type Member, parseStructuredField } from './structured-field.ts'

const MONTHS = 'janfebmaraprmayjunjulaugsepoctnovdec'

/** RFC 9110, section 5.6.7. `Date.parse` would read asctime as local time, and takes `-1` for a date. */
const DATE_FORMS = [
  // IMF-fixdate and RFC 850
  /^[a-z]{3,9}, (?<day>\d\d?)[ -](?<month>[a-z]{3})[ -](?<year>\d{4}|\d\d) (?<time>\d\d:\d\d:\d\d) (?:gmt|utc|\+0000)(?:,|$)/,
  // asctime
  /^[a-z]{3} (?<month>[a-z]{3}) {1,2}(?<day>\d\d?) (?<time>\d\d:\d\d:\d\d) (?<year>\d{4})(?:,|$)/,
]

/** Of a header sent twice the first counts, here and below, because Node's http client keeps only that one. */
export function parseHttpDate(text = ''): number | undefined {
  for (const form of DATE_FORMS) {
    const { day = '', month = '', year = '', time } = form.exec(text.trim().toLowerCase())?.groups ?? {}
    if (!time) continue
    const [hours = 0, minutes = 0, seconds = 0] = time.split(':').map(Number)
    const index = MONTHS.indexOf(month) / 3
    const fullYear = year.length > 2 ? +year : +year + (+year < 70 ? 2000 : 1900)
    const at = Date.UTC(fullYear, index, +day, hours, minutes)
    const exists =
      Number.isInteger(index) && minutes < 60 && seconds <= 60 && new Date(at).getUTCDate() === +day
    return exists ? at + seconds * 1000 : undefined
  }
  return undefined
}

/** RFC 3339, and what APIs make of it: no seconds, a space for the `T`, no colon in the offset, no zone for UTC. */
const TIMESTAMP =
  /^(\d{4}-\d\d-\d\d)[t ](\d\d:\d\d)(:\d\d(?:\.\d+)?)? ?(?:z|utc|([+-]\d\d):?(\d\d)?)?(?:,|$)/i

function parseTimestamp(text: string): number | undefined {
  const [, day, time, seconds = ':0', hours = '+00', minutes = '00'] = TIMESTAMP.exec(text) ?? []
  // `Date.parse` rolls 30 February over into March.
  if (!day || !new Date(day).toJSON()?.startsWith(day)) return undefined
  return Date.parse(`${day}T${time}${hours}:${minutes}`) + +seconds.slice(1) * 1000 || undefined
}

/** A number that is not negative. Parameters may follow it, as in Docker Hub's `0;w=21600`. */
export function parseNumber(text = ''): number | undefined {
  const digits = /^(\d+(?:\.\d+)?) *(?:,|; ?\w|$)/.exec(text.trim())?.[1]
  return digits ? +digits : undefined
}

const UNITS: Record<string, number> = { d: 864e5, h: 36e5, m: 6e4, s: 1000, ms: 1, us: 1e-3, ns: 1e-6 }

/** Go's form, which OpenAI and others send: `12ms`, `6m0s`, `1h2m3.5s`. */
function parseSpan(text: string): number | undefined {
  const span = /^(?:\d+(?:\.\d+)?(?:[mun]?s|[dhm])){1,7}(?= *(?:,|$))/.exec(text)?.[0]
  if (!span) return undefined
  let sum = 0
  for (const [, count, unit] of span.matchAll(/([\d.]+)(\D+)/g))
    sum += Number(count) * (UNITS[unit as string] as number)
  return sum
}

const MONTH_MS = 32 * 864e5

/**
 * A wait in any spelling, in milliseconds from the answer: a number, a Unix time, a span such as `6m0s`, an
 * HTTP date or an RFC 3339 time. Unreadable means absent.
 *
 * Give `unit`, in milliseconds, for a header whose number is defined as a delay. A number is then a Unix time
 * only if that lies within a month of now, so that a delay of years is not taken for a moment long past.
 */
export function parseWait(
  text: string | undefined,
  headers: HeaderRecord,
  unit?: number,
): number | undefined {
  if (!text) return undefined
  const value = text.trim()
  // Times are measured against the server's own clock, which may be far from ours.
  const until = (at: number): number => at - (parseHttpDate(headers.date) ?? Date.now())
  const number = parseNumber(value)
  let wait: number | undefined
  if (number === undefined) {
    const at = parseHttpDate(value) ?? parseTimestamp(value)
    wait = at === undefined ? parseSpan(value) : until(at)
  } else {
    // Only the size tells a delay from a Unix time, and Unix seconds from milliseconds.
    wait = until(number < 1e12 ? number * 1000 : number)
    if (number < 1e9 || (unit && Math.abs(wait) > MONTH_MS)) wait = number * (unit ?? 1000)
  }
  return wait && Math.min(Math.max(wait, 0), Number.MAX_SAFE_INTEGER)
}

/** Headers that ask for a wait. Those in milliseconds come first. */
const WAIT_HEADERS = [
  'retry-after-ms', // OpenAI, Azure
  'x-ms-retry-after-ms', // Azure, Cosmos DB
  'x-amz-retry-after', // AWS
  'retry-after', // RFC 9110, section 10.2.3, in seconds
]

/** The wait in `Retry-After` or one of its kin, in milliseconds. */
export function retryAfterOf(headers: HeaderRecord): number | undefined {
  // NestJS adds the name of the throttler, as in `Retry-After-short`.
  const named = Object.keys(headers).filter((name) => name.startsWith('retry-after-'))
  for (const name of [...WAIT_HEADERS, ...named]) {
    const wait = parseWait(headers[name], headers, /-ms$|^x-amz/.test(name) ? 1 : 1000)
    if (wait !== undefined) return wait
  }
  return undefined
}

/** What an answer tells of one quota. What it does not tell is `undefined`. */
export interface QuotaLevel {
  readonly remaining: number | undefined
  /** Milliseconds until it is renewed. */
  readonly reset: number | undefined
  /** As the server wrote them. For separate headers, `HEADER` is their name with `*` in place of the field. */
  readonly fields: Member
}

/**
 * One field of a quota. The quota's own name may stand before the field, as in `anthropic-ratelimit-tokens-reset` and
 * X's `x-user-limit-24hour-reset`, or after it, as in OpenAI's and NestJS's `x-ratelimit-reset-tokens`.
 */
const QUOTA_HEADER =
  /^((?:\w+-){0,2}(?:rate-?|user-|app-)limit-((?:\w+-){0,3}?))(limit|remaining|reset(?:-after)?)(-.+)?$/

/** Every quota that an answer tells of, in `RateLimit` or in separate headers. */
export function quotaLevelsOf(headers: HeaderRecord): QuotaLevel[] {
  const separate: Record<string, Member> = {}
  for (const name of Object.keys(headers)) {
    const [, prefix, infix, field, suffix = ''] = QUOTA_HEADER.exec(name) ?? []
    const HEADER = `${prefix}*${suffix}`
    // Without a level beside it, a longer name may mean anything, as `x-ratelimit-reset-ms` does.
    if (field && (!(infix || suffix) || headers[`${prefix}remaining${suffix}`]))
      separate[HEADER] = { ...separate[HEADER], HEADER, [field]: headers[name] }
  }
  // The IETF's draft 7 has `remaining` and `reset`, drafts 8 to 11 have `r` and `t`, and draft 12 has `a` and `w`.
  return [...parseStructuredField(headers.ratelimit), ...Object.values(separate)].map((fields) => ({
    fields,
    remaining: parseNumber(fields.remaining ?? fields.r ?? fields.a),
    // Discord sends both. The first needs no clock.
    reset:
      parseWait(fields['reset-after'], headers, 1000) ??
      parseWait(fields.reset ?? fields.t ?? fields.w, headers),
  }))
}

/** A token bucket may tell a fraction, which pays for no request. */
const isSpent = ({ remaining = 1 }: QuotaLevel): boolean => remaining < 1

export const isQuotaSpent = (headers: HeaderRecord): boolean => quotaLevelsOf(headers).some(isSpent)

/**
 * The wait that a server asks for. Many APIs tell their quotas on every answer, so a reset counts only if its
 * quota is spent, or if the answer is a rate limit and the quota's level is not told.
 */
export function serverWaitOf(headers: HeaderRecord, rateLimit: boolean | undefined): number | undefined {
  const asked = retryAfterOf(headers)
  if (asked !== undefined) return asked
  const quotas = quotaLevelsOf(headers)
  const spent = quotas.flatMap((quota) => (isSpent(quota) ? (quota.reset ?? []) : []))
  if (spent.length) return Math.max(...spent)
  const untold = quotas.flatMap(({ remaining, reset = [] }) => (remaining === undefined ? reset : []))
  // With no level beside it, Discord's header is no routine report either.
  return untold.length && (rateLimit || headers['x-ratelimit-reset-after']) ? Math.min(...untold) : undefined
}
