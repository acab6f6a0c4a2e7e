import type { Reason } from './failure.ts'

type ErrorClass = abstract new (...args: never[]) => Error

/** Names an error class, and makes `instanceof` accept its twin from another copy of the library. */
export function brand(type: ErrorClass, name: string): void {
  const mark = Symbol.for(`mulligan.${name}`)
  Object.defineProperties(type.prototype, {
    name: { value: name, writable: true, configurable: true },
    [mark]: { value: true },
  })
  Object.defineProperty(type, Symbol.hasInstance, {
    value(this: ErrorClass, value: unknown): boolean {
      return this === type ? mark in Object(value) : {}.isPrototypeOf.call(this.prototype, value as object)
    },
  })
}

/** Options were refused. The message lists every problem, with its path, the value received and the fix. */
export class OptionsError extends TypeError {
  /** One line for each problem. */
  declare readonly problems: readonly string[]

  constructor(problems: readonly string[]) {
    super(`Invalid retry options:\n  ${problems.join('\n  ')}`)
    this.problems = problems
  }
}
brand(OptionsError, 'OptionsError')

/** One attempt ran past `timeout`. */
export class AttemptTimeoutError extends Error {
  constructor(timeout: number) {
    super(`The attempt timed out after ${timeout} ms`)
  }
}
brand(AttemptTimeoutError, 'AttemptTimeoutError')

/** The call ran past `deadline`. */
export class DeadlineError extends Error {
  constructor(deadline: number) {
    super(`The call passed its deadline of ${deadline} ms`)
  }
}
brand(DeadlineError, 'DeadlineError')

/** A call ran out of tries or time. `errors` holds the first error and the latest 100, oldest first. */
export class RetryExhaustedError extends AggregateError {
  declare readonly reason: Reason
  /** The last value that `until` refused. */
  declare readonly value: unknown

  constructor(errors: readonly unknown[], message: string, reason: Reason, value?: unknown) {
    super(errors, message, errors.length ? { cause: errors.at(-1) } : {})
    this.reason = reason
    this.value = value
  }
}
brand(RetryExhaustedError, 'RetryExhaustedError')
