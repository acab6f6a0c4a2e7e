// An attempt that needs two gates would starve if later attempts, which need only one each, kept them closed in turn.
// Once it has been overtaken twice at one gate, it claims gates: they stay closed to later attempts until it has left.
import type { Gate } from './gate.ts'
import { type Entry, isBefore } from './lanes.ts'

interface Overtaken {
  /** The gates at which that has happened, each with the longest wait there in milliseconds. */
  readonly waits: Map<Gate, number>
  /** Where it waits now, and since when. */
  gate: Gate
  since: number
  isClaiming?: boolean
}

export class Claims {
  /** By gate: the order of the latest attempt to take from it. */
  readonly #takenBy = new WeakMap<Gate, number>()
  readonly #overtaken = new Map<Entry, Overtaken>()
  readonly #claimants = new Map<Gate, Entry>()
  /** Called with a gate whose claim has ended. */
  readonly #wake: (gate: Gate) => void

  constructor(wake: (gate: Gate) => void) {
    this.#wake = wake
  }

  taken(entry: Entry, gate: Gate): void {
    this.#takenBy.set(gate, entry.order)
  }

  /** Whether an earlier attempt has claimed this gate. */
  blocks(entry: Entry, gate: Gate): boolean {
    const claimant = this.#claimants.size ? this.#claimants.get(gate) : undefined
    return claimant !== undefined && isBefore(claimant, entry)
  }

  /** Notes that a gate is closed to an entry, for `wait` milliseconds as far as the gate knows. */
  blocked(entry: Entry, gate: Gate, now: number, wait: number): void {
    let overtaken = this.#overtaken.get(entry)
    const isKnown = overtaken?.waits.has(gate)
    // A wait for some other reason may be long, and must hold up no one.
    if (gate.waitsForOthers?.() || (!isKnown && (this.#takenBy.get(gate) ?? 0) <= entry.order)) {
      this.drop(entry)
      return
    }
    overtaken ??= { waits: new Map(), gate, since: now }
    this.#overtaken.set(entry, overtaken)
    const { waits } = overtaken
    waits.set(overtaken.gate, Math.max(waits.get(overtaken.gate) ?? 0, now - overtaken.since))
    const longest = Math.max(waits.get(gate) ?? 0, wait < Infinity ? wait : 0)
    waits.set(gate, longest)
    if (overtaken.gate !== gate) Object.assign(overtaken, { gate, since: now, isClaiming: isKnown })
    if (!overtaken.isClaiming) return
    // A gate that opens often is not kept idle through the wait at one that opens seldom.
    for (const [each, ms] of waits) {
      if (ms < longest) this.#release(entry, each)
      else if (!this.blocks(entry, each)) this.#claimants.set(each, entry)
    }
  }

  drop(entry: Entry): void {
    for (const gate of this.#overtaken.get(entry)?.waits.keys() ?? []) this.#release(entry, gate)
    this.#overtaken.delete(entry)
  }

  #release(entry: Entry, gate: Gate): void {
    if (this.#claimants.get(gate) !== entry) return
    this.#claimants.delete(gate)
    this.#wake(gate)
  }
}
