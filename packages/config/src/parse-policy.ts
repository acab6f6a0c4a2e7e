import { OptionsError } from '@mulligan/core'
import { Place } from '@mulligan/core/internal'
import { createPolicy, type PolicyOptions } from '@mulligan/http'
import { checkSize } from './check-size.ts'
import { unset } from './forms/text.ts'
import { policy } from './policy-form.ts'

const MAX_PROBLEMS = 100

/** The library has the last word, on host patterns and on options that must agree with each other. */
function problemsOf(options: PolicyOptions): readonly string[] {
  try {
    createPolicy(options)
    return []
  } catch (error) {
    if (error instanceof OptionsError) return error.problems
    throw error
  }
}

function refuseWhole(data: unknown, at: Place): void {
  // An empty file, or a key that is missing from a larger one, must not quietly bring back the defaults.
  if (unset.fits(data)) at.refuse(data, 'the policy is empty; write {} for the defaults')
  else if (typeof data === 'string' || ArrayBuffer.isView(data))
    at.refuse('…', 'use an object of options; parse the JSON or YAML first')
  else if (!policy.fits(data)) at.refuse(data, 'use an object of options')
  else checkSize(data, at)
}

/**
 * Turns what JSON, YAML or environment variables give into policy options, or throws one `OptionsError` that
 * names every problem. The data is not changed.
 *
 * @example
 * createPolicy(parsePolicy({ tries: process.env.TRIES, delay: { base: '100ms' }, on: '409, 423' }))
 */
export function parsePolicy(data: unknown): PolicyOptions {
  const at = new Place('')
  refuseWhole(data, at)
  if (at.problems.length) throw new OptionsError(at.problems)

  const options = policy.convert(data, at) as PolicyOptions
  const problems = at.problems.concat(problemsOf(options))
  const { length: more } = problems.splice(MAX_PROBLEMS)
  if (more) problems.push(`and ${more} more`)
  if (problems.length) throw new OptionsError(problems)
  return options
}
