import { type Stop, type StopListener, shared, startTimer } from '@mulligan/core/internal'
import type { HttpAttempt, Refusal } from '../pipeline/http-call.ts'
import type { Gate } from './gate.ts'
import { blockerOf, type Lane } from './lanes.ts'
import { ABSENT_MS, POLL_MS } from './leases.ts'
import type { QueueSettings } from './options.ts'
import { QueueItem } from './priority-queue.ts'
import type { Queue, Waiting } from './queue.ts'
import { DRAINING, MAX_WAITING, queueFull, tooLittleTimeLeft, turnTooFar, turnTooLate } from './refusals.ts'
import type { Tickets } from './tickets.ts'

/** Milliseconds that a call may wait once the policy drains: enough for a store's answer, too few to hold up an exit. */
const LATE_WAIT = 1000
/** Hedged requests never queue, but may wait this many milliseconds for a store's answer. */
const HEDGE_WAIT = 50
/** A full queue still takes this many more from short lanes, so that one key's backlog shuts out no other key. */
const RESERVE = { places: 10_000, lane: 100 }

/** The gates that `queueTimeout` applies to. */
const isTimed = (gate: Gate | undefined): boolean =>
  /^(rateLimit|concurrency|cooldown)$/.test(`${gate?.kind}`)

/** When an attempt may wait no longer, on the origin's clock. The deadline stops the call by itself. */
function lastMomentOf({ call, kind }: HttpAttempt, now: number): number {
  const { maxElapsed = Infinity } = call.settings
  if (kind === 'hedge') return now + HEDGE_WAIT
  const cutoff = call.context.activity.late ? LATE_WAIT : Infinity
  return now + Math.min(cutoff, maxElapsed < Infinity ? maxElapsed - call.clock.elapsed() : Infinity)
}

/** How an attempt asks for its gates, and takes from them. */
export interface Admitter {
  gatesOf(attempt: HttpAttempt): Gate[] | Refusal
  take(attempt: HttpAttempt, queue: Queue, gates: readonly Gate[]): Tickets
}

type Ending = Tickets | Refusal | { thrown: unknown }

/** One attempt's stay in the queue: its time limits, its abort, and the promise of its end. */
export class Waiter extends QueueItem implements Waiting, StopListener {
  readonly attempt: HttpAttempt
  readonly priority: number
  readonly order: number
  readonly first: Waiter = this
  lane: Lane | undefined = undefined
  expires: number
  readonly #queue: Queue
  readonly #admitter: Admitter
  readonly #since: number
  readonly #lastMoment: number
  /** When it last polled. */
  #seenAt: number
  /** When it began to wait, on the call's clock. */
  #began = 0
  #ending: Ending | undefined
  /** Set once it has had to wait. */
  #resolve: ((ending: Tickets | Refusal | Promise<never>) => void) | undefined
  #cancelTimer: (() => void) | undefined

