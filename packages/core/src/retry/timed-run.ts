import type { Call } from '../engine/call.ts'
import type { Stop } from '../engine/stop-signal.ts'
import { TimeLimit } from '../engine/time-limit.ts'

interface Run<T> {
  start(): Promise<T>
  /** Called when the time is up, or the call is stopped. */
  abort(error: unknown): void
  /** The result of a run whose time was up. */
  timedOut(error: unknown): T
}

/** One run of a function, under `timeout` and `deadline`. */
export class TimedRun<T> extends TimeLimit {
  readonly result: Promise<T>
  readonly #run: Run<T>
  #resolve!: (result: T) => void
  #reject!: (stop: Stop) => void

  constructor(call: Call, run: Run<T>) {
    super()
    this.#run = run
    this.result = new Promise((resolve, reject) => {
      this.#resolve = resolve
      this.#reject = reject
      if (!this.start(call, call.stop, call.settings.timeout)) return
      const arrived = (result: T): T => {
        this.end()
        return result
      }
      const failed = (error: unknown): never => {
        this.end()
        throw error
      }
      // V8 finds the caller for a stack trace only through promises that have one reaction each, ending in `resolve` itself.
      run.start().then(arrived, failed).then(resolve, reject)
    })
  }

  protected timedOut(error: Error): void {
    this.#run.abort(error)
    this.#resolve(this.#run.timedOut(error))
  }

  protected stopped(stop: Stop): void {
    this.#run.abort(stop.error)
    this.#reject(stop)
  }
}
