import type { Verdict } from '@mulligan/core/internal'
import { toHeaders } from '../message/headers.ts'
import type { Received } from '../message/received.ts'
import type { HttpRequest } from '../message/request.ts'
import { mayApply, ruleFor } from './credentials.ts'
import type { HttpTest, Probe } from './http-matcher.ts'
import type { HttpRuleSettings, JudgmentSettings } from './judgment-settings.ts'
import { assessError } from './network-faults.ts'
import { serverWaitOf } from './server-wait.ts'
import { assessStatus } from './statuses.ts'
import { didNothing, isRepeatable } from './write-safety.ts'

/** A server's wait is stretched by up to this factor, so that its clients do not all return at once. */
const JITTER = 1.2

/** What an attempt shows of its host. `'unknown'`: it was aborted, or failed by no fault of the host's. */
export type Health = 'healthy' | 'sick' | 'unknown'

export interface Judgment extends Verdict {
  rule?: HttpRuleSettings | undefined
  finding: string
  health: Health
  /** The server turned the request away because of a rate limit. */
  rateLimit?: boolean | undefined
  /** The milliseconds that the server asked for, before `retryAfter.max` and jitter. */
  serverWait?: number | undefined
  /** The server provably did not act on the request. */
  untouched?: boolean | undefined
  /** A gate holds back the calls that this failure concerns, so it does not count against the origin's other calls. */
  isContained?: boolean | undefined
  /** What the user could do about it, said if the call gives up. */
  advice?: string | undefined
}

/** fetch and undici throw nothing for a status, so this stands in for the error that matchers expect. */
function statusError(status: number, received: Received): Error {
  const response = { status, headers: toHeaders(received.headers) }
  return Object.assign(new Error(`Request failed with status code ${status}`), { status, response })
}

/** A preset's matchers are not in the user's own options, so the finding names it. */
const matchOf = (option: string, { preset }: { preset?: string | undefined }): string =>
  `it matches ${option}${preset ? ` of the preset ${preset}` : ''}`

/** The judgment with a server's wait of `ms` in place of any that it had. */
export function withServerWait(judgment: Judgment, ms: number, settings: JudgmentSettings): Judgment {
  const { max, clamp } = settings.retryAfter
  const other = judgment.veto === 'wait-too-long' ? undefined : judgment.veto
  return {
    ...judgment,
    serverWait: ms,
    asked: [Math.min(ms, max), Math.min(ms * JITTER, max)],
    veto: other ?? (ms > max && !clamp ? 'wait-too-long' : undefined),
  }
}

/** Asks of one attempt: is it transient, is it safe to send again, and what wait did the server ask for? */
export async function judge(
  settings: JudgmentSettings,
  request: HttpRequest,
  received: Received,
  attempt = 1,
): Promise<Judgment> {
  const { outcome, headers, failed } = received
  const status = outcome.reply?.status
  const builtIn =
    status === undefined ? assessError(outcome.error) : assessStatus(status, headers, settings.statusCodes)
  const probe: Probe = {
    method: request.method,
    status,
    headers,
    received,
    holding: settings,
    context: () => ({
      attempt,
      request: request.view(),
      response: status === undefined ? undefined : { status, headers: toHeaders(headers) },
    }),
  }
  let { error } = outcome
  const matching = async (tests: HttpTest[], anyTest = failed): Promise<HttpTest | undefined> => {
    for (const test of tests) {
      if (!anyTest && !test.inspects) continue
      if (status !== undefined) error ??= statusError(status, received)
      if (await test(error, probe)) return test
    }
    return undefined
  }

  let { transient: retriable, finding } = builtIn
  let rule: HttpRuleSettings | undefined
  for (const each of settings.rules) {
    if (!mayApply(each, request, outcome) || !(await matching(each.on))) continue
    rule = ruleFor(each, request)
    retriable = true
    const index = settings.rules.filter(({ preset }) => preset === each.preset).indexOf(each)
    finding = matchOf(`rules[${index}]`, each)
    break
  }
  const wanted = !retriable && settings.on && (await matching(settings.on))
  if (wanted) {
    retriable = true
    finding = matchOf('`on`', wanted)
  }
  // The IETF's draft on Idempotency-Key has a server answer 409 while it still works on the key's first request.
  const keyInUse = status === 409 && request.mayBeRunning && request.hasKey()
  if (!retriable && keyInUse && !finding.includes('should-retry')) {
    retriable = true
    finding = 'an earlier attempt with this idempotency key may still be running'
  }
  // Asked last, so that a body is not read to rule out what nothing would retry.
  const excluded = retriable && settings.not && (await matching(settings.not, true))
  if (excluded) {
    retriable = false
    finding = matchOf('`not`', excluded)
  }
  // A host that says "pending", or refuses this one request, is working as it should.
  const hostWorks = status !== undefined && (status < 400 || (status < 500 && !builtIn.transient))
  const health = retriable && !hostWorks ? 'sick' : status === undefined ? 'unknown' : 'healthy'
  const { rateLimit } = builtIn
  if (!retriable) return { retriable, finding, health, rateLimit }

  // A preset knows its API, but not whether the user's client hides a redirect.
  const untouched = rule?.preset
    ? didNothing(outcome, builtIn.untouched || rule.safe, false)
    : didNothing(outcome, builtIn.untouched, rule?.safe)
  const veto = untouched || isRepeatable(settings, request) ? undefined : 'unsafe'
  if (veto && builtIn.untouched)
    finding += outcome.redirected ? ', after a redirect' : ', but nothing shows that no redirect came first'
  const judgment: Judgment = { retriable, rule, finding, health, rateLimit, untouched, veto }
  const wait = (rule?.serverWait && (await rule.serverWait(probe))) ?? serverWaitOf(headers, rateLimit)
  if (wait === undefined) return judgment
  judgment.finding += `; the server asks for ${Math.round(wait)} ms`
  return withServerWait(judgment, wait, settings)
}
