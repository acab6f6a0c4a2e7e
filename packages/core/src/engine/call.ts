import { type AbortListener, addAbortListener, reasonOf, removeAbortListener } from '../base/abort.ts'
import { DeadlineError } from '../base/errors.ts'
import type { State } from '../base/failure.ts'
import { shared } from '../base/shared.ts'
import { startTimer } from '../base/time.ts'
import { type RuleSettings, type Settings, triesAllowed } from '../options/settings.ts'
import { type CallEvent, emit } from '../report/events.ts'
import { type AttemptRecord, type History, keep } from '../report/history.ts'
import { CallClock } from './call-clock.ts'
import type { Tally } from './decision.ts'
import type { FailedAttempt } from './failed-attempt.ts'
import { Stop, StopSignal } from './stop-signal.ts'

/** What is known of one call so far: its time, its counts and its failures. The loop steers it. */
export class Call<S extends Settings = Settings, F extends FailedAttempt = FailedAttempt>
  implements Tally, AbortListener
{
  readonly settings: S
  readonly clock: CallClock
  /** Fires on an abort, at the deadline, and once the call has its outcome. */
  readonly stop: StopSignal = new StopSignal()
  /** The caller's signal, beside the one in the options. */
  readonly signal: AbortSignal | undefined
  state: State = {}
  attempts = 0
  failures = 0
  failuresByRule: Map<RuleSettings, number> | undefined = undefined
  lastDelay: number | undefined = undefined
  queuedMs = 0
  /** The latest failure, until the next attempt begins. */
  failure: F | undefined = undefined
  /** The failures before `failure`. */
  earlier: AttemptRecord[] | undefined = undefined
  private isWatchingSignals = false
  // Most calls never set these, so they take no room until then.
  /** Written as the call ends, if it had a failure. */
  declare history: History | undefined
  /** The deadline has cut an attempt short. */
  declare expired: boolean | undefined
  declare private id: number | undefined
  declare private cancelDeadline: (() => void) | undefined

  constructor(settings: S, started: number, signal?: AbortSignal) {
    this.settings = settings
    this.clock = new CallClock(settings, started)
    this.signal = signal
  }

  tell(event: CallEvent, request?: { method: string; url: string }): void {
    this.id ??= ++shared.calls
    const told = event as CallEvent & { call: number; request?: { method: string; url: string } }
    told.call = this.id
    if (request) told.request = request
    emit(told)
  }

  /** Hears when the hooks between two attempts begin and end. */
  setInHooks?(isInHooks: boolean): void

  /** Counts an attempt that is about to be made, or throws a `Stop` if it must not be. */
  beginAttempt(): void {
    // A wait can end late: under a blocked event loop, or by the caller's `sleep`.
    if ((this.failure || this.queuedMs) && !this.untilDeadline()) this.stopAtDeadline()
    this.stop.throwIfFired()
    const attempt = ++this.attempts
    this.archive()
    if (shared.listeners.length) this.tell({ type: 'attempt', attempt, why: `attempt ${attempt} begins` })
    this.stop.throwIfFired()
  }

  /** Makes a failure the latest one. */
  note(failure: F): F {
    this.archive()
    this.failure = failure
    failure.attempt = this.attempts
    failure.tries = triesAllowed(this.settings)
    failure.elapsed = this.clock.elapsed()
    failure.state = this.state
    return failure
  }

  archive(): void {
    if (this.failure) this.earlier = keep(this.earlier, this.failure.record())
    this.failure = undefined
  }

  untilDeadline(): number {
    const { deadline } = this.settings
    return deadline === Infinity ? deadline : Math.max(deadline - this.clock.elapsed(), 0)
  }

  /** Throws a `Stop` if the call is over before its next attempt: it is aborted, or began with no time left. */
  throwIfOver(): void {
    if (this.isAborted) this.handleEvent()
    if (!this.settings.deadline) this.stopAtDeadline()
    this.stop.throwIfFired()
  }

  /** From now on an abort stops the call. A call that never waits, but for its client, needs no listener. */
  watchSignals(): void {
    const { signal, settings } = this
    if (this.isWatchingSignals || this.stop.fired || !(signal || settings.signal)) return
    this.isWatchingSignals = true
    if (signal) addAbortListener(signal, this)
    if (settings.signal) addAbortListener(settings.signal, this)
    if (this.isAborted) this.handleEvent()
  }

  private get isAborted(): boolean | undefined {
    return this.signal?.aborted || this.settings.signal?.aborted
  }

  /** One of its signals has fired. */
  handleEvent(): void {
    const signal = this.signal?.aborted ? this.signal : (this.settings.signal ?? (this.signal as AbortSignal))
    this.stop.fire(new Stop('aborted', reasonOf(signal)))
  }

  /** Called before every wait outside an attempt, so that an abort or the deadline ends it. */
  watch(): void {
    this.watchSignals()
    this.unwatchDeadline()
    if (this.settings.deadline < Infinity && !this.stop.fired && !this.expired)
      this.cancelDeadline = startTimer(this.untilDeadline(), () => this.stopAtDeadline())
  }

  /** A running attempt has a timer of its own. */
  unwatchDeadline(): void {
    this.cancelDeadline?.()
  }

  /** Called as the call ends. */
  unwatch(): void {
    this.unwatchDeadline()
    if (!this.isWatchingSignals) return
    if (this.signal) removeAbortListener(this.signal, this)
    if (this.settings.signal) removeAbortListener(this.settings.signal, this)
  }

  /** Runs `work` until the call is stopped. */
  race<T>(work: () => T | Promise<T>): Promise<T> {
    this.watch()
    return this.stop.race(work)
  }

  private stopAtDeadline(): void {
    this.stop.fire(new Stop('elapsed', new DeadlineError(this.settings.deadline), true))
  }
}
