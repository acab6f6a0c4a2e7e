import type { State } from '../base/failure.ts'

/** What `retry` gives to each run of its function. */
export interface Attempt {
  /** From 1. */
  readonly number: number
  /** Fires when this attempt is cut short: by `timeout`, `deadline` or the call's `signal`. */
  readonly signal: AbortSignal
  /** What the latest attempt that threw did throw. */
  readonly lastError: unknown
  /** One object for the whole call, shared with the hooks. */
  readonly state: State
  /** Ends this attempt and retries, whatever the matchers say. It uses a try. It works by throwing. */
  readonly tryAgain: () => never
  /** Ends the call with `error`, or else with the last error. It works by throwing. */
  readonly giveUp: (error?: unknown) => never
}

export const ORDER: unique symbol = Symbol.for('mulligan.order')

/** What `tryAgain` and `giveUp` throw carries this. The state object tells which call it is meant for. */
export interface Order {
  state: State
  again: boolean
  error?: unknown
}

function send(order: Order): never {
  const name = order.again ? 'tryAgain' : 'giveUp'
  throw Object.assign(new Error(`attempt.${name}() was called: let this error reach retry`), {
    [ORDER]: order,
  })
}

/** Most attempts never look at their signal, so it is made when it is first asked for. */
export class LiveAttempt implements Attempt {
  declare readonly number: number
  declare readonly lastError: unknown
  readonly #state: State
  #controller: AbortController | undefined
  readonly #signal: AbortSignal | undefined

  /** `signal` is the caller's own, given when nothing else can abort the attempt. */
  constructor(number: number, lastError: unknown, state: State, signal: AbortSignal | undefined) {
    this.number = number
    this.lastError = lastError
    this.#state = state
    this.#signal = signal
  }

  static abort(attempt: LiveAttempt, reason: unknown): void {
    attempt.#controller ??= new AbortController()
    attempt.#controller.abort(reason)
  }

  get signal(): AbortSignal {
    if (this.#signal) return this.#signal
    this.#controller ??= new AbortController()
    return this.#controller.signal
  }

  get state(): State {
    return this.#state
  }

  get tryAgain(): () => never {
    return () => send({ state: this.state, again: true })
  }

  get giveUp(): (error?: unknown) => never {
    return (error) => send({ state: this.state, again: false, error })
  }
}
