import { field } from '../base/causes.ts'
import type { Failure } from '../base/failure.ts'
import { plain } from '../base/plain-text.ts'
import { hookMakers } from '../options/engine-parsers.ts'
import { accepting, checked } from '../options/parsers.ts'
import { summarize } from './error-summary.ts'

/** `console`, pino, winston, bunyan and the like, or a function that takes a line. */
export type Logger = { warn(line: string): unknown } | ((line: string) => unknown)

type AnyFailure = Failure & { request?: { method: string; url: string }; response?: { status: number } }

/** Loggers disagree on where fields go, and some would print them. `bindings` shows pino's interface. */
const takesFields = (
  logger: object,
): logger is { bindings: unknown; warn(fields: object, line: string): unknown } =>
  typeof field(logger, 'bindings') === 'function'

/** What a structured logger gets beside the line. It holds no headers, bodies, userinfo or queries. */
function fieldsOf(failure: AnyFailure): object {
  const { attempt, tries, elapsed, delay, reason, request, response, error } = failure
  return {
    attempt,
    tries: tries < Infinity ? tries : undefined,
    elapsed,
    delay,
    reason,
    retryAt: field(failure, 'retryAt'),
    method: request?.method,
    url: request && plain(request.url),
    status: response?.status,
    error: error === undefined ? error : summarize(error),
  }
}

/**
 * A hook that logs one line for each failure that it is given. It fits `onRetry`, `onGiveUp` and `onFailure`. pino also
 * gets fields, such as `attempt`, `url`, `status` and `delay`.
 *
 * @example
 * retry(work, { onRetry: logRetries(console) })
 * // Attempt 1/3 failed: ECONNRESET: socket hang up; retrying in 512 ms
 */
export function logRetries(logger: Logger = console): (failure: Failure) => unknown {
  const warns = (value: unknown): value is { warn(line: string): unknown } =>
    typeof Object(value).warn === 'function'
  const usable = (value: unknown): boolean => warns(value) || typeof value === 'function'
  checked(accepting(usable, 'use a function, or an object with a warn method'), logger, 'logger')
  return (failure: AnyFailure) => {
    const { attempt, tries, request, why } = failure
    const target = request ? ` of ${plain(`${request.method} ${request.url}`)}` : ''
    // A rule with its own tries counts apart, so the attempt's number can be above the limit that applies.
    const limit = attempt <= tries && tries < Infinity ? `/${tries}` : ''
    const line = `Attempt ${attempt}${limit}${target} failed: ${why}`
    // Returned, so that an async logger's rejection is not left unhandled.
    if (!warns(logger)) return logger(line)
    return takesFields(logger) ? logger.warn(fieldsOf(failure), line) : logger.warn(line)
  }
}

hookMakers.set(logRetries, 'logRetries(console)')
