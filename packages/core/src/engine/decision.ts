import type { Reason } from '../base/failure.ts'
import { duration } from '../options/duration.ts'
import { checked } from '../options/parsers.ts'
import { type RuleSettings, type Settings, triesOf } from '../options/settings.ts'
import type { FailedAttempt } from './failed-attempt.ts'

const DEFAULT_MAX_ELAPSED = 15 * 60_000

/** What the matchers, or the HTTP judgment, made of a failure. */
export interface Verdict {
  /** Whether this kind of failure is worth another attempt. */
  retriable: boolean
  rule?: RuleSettings | undefined
  /** Why no retry may follow all the same. */
  veto?: Reason | undefined
  /** The range of waits that a server's request allows. */
  asked?: readonly [min: number, max: number] | undefined
}

/** The counts of one call. */
export interface Tally {
  /** Failures that count towards the outer `tries`. */
  failures: number
  failuresByRule: Map<RuleSettings, number> | undefined
  lastDelay: number | undefined
  /** Milliseconds that do not count towards the default `maxElapsed`. */
  queuedMs: number
}

/** How long after its start a call may still begin an attempt. */
export function timeLimitOf(settings: Settings, tries: number, queuedMs = 0): number {
  // A rule's finite count does not bring the default back to an endless call.
  const endless = tries === Infinity || settings.tries === Infinity
  return Math.min(
    settings.maxElapsed ?? (endless ? Infinity : DEFAULT_MAX_ELAPSED + queuedMs),
    settings.deadline,
  )
}

/** An attempt may begin right at `maxElapsed`. One begun right at `deadline` would be aborted at once. */
export const isInTime = (settings: Settings, tally: Tally, tries: number, start: number): boolean =>
  start <= timeLimitOf(settings, tries, tally.queuedMs) && start < settings.deadline

/**
 * The one place that decides whether and when to try again. It counts the failure and gives the wait, or
 * the reason to give up. It does no I/O and reads no clock.
 */
export function decide(
  settings: Settings,
  tally: Tally,
  failure: FailedAttempt,
  verdict: Verdict,
): number | Reason {
  const { rule, asked } = verdict
  let ofRule = 0
  if (rule) {
    tally.failuresByRule ??= new Map()
    ofRule = (tally.failuresByRule.get(rule) ?? 0) + 1
    tally.failuresByRule.set(rule, ofRule)
  }
  const count = rule?.tries ? ofRule : ++tally.failures
  failure.tries = Math.min(rule?.tries ?? triesOf(settings), settings.ceiling)

  if (!verdict.retriable) return 'not-retriable'
  if (count >= failure.tries || failure.attempt >= settings.ceiling) return 'tries'
  if (verdict.veto) return verdict.veto

  const delay = rule?.delay ?? settings.delay
  const step = { count: rule?.delay ? ofRule : count, previous: tally.lastDelay, random: settings.random }
  let wait = Array.isArray(delay)
    ? (delay[step.count - 1] ?? delay.at(-1) ?? 0)
    : checked(duration, delay(failure, step), 'the result of delay')
  tally.lastDelay = wait
  if (asked) {
    const [min, max] = asked
    const jittered = min + (max - min) * step.random()
    // Jitter alone must not cost the call an attempt.
    wait = Math.max(
      wait,
      isInTime(settings, tally, failure.tries, failure.elapsed + jittered) ? jittered : min,
    )
  }
  return isInTime(settings, tally, failure.tries, failure.elapsed + wait) ? wait : 'elapsed'
}
