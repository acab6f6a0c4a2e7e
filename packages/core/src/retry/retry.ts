import { shared } from '../base/shared.ts'
import { retryOptions } from '../options/engine-parsers.ts'
import { LastOptions } from '../options/last-options.ts'
import { callback, checked } from '../options/parsers.ts'
import type { RetryOptions } from '../options/retry-options.ts'
import { builtIn, type Layer, merge, type Settings, withOverrides } from '../options/settings.ts'
import type { Attempt } from './attempt.ts'
import { run, type Work } from './retry-job.ts'

let version = -1
let defaults: Settings

/** The built-in defaults under those of `configure`. */
export function configured(): Settings {
  if (version !== shared.version) {
    version = shared.version
    defaults = shared.defaults.reduce<Settings>(merge, builtIn)
  }
  return defaults
}

const last = /* @__PURE__ */ new LastOptions<Settings>()

const layered = (base: Settings, options: unknown): Settings =>
  withOverrides(merge(base, checked<Layer>(retryOptions, options)))

/** Checks a call's own options, lays them over `base`, and runs it. It rejects, and never throws. */
export function runWith<T>(base: Settings, fn: Work<T>, options: unknown): Promise<Awaited<T>> {
  try {
    if (typeof fn !== 'function') checked(callback, fn, 'the work to retry')
    if (options === undefined) return run(fn, withOverrides(base))
    return run(fn, last.find(base, options) ?? last.keep(base, options, layered(base, options)))
  } catch (error) {
    return Promise.reject(error)
  }
}

/**
 * Calls `fn`, sync or async, until it succeeds or the options say to stop, and resolves to its value.
 *
 * @example
 * await retry(({ signal }) => db.connect({ signal }), { on: 'ECONNREFUSED', tries: 5 })
 */
export function retry<T>(
  fn: (attempt: Attempt) => T,
  options?: RetryOptions<Awaited<T>>,
): Promise<Awaited<T>> {
  return runWith(configured(), fn, options)
}
