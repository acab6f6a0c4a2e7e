import { startTimer } from '@mulligan/core/internal'
import type { Origin } from '../pipeline/origin.ts'

/** The attempt that an alarm is set for. */
export interface Sleeper {
  /** Whether its call waits by something other than timers, which is then `pause`. */
  readonly isSimulated: boolean
  pause(ms: number): Promise<void>
}

/** Rings once, at the earliest time that it has been set for. */
export class Alarm {
  readonly #origin: Origin
  readonly #ring: () => void
  #due = Infinity
  #cancel: (() => void) | undefined
  /** A call's own way to wait ends with that call. */
  #sleeper: Sleeper | undefined

  constructor(origin: Origin, ring: () => void) {
    this.#origin = origin
    this.#ring = ring
  }

  set(wait: number, sleeper: Sleeper): void {
    const origin = this.#origin
    const ms = Math.ceil(wait)
    const due = origin.now() + ms
    if (due > this.#due - 1 && (this.#sleeper ?? sleeper) === sleeper) return
    this.clear()
    this.#due = due
    const ring = (): void => {
      this.clear()
      this.#ring()
    }
    if (!sleeper.isSimulated) {
      this.#cancel = startTimer(ms, ring)
      return
    }
    const cancel = (): void => {}
    this.#cancel = cancel
    this.#sleeper = sleeper
    sleeper.pause(ms).then(() => {
      if (this.#cancel !== cancel) return
      origin.skipped += Math.max(0, due - origin.now())
      ring()
    })
  }

  clear(): void {
    this.#cancel?.()
    this.#cancel = this.#sleeper = undefined
    this.#due = Infinity
  }
}
