import * as features from 'mulligan/features'
import { TestRunner } from 'vitest'

/** Every feature, against the order in which they are listed, or none. */
export const use = process.env.USE === 'all' ? Object.values(features).reverse() : []

/** Skips the running test if it has asked for an option whose feature is missing. */
export function skipIfLacking(problems: readonly string[] = []) {
  const lacking = problems.find((problem) => problem.includes("from 'mulligan/features'"))
  if (lacking && !use.length) TestRunner.getCurrentTest().context.skip(lacking)
}

export function skippingIfLacking<T>(parse: () => T): T {
  try {
    return parse()
  } catch (error) {
    skipIfLacking(error.problems)
    throw error
  }
}
