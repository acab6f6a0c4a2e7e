// Attempts with the same gates wait in one lane. Lanes form a tree, with the gates that many share near the root, so a
// closed gate sets aside everything that needs it in one step.
import type { Gate, GateKind } from './gate.ts'
import { PriorityQueue, QueueItem } from './priority-queue.ts'

/** What the lanes know of a waiting attempt. */
export interface Entry extends QueueItem {
  readonly priority: number
  readonly order: number
  /** Itself, so that entries and lanes can stand in one queue. */
  readonly first: Entry
  lane: Lane | undefined
}

export const isBefore = (a: Entry, b: Entry): boolean =>
  a.priority === b.priority ? a.order < b.order : a.priority > b.priority

const byFirst = (a: { first: Entry | undefined }, b: { first: Entry | undefined }): boolean =>
  isBefore(a.first as Entry, b.first as Entry)

export class Lane extends QueueItem {
  /** From the root down to this lane's own. */
  readonly gates: readonly Gate[]
  readonly parent: Lane | undefined
  /** Its own entries, and the lanes below it that are neither parked nor empty. */
  readonly ready: PriorityQueue<Entry | Lane> = new PriorityQueue<Entry | Lane>(byFirst)
  children: Map<Gate, Lane> | undefined = undefined
  /** The next to leave, of all that is ready in it. */
  first: Entry | undefined = undefined
  /** Entries in it and below it. */
  size = 0
  /** The lowest priority that any of its own entries has had. */
  lowest: number = Infinity
  /** It is set aside until its gate is woken. */
  isParked = false

  constructor(parent?: Lane, gate?: Gate) {
    super()
    this.parent = parent
    this.gates = parent ? [...parent.gates, gate as Gate] : []
  }

  get gate(): Gate {
    return this.gates[this.gates.length - 1] as Gate
  }

  /** The entries in it and below it that wait for a gate of this kind. `above` is the closed gate above it, if any. */
  count(kind: GateKind, above?: Gate): number {
    const blocker = this.isParked ? this.gate : above
    let [count, own] = [0, this.size]
    for (const child of this.children?.values() ?? []) {
      count += child.count(kind, blocker)
      own -= child.size
    }
    return blocker?.kind === kind ? count + own : count
  }
}

export class Lanes {
  readonly root: Lane = new Lane()
  /** Gates that may have opened. */
  readonly #woken = new Set<Gate>()
  readonly #parked = new Map<Gate, PriorityQueue<Lane>>()

  add(entry: Entry, gates: readonly Gate[]): void {
    let lane = this.root
    for (const gate of gates) {
      lane.children ??= new Map()
      const child = lane.children.get(gate) ?? new Lane(lane, gate)
      if (!child.size++) lane.children.set(gate, child)
      lane = child
    }
    entry.lane = lane
    lane.lowest = Math.min(lane.lowest, entry.priority)
    lane.ready.add(entry)
    this.#update(lane)
  }

  remove(entry: Entry): void {
    const own = entry.lane as Lane
    entry.lane = undefined
    own.ready.remove(entry)
    this.#update(own)
    for (let lane = own; lane.parent; lane = lane.parent)
      if (!--lane.size) lane.parent.children?.delete(lane.gate)
  }

  wake(gate: Gate): void {
    if (this.#parked.has(gate)) this.#woken.add(gate)
  }

  /** The first entry that no closed gate is known to block. A woken gate gives up one lane at a time, until it closes. */
  next(): Entry | undefined {
    do {
      for (const gate of this.#woken) {
        const lane = this.#parked.get(gate)?.first
        if (lane) this.#unpark(lane)
        if (!this.#parked.has(gate)) this.#woken.delete(gate)
      }
    } while (!this.root.ready.size && this.#woken.size)
    return this.root.ready.first?.first
  }

  /** The first of the entries that are parked at a gate. */
  firstAt(gate: Gate): Entry | undefined {
    return this.#parked.get(gate)?.first?.first
  }

  /** Sets aside all that shares an entry's way to `gate`. `isClosed`: it is closed to all that are parked there. */
  park(entry: Entry, gate: Gate, isClosed: boolean): void {
    let lane = entry.lane as Lane
    while (lane.gate !== gate) lane = lane.parent as Lane
    const parent = lane.parent as Lane
    const parked = this.#parked.get(gate) ?? new PriorityQueue<Lane>(byFirst)
    parent.ready.remove(lane)
    lane.isParked = true
    parked.add(lane)
    this.#parked.set(gate, parked)
    if (isClosed) this.#woken.delete(gate)
    this.#update(parent)
  }

  #takeFromGate(lane: Lane): void {
    const parked = this.#parked.get(lane.gate) as PriorityQueue<Lane>
    lane.isParked = false
    parked.remove(lane)
    if (!parked.size) this.#parked.delete(lane.gate)
  }

  #unpark(lane: Lane): void {
    const parent = lane.parent as Lane
    this.#takeFromGate(lane)
    parent.ready.add(lane)
    this.#update(parent)
  }

  /** Passes a new first entry up the tree. A gate has not been asked about it, so its lane is no longer parked. */
  #update(changed: Lane): void {
    for (let lane = changed; lane.parent; lane = lane.parent) {
      const first = lane.ready.first?.first
      if (first === lane.first) return
      if (lane.isParked) {
        this.#takeFromGate(lane)
        this.#woken.add(lane.gate)
      } else if (lane.first) lane.parent.ready.remove(lane)
      lane.first = first
      if (first) lane.parent.ready.add(lane)
    }
  }
}

/** The gate that an entry waits for: the narrowest that is known to be closed. */
export function blockerOf(entry: Entry): Gate | undefined {
  let lane = entry.lane
  while (lane && !lane.isParked) lane = lane.parent
  return lane?.gate
}
