import { parseHttpDate, parseNumber, parseWait, quotaLevelsOf } from '../../judgment/server-wait.ts'
import { type Member, parseStructuredField } from '../../judgment/structured-field.ts'
import type { HeaderRecord } from '../../message/exchange.ts'

/** What one answer tells of one quota. What it does not tell is `undefined`. */
export interface Quota {
  /** What the server calls it, or `''`. No two quotas of one answer have the same name. */
  readonly name: string
  /** `'requests'`, `'tokens'`, or another that `RateLimit-Policy` names, such as `'content-bytes'`. */
  readonly unit: string
  readonly limit: number | undefined
  readonly remaining: number | undefined
  /** Milliseconds from the request's arrival until it is whole again. */
  readonly reset: number | undefined
  /** By how many milliseconds `reset` may be longer than the window. */
  readonly rounding: number
  /** The milliseconds for which `limit` is granted. */
  readonly window: number | undefined
  /** It fills at a steady rate until `reset`. Otherwise it is renewed all at once then. */
  readonly refillsEvenly: boolean
}

const MAX_QUOTAS = 10
const MAX_NAME_LENGTH = 200

/** The headers of Anthropic's and OpenAI's token buckets. */
const BUCKET = /^anthropic-|^x-ratelimit-\*-(requests|(project-)?tokens)$/

/** Seconds in the periods by which Kong and others name their quotas. */
const PERIODS = new Map([
  ['second', 1],
  ['minute', 60],
  ['hour', 3600],
  ['day', 86_400],
])

const unquote = (text = ''): string => text.replace(/^"|"$/g, '')

/** Drafts up to 7 write a policy as `100;w=60`, and later ones as `"name";q=100;w=60`. */
const limitOf = (policy: Member | undefined): number | undefined => parseNumber(policy?.q ?? policy?.[''])

/** GitHub and Discord send one set of headers, and say in another which quota it is about. */
function nameInHeaders(pattern: string, headers: HeaderRecord): string {
  const ownName = pattern.replace(/^.*?rate-?limit-|^x-|-?\*$|\*-/g, '')
  return ownName || (headers['x-ratelimit-resource'] ?? headers['x-ratelimit-bucket'] ?? '')
}

/** The reset in milliseconds since 1970, if it is given as a moment and not as a delay. */
function momentOf(fields: Member): number | undefined {
  const moment =
    parseWait(fields['reset-after'] ?? fields.reset, { date: 'Thu, 01 Jan 1970 00:00:00 GMT' }) ?? 0
  return moment >= 1e12 ? moment : undefined
}

function policyFor(fields: Member, policies: Member[]): Member | undefined {
  const { '': name, pk, limit } = fields
  if (name) return policies.find((each) => each[''] === name && (!pk || !each.pk || each.pk === pk))
  // The first drafts, and Docker Hub, put the policies in the header for the limit.
  return [...policies, ...parseStructuredField(limit)].find(
    (each) => each.w && limitOf(each) === parseNumber(limit),
  )
}

/**
 * The first ten quotas that an answer tells of. If it tells the level of none, they are the policies of
 * `RateLimit-Policy`, with no `remaining` or `reset`. `age` is the milliseconds since the request arrived.
 */
export function quotasOf(headers: HeaderRecord, age = 0): Quota[] {
  const policies = parseStructuredField(headers['ratelimit-policy'])
  const quotas = new Map<string, Quota>()
  const add = (fields: Member, policy: Member | undefined, remaining?: number, reset?: number): void => {
    const { HEADER: pattern = '', pk = policy?.pk ?? '' } = fields
    const ownName = pattern ? nameInHeaders(pattern, headers) : unquote(fields[''])
    const name = `${ownName}${pk}`.slice(0, MAX_NAME_LENGTH)
    // A server may tell of one quota in two forms, and a gateway may add its own. The tighter one counts.
    if ((quotas.get(name)?.remaining ?? Infinity) <= (remaining ?? -1)) return
    const seconds = parseNumber(policy?.w) || PERIODS.get(ownName.split('-').pop() as string)
    const moment = momentOf(fields)
    quotas.set(name, {
      name,
      // An early text of draft 8 has `request`.
      unit:
        unquote(policy?.qu).replace(/^request$/, '') || (/\btokens\b/.test(pattern) ? 'tokens' : 'requests'),
      limit: parseNumber(fields.limit) ?? limitOf(policy),
      remaining,
      reset: moment ? Math.max(0, moment - (parseHttpDate(headers.date) ?? Date.now()) + age) : reset,
      // A moment is rounded up to the second, and `Date` down.
      rounding: moment ? 2000 : 0,
      window: seconds && seconds * 1000,
      refillsEvenly: BUCKET.test(pattern),
    })
  }
  const levels = quotaLevelsOf(headers).filter(({ remaining }) => remaining !== undefined)
  for (const { fields, remaining, reset } of levels.slice(0, MAX_QUOTAS))
    add(fields, policyFor(fields, policies), remaining, reset)
  if (!levels.length)
    for (const policy of policies.filter(limitOf).slice(0, MAX_QUOTAS))
      add({ '': policy.q ? policy[''] : `${policy['']};w=${policy.w}` }, policy)
  return [...quotas.values()]
}
