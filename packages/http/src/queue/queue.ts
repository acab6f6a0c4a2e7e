import { hasRequestScopedIo } from '../message/request-scoped.ts'
import { findState } from '../pipeline/feature-state.ts'
import type { HttpAttempt, Refusal } from '../pipeline/http-call.ts'
import type { Origin } from '../pipeline/origin.ts'
import { Alarm, type Sleeper } from './alarm.ts'
import { AnswerTime } from './answer-time.ts'
import { Claims } from './claims.ts'
import type { Gate, GateKind } from './gate.ts'
import { blockerOf, type Entry, isBefore, Lanes } from './lanes.ts'
import { Leases } from './leases.ts'
import type { Tickets } from './tickets.ts'

/** What the queue needs of an attempt that waits in it. */
export interface Waiting extends Entry, Sleeper {
  readonly attempt: HttpAttempt
  /** When its time is up, on the origin's clock. */
  readonly expires: number
  /** All its gates are open. */
  go(): void
  expire(): void
  refuse(refusal: Refusal): void
  /** Works out its gates again. */
  rejoin(): void
}

/** Gates with few siblings come first, since many attempts share each. */
const bySiblings = ({ siblings: a = 1 }: Gate, { siblings: b = 1 }: Gate): number =>
  Math.clz32(b) - Math.clz32(a)

/** The one place where the attempts to an origin wait. An attempt leaves when all its gates are open at once. */
export class Queue {
  readonly answerTime: AnswerTime = new AnswerTime()
  /** Only where calls can vanish. There the queue sets no timer, and the attempts poll it. */
  readonly leases: Leases<Tickets> | undefined
  readonly waiting: Map<HttpAttempt, Waiting> = new Map()
  readonly claims: Claims = new Claims((gate) => this.#lanes.wake(gate))
  /** When an attempt last began to wait. */
  joinedAt = 0
  readonly #origin: Origin
  readonly #lanes = new Lanes()
  readonly #alarms = new Map<Gate, Alarm>()
  /** Gates whose alarms may no longer be needed. */
  readonly #left = new Set<Gate>()
  /** Above 0, no attempt is let go. */
  #suspended = 0

  constructor(origin: Origin) {
    this.#origin = origin
    this.leases = hasRequestScopedIo() ? new Leases(() => origin.now()) : undefined
  }

  get busy(): boolean {
    return this.waiting.size > 0
  }

  add(entry: Waiting, gates: Gate[]): void {
    this.waiting.set(entry.attempt, entry)
    this.#lanes.add(entry, gates.sort(bySiblings))
    for (const gate of gates) gate.joined?.(entry.attempt)
  }

  remove(entry: Waiting): void {
    const gates = entry.lane?.gates
    if (!gates) return
    this.waiting.delete(entry.attempt)
    this.#lanes.remove(entry)
    this.claims.drop(entry)
    for (const gate of gates) {
      if (this.#alarms.has(gate)) this.#left.add(gate)
      gate.left?.(entry.attempt)
    }
  }

  /** Has these gates asked again, as they may have opened. */
  wake(...gates: readonly Gate[]): void {
    if (!this.waiting.size) return
    for (const gate of gates) this.#lanes.wake(gate)
    this.serve()
  }

  /** Ends the waits that `refusalOf` gives a refusal for. It takes time for every attempt that waits. */
  refuse(
    refusalOf: (
      attempt: HttpAttempt,
      blocker: Gate | undefined,
      gates: readonly Gate[],
    ) => Refusal | undefined,
  ): void {
    const refused = [...this.waiting.values()].map(
      (entry) => [entry, refusalOf(entry.attempt, blockerOf(entry), entry.lane?.gates ?? [])] as const,
    )
    this.batch(() => {
      for (const [entry, refusal] of refused) if (refusal) entry.refuse(refusal)
    })
  }

  /** Has waiting attempts work out their gates again: all, or those given. They keep their places. */
  regate(attempts: Iterable<HttpAttempt> = this.waiting.keys()): void {
    const entries = [...attempts].flatMap((attempt) => this.waiting.get(attempt) ?? [])
    this.batch(() => {
      for (const entry of entries) this.remove(entry)
      for (const entry of entries) entry.rejoin()
    })
  }

  /** How many attempts wait for a gate of this kind. */
  count(kind: GateKind): number {
    return this.#lanes.root.count(kind)
  }

  /** Runs `work`, and lets attempts go only after that. */
  batch(work: () => void): void {
    this.suspend()
    try {
      work()
    } finally {
      this.resume()
    }
  }

  suspend(): void {
    this.#suspended++
  }

  resume(): void {
    this.#suspended--
    this.serve()
  }

  /** Lets attempts go, in order, until each that is left is behind a closed gate. */
  serve(): void {
    if (this.#suspended || !(this.waiting.size || this.#left.size)) return
    this.#suspended++
    try {
      for (let entry = this.#lanes.next(); entry; entry = this.#lanes.next()) this.#ask(entry as Waiting)
    } finally {
      this.#suspended--
    }
    for (const gate of this.#left) if (!this.#lanes.firstAt(gate)) this.#clearAlarm(gate)
    this.#left.clear()
  }

  #ask(entry: Waiting): void {
    const gates = entry.lane?.gates as readonly Gate[]
    for (const gate of gates) if (!gate.isAskedLast && !this.#passes(entry, gate)) return
    // The narrowest first, since a store keeps what it has granted for a while.
    if (gates.findLast((gate) => gate.isAskedLast && !this.#passes(entry, gate))) return
    for (const gate of gates) this.claims.taken(entry, gate)
    entry.go()
  }

  #passes(entry: Waiting, gate: Gate): boolean {
    const lanes = this.#lanes
    const earlier = lanes.firstAt(gate)
    const isBehind = earlier !== undefined && isBefore(earlier, entry)
    if (isBehind || this.claims.blocks(entry, gate)) {
      lanes.park(entry, gate, !isBehind)
      return false
    }
    const wait = gate.wait(entry.attempt)
    // A gate can emit an event, whose listener can change the queue.
    if (lanes.root.ready.first?.first !== entry) return false
    if (wait === 0) return true
    const now = this.#origin.now()
    const timeLeft = entry.expires - now
    if (typeof wait === 'object') entry.refuse(wait)
    else {
      lanes.park(entry, gate, true)
      this.claims.blocked(entry, gate, now, wait)
      if (wait === Infinity || this.leases) this.#clearAlarm(gate)
      else if (timeLeft <= 0) entry.expire()
      else this.#alarmOf(gate).set(Math.min(wait, timeLeft), entry)
    }
    return false
  }

  #alarmOf(gate: Gate): Alarm {
    const ring = (): void => {
      this.#left.add(gate)
      this.wake(gate)
    }
    const alarm = this.#alarms.get(gate) ?? new Alarm(this.#origin, ring)
    this.#alarms.set(gate, alarm)
    return alarm
  }

  #clearAlarm(gate: Gate): void {
    this.#alarms.get(gate)?.clear()
    this.#alarms.delete(gate)
  }
}

/** The origin's queue, once an attempt has had a gate. */
export const queueOf = (origin: Origin): Queue | undefined => findState(origin, Queue)
