import { field } from '../base/causes.ts'
import { RetryExhaustedError } from '../base/errors.ts'
import { shared } from '../base/shared.ts'
import { Call } from '../engine/call.ts'
import type { Verdict } from '../engine/decision.ts'
import { FailedAttempt } from '../engine/failed-attempt.ts'
import { type Job, Success } from '../engine/job.ts'
import { runLoop } from '../engine/loop.ts'
import { Stop } from '../engine/stop-signal.ts'
import { matches } from '../options/matcher.ts'
import type { Settings } from '../options/settings.ts'
import { addCallerToStack, isStackFull } from '../report/caller-stack.ts'
import { keep, remember } from '../report/history.ts'
import { type Attempt, LiveAttempt, ORDER, type Order } from './attempt.ts'
import { TimedRun } from './timed-run.ts'

export type Work<T> = (attempt: Attempt) => T

/** Stands for the error of a `giveUp()` that has none to end with. */
const NO_ERROR = {}

/** A failure with no error, which the matchers have no say in. */
function forced(finding: string, value?: unknown): FailedAttempt {
  const failure = new FailedAttempt(false, undefined, value)
  failure.finding = finding
  return failure
}

/** The job of `retry`: its attempts are runs of a function. */
class RetryJob<T> implements Job<T, FailedAttempt, Success<T> | FailedAttempt> {
  readonly #call: Call
  readonly #work: Work<unknown>
  #errors: unknown[] | undefined
  /** In no closure: an error's stack holds those, and an attempt the error before it, so none would ever be freed. */
  #current: LiveAttempt | undefined

  constructor(call: Call, work: Work<unknown>) {
    this.#call = call
    this.#work = work
  }

  attempt(): Promise<Success<T> | FailedAttempt> {
    const call = this.#call
    call.watchSignals()
    call.beginAttempt()
    const { timeout, deadline, signal } = call.settings
    const isUnlimited = timeout === Infinity && deadline === Infinity
    const ownSignal = isUnlimited ? signal : undefined
    this.#current = new LiveAttempt(call.attempts, this.#errors?.at(-1), call.state, ownSignal)
    if (isUnlimited) return signal ? call.stop.race(() => this.#run()) : this.#run()
    return new TimedRun(call, {
      start: () => this.#run(),
      abort: (error) => this.#abort(error),
      timedOut: (error) => this.#failureFor(error),
    }).result
  }

  resultOf(result: Success<T> | FailedAttempt): Success<T> | FailedAttempt {
    this.#call.stop.throwIfFired()
    return result
  }

  #abort(error: unknown): void {
    const attempt = this.#current
    this.#current = undefined
    if (attempt) LiveAttempt.abort(attempt, error)
  }

  #counts(attempt: Attempt): boolean {
    return attempt === this.#current && !this.#call.stop.fired
  }

  async #run(): Promise<Success<T> | FailedAttempt> {
    const [work, attempt] = [this.#work, this.#current as Attempt]
    const { until } = this.#call.settings
    let testing = false
    try {
      const value = (await work(attempt)) as T
      testing = true
      const isGood = !until || !this.#counts(attempt) || (await until(value))
      return isGood ? new Success(value) : forced('until refused the value', value)
    } catch (error) {
      if (!this.#counts(attempt) || (testing && !field(error, ORDER))) throw error
      return this.#threw(error)
    }
  }

  #threw(error: unknown): FailedAttempt {
    const order = field(error, ORDER) as Order | undefined
    if (!order) return this.#failureFor(error)
    // An order for an outer call passes through this one.
    if (order.state !== this.#call.state) throw error
    if (order.again) return forced('tryAgain() was called')
    const latest = this.#errors ? this.#errors.at(-1) : NO_ERROR
    throw new Stop('gave-up', order.error === undefined ? latest : order.error)
  }

  #failureFor(error: unknown): FailedAttempt {
    this.#errors = keep(this.#errors, error)
    return new FailedAttempt(true, error)
  }

  failureOf({ error }: Stop): FailedAttempt {
    return error === NO_ERROR ? forced('no error') : this.#failureFor(error)
  }

  async judge(failure: FailedAttempt): Promise<Verdict> {
    const { on, not, rules } = this.#call.settings
    const { error } = failure
    if (!failure.thrown) return { retriable: true }
    const context = { attempt: this.#call.attempts }
    if (not && (await matches(not, error, context))) {
      failure.finding = 'it matches `not`'
      return { retriable: false }
    }
    for (const [index, rule] of rules.entries()) {
      if (!(await matches(rule.on, error, context))) continue
      failure.finding = `it matches rules[${index}]`
      return { retriable: true, rule }
    }
    if (!on) return { retriable: true }
    const retriable = await matches(on, error, context)
    failure.finding = retriable ? 'it matches `on`' : 'it does not match `on`'
    return { retriable }
  }

  finalResult(failure: FailedAttempt): never {
    const { reason = 'tries', attempt } = failure
    const ranOut = reason === 'tries' || reason === 'elapsed'
    if (failure.thrown && !(ranOut && this.#call.settings.exhausted === 'wrap'))
      throw isStackFull(failure.error) ? addCallerToStack(failure.error) : failure.error
    const message = `Gave up after ${attempt} attempt${attempt === 1 ? '' : 's'}: ${failure.why}`
    throw new RetryExhaustedError(this.#errors ?? [], message, reason, failure.value)
  }

  deliver(value: T): T {
    remember(value, this.#call.history)
    return value
  }

  reject(error: unknown): never {
    remember(error, this.#call.history)
    throw error
  }
}

export function run<T>(work: Work<T>, given: Settings): Promise<Awaited<T>> {
  const settings = shared.scope?.()?.limit(given) ?? given
  const { now } = settings
  const call = new Call(settings, now())
  return runLoop(call, new RetryJob<Awaited<T>>(call, work))
}
