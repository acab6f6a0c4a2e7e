import type { Failure, Settlement } from '../base/failure.ts'
import { shared } from '../base/shared.ts'
import { monotonic } from '../base/time.ts'
import { type BackoffStep, exponential } from './backoff.ts'
import type { Test } from './matcher.ts'

export type Hook<T> = (subject: T) => unknown
export type Wait = number[] | ((failure: Failure, step: BackoffStep) => unknown)

export interface RuleSettings {
  on: Test<unknown>[]
  tries?: number | undefined
  delay?: Wait | undefined
}

/** Options, checked and merged. They hold only plain data and functions, which any copy of the library can use. */
export interface Settings {
  /** Left unset, like `maxElapsed`, while it follows from other options: see `triesOf` and `decide`. */
  tries: number | undefined
  /** A limit on all attempts together, from `override`, `disable` or a `false` host, that no rule can pass. */
  ceiling: number
  delay: Wait
  timeout: number
  maxElapsed: number | undefined
  deadline: number
  on: Test<unknown>[] | undefined
  not: Test<unknown>[] | undefined
  rules: RuleSettings[]
  until: Hook<unknown> | undefined
  signal: AbortSignal | undefined
  exhausted: 'rethrow' | 'wrap'
  onFailure: Hook<Failure>[] | undefined
  onRetry: Hook<Failure>[] | undefined
  onGiveUp: Hook<Failure>[] | undefined
  onSettled: Hook<Settlement>[] | undefined
  sleep: ((ms: number, signal: AbortSignal) => unknown) | undefined
  now: () => number
  random: () => number
}

export type Layer = Partial<Settings>
export type Defaults = Layer & { contexts?: Map<string, Layer> }

export const builtIn: Settings = {
  tries: undefined,
  ceiling: Infinity,
  delay: exponential(),
  timeout: Infinity,
  maxElapsed: undefined,
  deadline: Infinity,
  on: undefined,
  not: undefined,
  rules: [],
  until: undefined,
  signal: undefined,
  exhausted: 'rethrow',
  onFailure: undefined,
  onRetry: undefined,
  onGiveUp: undefined,
  onSettled: undefined,
  sleep: undefined,
  now: monotonic,
  random: () => Math.random(),
}

export const isHook = (key: string): boolean =>
  key === 'onRetry' ||
  key === 'onFailure' ||
  key === 'onGiveUp' ||
  key === 'onSettled' ||
  key === 'beforeRetry' ||
  key === 'beforeSend'

/** Values replace; hooks add up, outermost first. */
export function merge<S extends Settings>(base: S, layer: Partial<S> | Layer): S {
  const merged = { ...base } as Record<string, unknown>
  for (const key in layer) {
    const value = (layer as Record<string, unknown>)[key]
    const earlier = isHook(key) && (merged[key] as unknown[] | undefined)
    merged[key] = earlier ? earlier.concat(value) : value
  }
  return merged as S
}

/** Applies `override` and `disable`, which also beat what rules say. */
export function withOverrides<S extends Settings>(settings: S): S {
  let result = settings
  for (const layer of shared.overrides as Layer[]) {
    const tries = triesOf(result)
    result = merge(result, layer)
    if (layer.tries) result.ceiling = Math.min(layer.tries, settings.ceiling)
    // Shortening the waits must not change a count that came from the length of their list.
    if (typeof layer.delay === 'function') result.tries ??= tries
    if (layer.delay && !layer.rules)
      result.rules = result.rules.map((rule) => ({ ...rule, delay: undefined }))
  }
  return shared.enabled ? result : { ...result, ceiling: 1 }
}

export const triesOf = ({ tries, delay }: Settings): number =>
  tries ?? (Array.isArray(delay) ? delay.length + 1 : 3)

/** The outer `tries`, held to what `override` and `disable` allow. */
export const triesAllowed = (settings: Settings): number => Math.min(triesOf(settings), settings.ceiling)
