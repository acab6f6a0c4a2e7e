import type { Outcome } from '../message/exchange.ts'
import type { HttpRequest } from '../message/request.ts'
import { parseUrl } from '../message/url.ts'
import type { HttpRuleSettings } from './judgment-settings.ts'

/** Marks a hook that sets credentials. Registered, since the rule may come from another copy of the library. */
export const SETS_CREDENTIALS: unique symbol = Symbol.for('mulligan.credentials')

/** The value of that mark: gives the rule that counts and retries one 401 of a call. Earlier releases have `true`. */
export type RuleForCall = (rule: HttpRuleSettings, request: HttpRequest) => HttpRuleSettings

export const credentialsMarkOf = ({ beforeRetry }: HttpRuleSettings): RuleForCall | true | undefined =>
  beforeRetry?.map((hook) => (hook as { [SETS_CREDENTIALS]?: RuleForCall })[SETS_CREDENTIALS]).find(Boolean)

/** Whether a redirect has led to an origin that is not trusted, or not shown. The move from http to https stays at home. */
function answeredElsewhere({ redirected, reply }: Outcome, { trusted }: HttpRequest): boolean {
  if (!redirected || !trusted[0]) return false
  const origin = parseUrl(reply?.url ?? '')?.origin
  return !trusted.some((name) => origin === name || origin === name.replace('http:', 'https:'))
}

/**
 * A rule that sets credentials is not for an origin that is not trusted with them, whether a hook or a redirect has
 * led there: clients carry a header such as `X-Api-Key` through any redirect.
 */
export function mayApply(rule: HttpRuleSettings, request: HttpRequest, outcome?: Outcome): boolean {
  if (!credentialsMarkOf(rule)) return true
  return !request.foreign && !(outcome && answeredElsewhere(outcome, request))
}

/** The rule that applies to a failure which has matched `rule`. */
export function ruleFor(rule: HttpRuleSettings, request: HttpRequest): HttpRuleSettings {
  const mark = credentialsMarkOf(rule)
  return typeof mark === 'function' ? mark(rule, request) : rule
}