  constructor(attempt: HttpAttempt, queue: Queue, admitter: Admitter) {
    super()
    const { call, kind } = attempt
    this.attempt = attempt
    this.priority = kind === 'hedge' ? -Infinity : (this.#settings.priority ?? 0)
    this.order = call.order
    this.#queue = queue
    this.#admitter = admitter
    this.#since = this.#seenAt = call.origin.now()
    this.#lastMoment = lastMomentOf(attempt, this.#since)
    this.expires = Math.min(this.#lastMoment, this.#since + (this.#settings.queueTimeout ?? Infinity))
  }

  get #settings(): QueueSettings {
    return this.attempt.call.settings as QueueSettings
  }

  get isSimulated(): boolean {
    return this.attempt.call.clock.isSimulated
  }

  /** Joins the queue. It gives a promise only if the attempt has to wait. */
  wait(gates: Gate[]): Tickets | Refusal | Promise<Tickets | Refusal> {
    const queue = this.#queue
    queue.add(this, gates)
    queue.serve()
    const refusal = this.#ending ? undefined : this.#refusalToWait()
    if (refusal) this.refuse(refusal)
    if (this.#ending) return this.#ending as Tickets | Refusal
    queue.joinedAt = this.#since
    return new Promise((resolve) => this.#beginWait(resolve))
  }

  go(): void {
    const { attempt } = this
    const { call } = attempt
    const queue = this.#queue
    const gates = this.lane?.gates ?? []
    const needed = queue.answerTime.needed(call.settings.deadline, queue.joinedAt - this.#since)
    queue.remove(this)
    if (queue.leases && call.origin.now() - this.#seenAt > ABSENT_MS) return
    const isTooLate = this.#resolve && attempt.kind === 'first' && call.untilDeadline() <= needed
    this.#end(isTooLate ? tooLittleTimeLeft(call) : this.#admitter.take(attempt, queue, gates))
  }

  refuse(refusal: Refusal): void {
    this.#end(refusal)
  }

  expire(): void {
    const { call } = this.attempt
    const gate = blockerOf(this)
    const { queueTimeout = Infinity } = this.#settings
    const lastMoment = this.#lastMoment
    const retryIn = gate?.leastWait?.(this.attempt, 0)
    if (this.expires >= lastMoment)
      this.#end(
        call.context.activity.late
          ? DRAINING
          : (gate?.expiry ?? turnTooLate(call, gate, call.timeLimit, retryIn)),
      )
    else if (isTimed(gate)) this.#end(turnTooLate(call, gate, queueTimeout, retryIn))
    else {
      this.expires = Math.min(lastMoment, call.origin.now() + queueTimeout)
      this.#queue.regate([this.attempt])
      if (this.#resolve && !this.#ending) this.#setTimer()
    }
  }

  rejoin(): void {
    try {
      const gates = this.#admitter.gatesOf(this.attempt)
      if (Array.isArray(gates)) this.#queue.add(this, gates)
      else this.#end(gates)
    } catch (thrown) {
      this.#end({ thrown })
    }
  }

  /** If the caller's `sleep` throws, that ends its call and no other. */
  pause(ms: number): Promise<void> {
    const { call, stop } = this.attempt
    return call.clock.pause(ms, stop).catch((thrown) => this.#end({ thrown }))
  }

  #refusalToWait(): Refusal | undefined {
    const { attempt } = this
    const { call } = attempt
    const { gates, ready, size, lowest } = this.lane as Lane
    const over = this.#queue.waiting.size - MAX_WAITING
    if (attempt.kind === 'hedge' && !call.settings.store) return { refused: 'wait-too-long' }
    if (over > 0 && (size > RESERVE.lane || over > RESERVE.places)) return queueFull(call, blockerOf(this))
    const { queueTimeout } = this.#settings
    if (queueTimeout === undefined) return undefined
    // Only an attempt that is last in its lane knows how many are ahead of it.
    const ahead = attempt.kind === 'first' && this.priority <= lowest ? ready.size - 1 : 0
    for (const gate of gates) {
      const least = (isTimed(gate) && gate.leastWait?.(attempt, ahead)) || 0
      if (least > queueTimeout) return turnTooFar(call, gate, queueTimeout, least)
    }
    return undefined
  }

  #beginWait(resolve: (ending: Tickets | Refusal | Promise<never>) => void): void {
    const { call, kind, stop } = this.attempt
    this.#resolve = resolve
    this.#began = call.clock.elapsed()
    this.#setTimer()
    stop.add(this)
    if (kind === 'hedge') return
    call.watch()
    const gate = shared.listeners.length ? blockerOf(this) : undefined
    if (gate?.kind !== 'rateLimit' && gate?.kind !== 'concurrency') return
    const why = `waiting for a turn under ${gate.path}`
    call.tell({ type: 'wait', limit: gate.kind, attempt: call.attempts + 1, why })
  }

  #settle(ending: Ending): void {
    const { call, kind, stop } = this.attempt
    if (!this.#resolve) return
    stop.remove(this)
    this.#cancelTimer?.()
    if (kind !== 'hedge') call.queuedMs += call.clock.elapsed() - this.#began
    this.#resolve('thrown' in ending ? Promise.reject(ending.thrown) : ending)
  }

  onStop(thrown: Stop): void {
    const retryIn = thrown.reason === 'elapsed' && blockerOf(this)?.leastWait?.(this.attempt, 0)
    if (retryIn) thrown.retryAt = Date.now() + Math.ceil(retryIn)
    this.#end({ thrown })
  }

  #setTimer(): void {
    this.#cancelTimer?.()
    if (this.#queue.leases) this.#cancelTimer = startTimer(POLL_MS, () => this.#poll())
    else if (this.expires < Infinity)
      this.#cancelTimer = startTimer(Math.max(0, this.expires - this.attempt.call.origin.now()), () =>
        this.expire(),
      )
  }

  /** Does for this attempt what other calls' timers and answers would do elsewhere. */
  #poll(): void {
    const queue = this.#queue
    this.#seenAt = this.attempt.call.origin.now()
    queue.batch(() => {
      for (const tickets of queue.leases?.expired() ?? []) tickets.reclaim(this.#seenAt)
      if (!this.lane && !this.#ending) this.rejoin()
      queue.wake(...(this.lane?.gates ?? []))
    })
    if (!this.#ending && this.#seenAt >= this.expires) this.expire()
    if (this.#ending) this.#settle(this.#ending)
    else this.#setTimer()
  }

  #end(ending: Ending): void {
    if (this.#ending) return
    this.#ending = ending
    this.#queue.remove(this)
    if (!this.#queue.leases) this.#settle(ending)
    this.#queue.serve()
  }
}
