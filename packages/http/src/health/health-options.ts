import type { Duration } from '@mulligan/core'
import {
  accepting,
  callback,
  isObject,
  numeric,
  type Parser,
  type Parsers,
  shape,
  timeLimit,
} from '@mulligan/core/internal'
import type { Ledger, LocalLedger } from './ledger.ts'

/**
 * Each origin's bucket of tokens. A retry or a hedge takes one; a retry that finds none queues for it.
 *
 * @example
 * createPolicy({ hosts: { 'small.example': { budget: { capacity: 10, perSecond: 1 } } } })
 */
export interface BudgetOptions {
  /**
   * Tokens in a full bucket: the burst of retries that never queues.
   * @default 100
   * @example { budget: { capacity: 20 } }
   */
  capacity?: number | undefined
  /**
   * Tokens that trickle in each second: the rate of retries that a dead host sees.
   * @default 5
   * @example { budget: { perSecond: 1 } }
   */
  perSecond?: number | undefined
  /**
   * Tokens earned by a healthy first attempt.
   * @default 0.2
   * @example { budget: { perSuccess: 0.1 } }
   */
  perSuccess?: number | undefined
  /**
   * Tokens earned by a healthy retry, up to `capacity`. Above 1, a queue drains ever faster.
   * @default 2
   * @example { budget: { perRecovery: 1 } }
   */
  perRecovery?: number | undefined
}

/**
 * Which calls are held by a wait that the server asked of one of them.
 *
 * @example
 * createPolicy({ cooldown: { key: ({ headers }) => headers.get('authorization') ?? '' } })
 */
export interface CooldownOptions {
  /**
   * Calls to one origin with the same key cool down together.
   * @default one key for the whole origin
   * @example { cooldown: { key: ({ url }) => new URL(url).pathname } }
   */
  key?: ((request: { method: string; url: string; headers: Headers }) => string) | undefined
}

/**
 * When calls to an origin fail fast with `CircuitOpenError`.
 *
 * @example
 * createPolicy({ breaker: { failureRate: 0.8, openFor: '30s' } })
 */
export interface BreakerOptions {
  /**
   * The share of attempts in the window, above 0 and up to 1, that must fail to open it.
   * @default 0.5
   * @example { breaker: { failureRate: 0.8 } }
   */
  failureRate?: number | undefined
  /**
   * It stays closed with fewer attempts than this in the window.
   * @default 20
   * @example { breaker: { minCalls: 5 } }
   */
  minCalls?: number | undefined
  /**
   * How far back attempts count.
   * @default '10s'
   * @example { breaker: { window: '1m' } }
   */
  window?: Duration | undefined
  /**
   * How long calls are refused before one is let through as a probe.
   * @default '10s'
   * @example { breaker: { openFor: '30s' } }
   */
  openFor?: Duration | undefined
}

/** Where budgets, cooldowns and breakers live. Get one from `redisStore`; its members are not public. */
export interface Store {
  readonly share: (local: never) => unknown
}

export type Budget = Record<keyof BudgetOptions, number>
export type Breaker = Record<keyof BreakerOptions, number>

export interface HealthSettings {
  budget: Budget | false
  cooldown: CooldownOptions | false
  breaker: Breaker | false
  /** `share` is called on every use, and gives the same ledger for the same local one. */
  store: { share(local: LocalLedger): Ledger } | false | undefined
}

const BUDGET: Budget = { capacity: 100, perSecond: 5, perSuccess: 0.2, perRecovery: 2 }
const BREAKER: Breaker = { failureRate: 0.5, minCalls: 20, window: 10_000, openFor: 10_000 }

export const healthDefaults: HealthSettings = {
  budget: BUDGET,
  cooldown: false,
  breaker: false,
  store: undefined,
}

/** `false`, `true` for the defaults, or some of the fields. */
function feature<T extends object>(defaults: T, fields: Parsers<T>): Parser<T | false> {
  const parse = shape(fields)
  return (value, at) => {
    if (typeof value === 'boolean') return value && defaults
    if (!isObject(value)) return at.refuse(value, `use true, false or { ${Object.keys(fields).join(', ')} }`)
    return { ...defaults, ...parse(value, at) }
  }
}

const atLeast = (least: number): Parser<number> =>
  numeric((value) => value >= least && value < Infinity, `use a finite number, ${least} or more`)

export const healthParsers: Parsers<HealthSettings> = {
  budget: feature(BUDGET, {
    capacity: atLeast(1),
    // With no trickle, an empty bucket could never probe its host.
    perSecond: atLeast(0.001),
    perSuccess: atLeast(0),
    perRecovery: atLeast(0),
  }),
  cooldown: feature<CooldownOptions>({}, { key: callback }),
  breaker: feature(BREAKER, {
    failureRate: numeric((value) => value > 0 && value <= 1, 'use a share above 0 and up to 1, such as 0.5'),
    minCalls: atLeast(1),
    window: timeLimit,
    openFor: timeLimit,
  }),
  store: accepting(
    (value) => value === false || (isObject(value) && typeof value.share === 'function'),
    'use redisStore(client), or false',
  ),
}
