import { shared } from '../base/shared.ts'
import { monotonic, startTimer, yieldToEventLoop } from '../base/time.ts'
import type { Settings } from '../options/settings.ts'
import type { FailedAttempt } from './failed-attempt.ts'
import { Stop, StopSignal } from './stop-signal.ts'

/** Waits that take no time would starve the event loop, so it gets a turn this often. */
const YIELD_EVERY_WAITS = 1024
const YIELD_EVERY_MS = 8

/** The time and the waits of one call: by a timer, by the caller's `sleep`, or skipped in tests. */
export class CallClock {
  readonly #settings: Settings
  #started: number
  #skipped: number | undefined
  #spin: { waits: number; since: number } | undefined

  constructor(settings: Settings, started: number) {
    this.#settings = settings
    this.#started = started
    if (shared.instant.length) this.#skipped = shared.skipped
  }

  elapsed(): number {
    const { now } = this.#settings
    return now() - this.#started
  }

  /** Whether time passes by something other than timers. */
  get isSimulated(): boolean {
    return shared.instant.length > 0 || this.#settings.sleep !== undefined
  }

  /** The wait between two attempts. It rejects as soon as `stop` fires, and resolves early on `retryNow`. */
  wait(wanted: number, stop: StopSignal, failure: FailedAttempt): Promise<void> {
    stop.throwIfFired()
    const ms = failure.skipsBackoff ? 0 : wanted
    return new Promise((resolve, reject) => {
      let cancel: (() => void) | undefined
      const end = (settle: () => void): void => {
        failure.endBackoff = undefined
        leave()
        cancel?.()
        settle()
      }
      const leave = stop.listen((why) => end(() => reject(why)))
      const done = (): void => end(resolve)
      failure.endBackoff = done
      if (ms > 0 && !this.isSimulated) {
        cancel = startTimer(ms, done)
        return
      }
      for (const waits of shared.instant) waits.push(ms)
      const sleeping = new StopSignal()
      cancel = () => sleeping.fire(new Stop('gave-up', undefined))
      this.pause(ms, sleeping).then(done, (error) => end(() => reject(error)))
    })
  }

  /** A wait that sets no timer. */
  async pause(ms: number, stop: StopSignal): Promise<void> {
    const { sleep } = this.#settings
    if (shared.instant.length) {
      this.#started -= ms
      // Calls that wait side by side move the hosts' clock as far as the longest, not by their sum.
      this.#skipped = (this.#skipped ?? shared.skipped) + ms
      shared.skipped = Math.max(shared.skipped, this.#skipped)
    } else if (sleep) {
      const controller = new AbortController()
      const leave = stop.listen(() => controller.abort())
      await sleep(ms, controller.signal)
      leave()
    }
    this.#spin ??= { waits: 0, since: monotonic() }
    if (++this.#spin.waits >= YIELD_EVERY_WAITS || monotonic() - this.#spin.since > YIELD_EVERY_MS) {
      this.#spin = undefined
      await yieldToEventLoop()
    }
  }
}
