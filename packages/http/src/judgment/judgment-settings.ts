import {
  builtIn,
  duration,
  either,
  engineParsers,
  flag,
  type Hook,
  hooks,
  mapped,
  type Parser,
  type Parsers,
  type RuleSettings,
  type Settings,
  shape,
} from '@mulligan/core/internal'
import type { Holding } from '../message/preview.ts'
import { type BodyParsers, type HttpTest, httpMatcher, methodSet, needs, type Probe } from './http-matcher.ts'
import type { PendingRetry } from './judgment-options.ts'
import { statusSet, TRANSIENT_STATUSES } from './statuses.ts'
import { READS } from './write-safety.ts'

/** A rule's `serverWait`, in milliseconds. */
type RuleWait = (probe: Probe) => number | undefined | Promise<number | undefined>

export interface HttpRuleSettings extends RuleSettings {
  /** The name of the preset that it came from. */
  preset?: string | undefined
  safe?: boolean | undefined
  serverWait?: RuleWait | undefined
  beforeRetry?: Hook<PendingRetry>[] | undefined
}

/** `JudgmentOptions`, checked and merged. */
export interface JudgmentSettings extends Settings, Holding {
  rules: HttpRuleSettings[]
  statusCodes: ReadonlySet<number>
  methods: ReadonlySet<string>
  retryAfter: { max: number; clamp: boolean }
}

export const judgmentDefaults: JudgmentSettings = {
  ...builtIn,
  bufferLimit: 8 * 2 ** 20,
  statusCodes: new Set(TRANSIENT_STATUSES),
  methods: new Set([...READS, 'PUT', 'DELETE']),
  retryAfter: { max: 60_000, clamp: false },
}

export const longestWait: Parser<number> = (value, at) =>
  value === Infinity || (typeof value === 'string' && /^infinity$/i.test(value.trim()))
    ? Infinity
    : duration(value, at)

export function judgmentParsers(
  given: Partial<BodyParsers>,
): Parsers<Omit<JudgmentSettings, 'ceiling' | 'until' | 'exhausted' | keyof Holding>> {
  const missing = needs('bodyMatchers')
  const ofBodies = { body: missing, json: missing, serverWait: missing, ...given }
  const serverWait = either<RuleWait>({
    function: ofBodies.serverWait,
    otherwise: mapped(duration, (ms) => () => ms),
  })
  const retryAfter = either({
    object: shape({ max: longestWait, clamp: flag }),
    otherwise: "use { max, clamp }, as in { max: '2m' }",
  })
  return {
    ...engineParsers(httpMatcher(ofBodies), { safe: flag, serverWait, beforeRetry: hooks }),
    statusCodes: statusSet,
    methods: methodSet,
    retryAfter: mapped(retryAfter, (given) => ({ ...judgmentDefaults.retryAfter, ...given })),
  }
}

const inspects = (test: HttpTest): boolean | undefined => test.inspects

/** Whether an answer below 400 can be a failure. */
export const inspectsSuccess = ({ on, rules, statusCodes }: JudgmentSettings): boolean =>
  on?.some(inspects) ||
  rules.some((rule) => rule.on.some(inspects)) ||
  (statusCodes !== judgmentDefaults.statusCodes && Math.min(...statusCodes) < 400)
