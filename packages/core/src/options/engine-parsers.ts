import { between, exponential, linear } from './backoff.ts'
import { duration, timeLimit } from './duration.ts'
import { errorMatcher, matchersOf, type Test } from './matcher.ts'
import {
  accepting,
  callback,
  checked,
  type Hints,
  isObject,
  listOf,
  numeric,
  type Parser,
  type Parsers,
  required,
  shape,
} from './parsers.ts'
import type { Layer, RuleSettings, Settings, Wait } from './settings.ts'

export const engineHints: Hints = {
  'retries maxRetries retry maxRetry retryCount retryLimit': 'use tries (retries + 1)',
  'trys attempts maxAttempts numOfAttempts maxTries times limit': 'use tries',
  'retryDelay backoff interval wait': 'use delay',
  'minTimeout maxTimeout factor multiplier jitter randomize maxDelay':
    'use delay: exponential({ base, factor, max, jitter })',
  'maxRetryTime maxElapsedTime': 'use maxElapsed',
  'retryOn retryIf retryCondition shouldRetry errorCodes': 'use on and not',
  'onFailedAttempt onError': 'use onFailure',
  onMaxRetryTimesExceeded: 'use onGiveUp',
  'explain stats update drain': 'a policy goes to an adapter, whole; here use plain options',
  abortSignal: 'use signal',
  forever: 'use tries: Infinity',
}

export const tries: Parser<number> = numeric(
  (n) => n >= 1 && Math.floor(n) === n,
  'use a whole number of at least 1, or Infinity; the first attempt counts',
)
const waits = listOf(duration)

export const delay: Parser<Wait> = (value, at) => {
  if (value === exponential) return at.refuse(value, 'call it: exponential()')
  if (value === linear || value === between) return at.refuse(value, "call it, as in linear('1s')")
  if (typeof value === 'function') return value as Wait
  if (Array.isArray(value)) return waits(value, at)
  const ms = duration(value, at)
  return () => ms
}

const isSignal = accepting<AbortSignal>(
  (value) => isObject(value) && 'aborted' in value && 'addEventListener' in value,
  'use an AbortSignal',
)

/** A source of numbers whose every reading is checked, since NaN would end a call or a wait in silence. */
const source =
  (name: string, reading: Parser<number>): Parser<() => number> =>
  (value, at) => {
    const read = callback<() => unknown>(value, at)
    return read && (() => checked(reading, read(), `the result of ${name}`))
  }

/** Functions that make a hook, and how to call each. Given as a hook, one would do nothing in silence. */
export const hookMakers: Map<unknown, string> = /* @__PURE__ */ new Map()

export const hooks: <T>(...args: Parameters<Parser<T>>) => T[] | undefined = listOf((value, at) =>
  hookMakers.has(value) ? at.refuse(value, `call it: ${hookMakers.get(value)}`) : callback(value, at),
) as never

/** The parsers of the engine's options, given those of a matcher and of any further fields of a rule. */
export function engineParsers<Extra>(
  matcher: Parser<Test<never>>,
  ruleFields: Parsers<Extra>,
): Parsers<Omit<Settings, 'ceiling' | 'until' | 'exhausted'>> {
  const on = matchersOf(matcher) as Parser<Test<unknown>[]>
  const rule = shape<RuleSettings>(
    { on: required(on, 'a rule needs a matcher'), tries, delay, ...ruleFields },
    engineHints,
  )
  return {
    tries,
    delay,
    timeout: timeLimit,
    maxElapsed: timeLimit,
    deadline: timeLimit,
    on,
    not: on,
    rules: listOf(rule as Parser<RuleSettings>),
    signal: (value, at) => (value === null ? undefined : isSignal(value, at)),
    onFailure: hooks,
    onRetry: hooks,
    onGiveUp: hooks,
    onSettled: hooks,
    sleep: callback,
    now: source('now', numeric(Number.isFinite, 'use a number of milliseconds')),
    random: source(
      'random',
      numeric((n) => n >= 0 && n <= 1, 'use a number from 0 to 1'),
    ),
  }
}

export const retryParsers = (): Parsers<Omit<Settings, 'ceiling'>> => ({
  ...engineParsers(errorMatcher, {}),
  until: callback,
  exhausted: accepting((value) => value === 'rethrow' || value === 'wrap', "use 'rethrow' or 'wrap'"),
})

export const retryOptions: Parser<Layer> = /* @__PURE__ */ shape(/* @__PURE__ */ retryParsers(), engineHints)
