// An attempt that needs two gates would starve if later attempts, which need only one each, kept them closed in turn.
// Once that has happened to it twice, it claims those gates: they stay closed to later attempts until it has left.
import type { Gate } from './gate.ts'
import { type Entry, isBefore } from './lanes.ts'

export class Claims {
  /** By gate: the order of the latest attempt to take from it. */
  readonly #takenBy = new WeakMap<Gate, number>()
  /** By entry: the gates at which it has been overtaken, in turn. */
  readonly #overtaken = new Map<Entry, Gate[]>()
  readonly #claimants = new Map<Gate, Entry>()

  taken(entry: Entry, gate: Gate): void {
    this.#takenBy.set(gate, entry.order)
  }

  /** Whether an earlier attempt has claimed this gate. */
  blocks(entry: Entry, gate: Gate): boolean {
    const claimant = this.#claimants.size ? this.#claimants.get(gate) : undefined
    return claimant !== undefined && isBefore(claimant, entry)
  }

  /** Notes that a gate is closed to an entry. It gives the gates whose claims have ended. */
  blocked(entry: Entry, gate: Gate): readonly Gate[] {
    if (gate.waitsForOthers?.()) return this.drop(entry)
    const gates = this.#overtaken.get(entry) ?? []
    if (gates.at(-1) === gate) return []
    if (gates.includes(gate)) {
      for (const each of gates) if (!this.blocks(entry, each)) this.#claimants.set(each, entry)
      return []
    }
    // A wait for some other reason may be long, and must hold up no one.
    if ((this.#takenBy.get(gate) ?? 0) <= entry.order) return this.drop(entry)
    this.#overtaken.set(entry, [...gates, gate])
    return []
  }

  /** Gives the gates whose claims have ended. */
  drop(entry: Entry): readonly Gate[] {
    const gates = this.#overtaken.get(entry) ?? []
    this.#overtaken.delete(entry)
    return gates.filter((gate) => this.#claimants.get(gate) === entry && this.#claimants.delete(gate))
  }
}
