import type { Duration } from '@mulligan/core'
import {
  callback,
  either,
  isObject,
  listOf,
  madeOf,
  mapped,
  type Parser,
  Place,
  required,
  shape,
} from '@mulligan/core/internal'
import type { RequestView } from '../../message/request.ts'
import { period, positive } from '../../pipeline/option-parsers.ts'
import { type Limit, Limits } from '../../queue/allowance.ts'
import { type Key, keyParser } from '../../queue/key.ts'
import { credentialOf } from './credential.ts'
import type { Rate } from './declared-rate.ts'
import { LearnedRate } from './learned-rate.ts'
import { SlidingWindow, TokenBucket } from './rates.ts'

/**
 * A rate that a host allows.
 *
 * @example
 * createPolicy({ rateLimit: { limit: 50, interval: '1s', burst: 20 } })
 */
export interface RateLimit {
  /** The most that the server sees in any `interval`. */
  limit: number
  /** The time that the limit is for. */
  interval: Duration
  /**
   * No more than this go at once, and the rest are spaced evenly. At most `limit`.
   * @default all of `limit` may go at once
   * @example { rateLimit: { limit: 600, interval: '1m', burst: 10 } }
   */
  burst?: number | undefined
  /**
   * A function of the request, or a header's name. Each value has its own allowance.
   * @default one key for all requests
   * @example { rateLimit: { limit: 5, interval: '1s', key: 'authorization' } }
   */
  key?: Key | undefined
  /**
   * How much of the limit a request uses. A call whose cost can never fit rejects with a `RangeError`. `body` is missing
   * unless it is text, as for a `Request`, or for fetch through undici.
   * @default 1
   * @example { rateLimit: { limit: 90_000, interval: '1m', cost: ({ body }) => (body ? body.length / 4 : 1000) } }
   */
  cost?: ((request: RequestView) => number) | undefined
}

/**
 * A rate that is learned from the host's answers, for each credential and key.
 *
 * @example
 * createPolicy({ rateLimit: { limit: 'auto', key: ({ body }) => JSON.parse(body ?? '{}').model } })
 */
export interface AutoRateLimit {
  /** The rate is learned from the host's answers. */
  limit: 'auto'
  /**
   * Each value has a rate and quotas of its own. It is a function of the request, or a header's name.
   * @default one key for all requests with the same credentials
   * @example { rateLimit: { limit: 'auto', key: 'x-tenant' } }
   */
  key?: RateLimit['key']
}

export interface RateLimitOption {
  /**
   * Holds requests back so that one origin sees no more than this: a rate such as `'10/s'` or `'100/15m'`, `'auto'` to
   * learn the rate from quota headers and 429s, or a list, all of which hold. Not for a single call.
   * @default none
   * @example { rateLimit: ['10/s', '5000/h'] }
   */
  rateLimit?:
    | string
    | RateLimit
    | AutoRateLimit
    | readonly (string | RateLimit | AutoRateLimit)[]
    | false
    | undefined
}

type Declared = Omit<RateLimit, 'interval' | 'key'> & { interval: number; key?: Limit['key'] }

const FIX = "use a rate such as '10/s', { limit, interval }, 'auto' or false"

const fields = shape<Declared>({
  limit: required(positive, 'give the most requests in an interval'),
  interval: required(period, "give the time that the limit is for, such as '1s'"),
  burst: positive,
  key: keyParser,
  cost: callback,
})

type Learned = { limit: 'auto'; key?: Limit['key'] }

const learnedFields = shape<Learned>({
  limit: required(either({ values: ['auto'], otherwise: FIX }), FIX),
  key: keyParser,
})

export const rateInWords: Parser<Partial<Declared>> = (value, at) => {
  const [, count, times, unit] =
    (typeof value === 'string' && /^(.+)\/ *([\d.]*) *([a-z]+) *$/i.exec(value)) || []
  // It has no fields for a problem to name.
  const rate = fields({ limit: count, interval: `${times || 1}${unit}` }, new Place(''))
  return rate?.limit && rate.interval ? rate : at.refuse(value, FIX)
}

const item = madeOf<Declared | Learned>(
  { anyOf: [rateInWords, 'auto', learnedFields, fields] },
  (value, at) => {
    if (value === 'auto') return { limit: value }
    if (isObject(value) && value.limit === 'auto') return learnedFields(value, at) as Learned
    const { length } = at.problems
    const rate = (isObject(value) ? fields : rateInWords)(value, at) as Declared
    if (at.problems.length > length) return undefined
    const { limit, burst, cost } = rate
    if (burst && burst > limit)
      return at
        .at('burst')
        .refuse(burst, 'use no more than limit; for a larger burst, state the rate over a longer interval')
    if (!cost && (burst ?? limit) < 1) return at.refuse(value, "leave room for one request, as in '1/2s'")
    return rate
  },
)

function limitsOf(items: (Declared | Learned)[], at: Place): Limits {
  const path = at.path()
  const place = { option: 'rateLimit', path } as const
  const rates = items
    .filter((each) => each.limit !== 'auto')
    .flatMap((shown): Omit<Rate, 'name'>[] => {
      const { limit, interval, burst, key, cost } = shown
      const window = { ...place, size: limit, interval, key, cost, shown, Kind: SlidingWindow }
      if (!burst) return [window]
      return [
        { ...window, size: burst, interval: (interval * burst) / limit, shown: undefined, Kind: TokenBucket },
        window,
      ]
    })
    .sort((a, b) => a.interval - b.interval)
  const limits: Limit[] = []
  for (const rate of rates) {
    const { Kind, key, cost, interval } = rate
    const kind = (Kind === TokenBucket ? 'burst' : 'window') + (key ? ',key' : '') + (cost ? ',cost' : '')
    let name = `${path}:${kind}:${interval}`
    while (limits.some((limit) => limit.name === name)) name += "'"
    limits.push({ ...rate, name })
  }
  const learned = items.filter((each) => each.limit === 'auto')
  if (learned.length > 1) at.refuse(items, "use 'auto' only once")
  for (const each of learned) {
    const key: Limit['key'] = (request) => credentialOf(request, each.key?.(request))
    const shown = each.key ? each : 'auto'
    limits.push({ ...place, name: `${path}:auto:`, size: 1, shown, key, Kind: LearnedRate })
  }
  return new Limits(limits)
}

export const rateLimitParser: Parser<Limits | false> = either<Limits | false>({
  values: [false],
  otherwise: mapped(listOf(item), limitsOf),
})
