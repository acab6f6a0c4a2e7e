import { AttemptTimeoutError, DeadlineError } from '../base/errors.ts'
import { startTimer } from '../base/time.ts'
import type { Call } from './call.ts'
import type { Stop, StopListener, StopSignal } from './stop-signal.ts'

/** Ends an attempt at its timeout, at the call's deadline or on a stop, even if the work ignores the abort. */
export abstract class TimeLimit implements StopListener {
  /** Set while the attempt runs. */
  #stop: StopSignal | undefined
  #cancelTimer: (() => void) | undefined

  /** One of these two is called, unless `end` comes first. */
  protected abstract timedOut(error: Error): void
  protected abstract stopped(stop: Stop): void

  /** Gives false if the attempt has been stopped already, and must not begin. */
  protected start(call: Call, stop: StopSignal, timeout: number): boolean {
    call.unwatchDeadline()
    call.watchSignals()
    this.#stop = stop
    stop.add(this)
    if (stop.fired) return false
    const left = call.untilDeadline()
    const ms = Math.min(left, timeout)
    if (ms < Infinity) this.#cancelTimer = startTimer(ms, () => this.#expire(call, left <= timeout))
    return true
  }

  /** Gives false if the attempt had ended already, so that its result comes too late to count. */
  protected end(): boolean {
    const stop = this.#stop
    if (!stop) return false
    this.#stop = undefined
    this.#cancelTimer?.()
    stop.remove(this)
    return true
  }

  onStop(stop: Stop): void {
    if (this.end()) this.stopped(stop)
  }

  #expire(call: Call, isDeadline: boolean): void {
    const { deadline, timeout } = call.settings
    if (isDeadline) call.expired = true
    this.end()
    this.timedOut(call.expired ? new DeadlineError(deadline) : new AttemptTimeoutError(timeout))
  }
}
