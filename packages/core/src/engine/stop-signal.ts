import type { Reason } from '../base/failure.ts'

/** Why work ends early: an abort, a deadline, a refusal. It is thrown through whatever was awaiting that work. */
export class Stop {
  readonly reason: Reason
  readonly error: unknown
  /** The call ends with its latest failure, and with `error` only if it has had none. */
  readonly keepsLatest: boolean
  /** Why the call ends, where the usual words for `reason` would mislead. */
  declare why?: string | undefined
  /** When another call makes sense, in milliseconds since the epoch. */
  declare retryAt?: number | undefined

  constructor(reason: Reason, error: unknown, keepsLatest = false) {
    this.reason = reason
    this.error = error
    this.keepsLatest = keepsLatest
  }
}

export interface StopListener {
  onStop(stop: Stop): void
}

const NO_LISTENERS: readonly StopListener[] = []

const without = <T>(all: readonly T[], one: T): T[] => all.filter((other) => other !== one)

/** Tells the parts of a call or an attempt to stop. An AbortController would cost more than the rest of the call. */
export class StopSignal {
  fired: Stop | undefined = undefined
  #listeners = NO_LISTENERS

  /** Only the first stop counts. */
  fire(stop: Stop): void {
    if (this.fired) return
    this.fired = stop
    if (this.#listeners.length) for (const listener of this.#listeners) listener.onStop(stop)
  }

  throwIfFired(): void {
    if (this.fired) throw this.fired
  }

  /** A signal that has fired tells the listener at once. */
  add(listener: StopListener): void {
    if (this.fired) listener.onStop(this.fired)
    // `push` would reserve room for 17 listeners, in each of a crowd of waiting calls.
    else this.#listeners = this.#listeners.length ? [...this.#listeners, listener] : [listener]
  }

  remove(listener: StopListener): void {
    const all = this.#listeners
    this.#listeners = all.length === 1 && all[0] === listener ? NO_LISTENERS : without(all, listener)
  }

  /** Listens until the returned function is called. */
  listen(onStop: (stop: Stop) => void): () => void {
    const listener = { onStop }
    this.add(listener)
    return () => this.remove(listener)
  }

  /**
   * Runs `work` and settles as it does, unless the signal fires first.
   * V8 finds the caller for a stack trace only through promises that have one reaction each, ending in `resolve` itself.
   */
  race<T>(work: () => T | Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.throwIfFired()
      const leave = this.listen(reject)
      const arrived = (result: T): T => {
        leave()
        return result
      }
      const failed = (error: unknown): never => {
        leave()
        throw error
      }
      Promise.resolve(work()).then(arrived, failed).then(resolve, reject)
    })
  }
}
