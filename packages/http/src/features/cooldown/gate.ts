import type { Gate as QueueGate } from '../../queue/gate.ts'
import { Pace, Run } from './pace.ts'

/** Pacing stops once no call has had to wait for this long, and for as many turns. */
const QUIET = 1000
const QUIET_TURNS = 4
/** How long after that the pace is remembered for the next cooldown. */
const MEMORY = 60_000
/** Timers fire late. The turns of this many milliseconds may be made up at once. */
const SLACK = 10

/** Holds the calls with one key during a cooldown, and then paces them. */
export class Gate {
  waiting = 0
  queueGates: [pause: QueueGate, pace: QueueGate] | undefined
  readonly pace: Pace = new Pace()
  /** When the cooldown ends. */
  until = 0
  /** The last cooldown heard of from a store, so that each one is applied once. */
  heard = 0
  /** When a request last left that the server may have accepted, before the latest run. */
  #acceptedAt = 0
  #sentAt = 0
  #next = 0
  #lastWait = 0

  /** When the server last took a request of ours, as far as is known. */
  get acceptedAt(): number {
    const { sent, refused } = this.pace.run
    return sent > refused ? this.#sentAt : this.#acceptedAt
  }

  /** `run` is that of the request that was told to wait, if it was paced. */
  close(now: number, ms: number, run: Run | undefined): void {
    if (this.isOpen(now)) {
      this.pace.run = new Run()
      this.#acceptedAt = now
    } else if (run) this.pace.slow(run, ms)
    this.until = Math.max(this.until, now + ms)
  }

  /** The milliseconds until the next turn. */
  wait(now: number): number {
    const turn = Math.max(this.until, this.#next)
    if (now >= turn) return 0
    this.#lastWait = turn
    return turn - now
  }

  pass(now: number): void {
    const turn = Math.max(this.until, this.#next)
    if (this.pace.run.review) this.#acceptedAt = this.acceptedAt
    this.pace.send(now, this.#lastWait === turn || this.waiting > 0)
    this.#sentAt = now
    this.#next = Math.max(turn, now - SLACK) + 1000 / this.pace.rate
  }

  /** Whether calls go unpaced, and have for `ms`. */
  isOpen(now: number, ms = 0): boolean {
    const quiet = Math.max(QUIET, (QUIET_TURNS * 1000) / this.pace.rate)
    return !this.waiting && now > Math.max(this.until, this.#lastWait) + quiet + ms
  }

  isForgotten(now: number): boolean {
    return this.isOpen(now, MEMORY)
  }
}
