import type { HttpAttempt } from '../../pipeline/http-call.ts'
import type { Origin } from '../../pipeline/origin.ts'
import type { Gate } from '../../queue/gate.ts'
import { Pacer } from '../../queue/pacer.ts'
import { queueOf } from '../../queue/queue.ts'

/** Pacing stops once no call has had to wait for this many milliseconds, and for as many turns. */
const QUIET = 1000
const QUIET_TURNS = 4
/** How long after that the pace is remembered for the next cooldown. */
const MEMORY = 60_000

/** Holds the calls with one key during a cooldown, and then paces them. */
export class KeyCooldown {
  /** The last cooldown heard of from a store, so that each one is applied once. */
  heard = 0
  waiting = 0
  /** Closed until the cooldown ends. It takes nothing, so a retry can pass it before its hooks run. */
  readonly pause: Gate
  readonly #turn: Gate
  readonly #gates: Gate[] = []
  readonly #pacer: Pacer
  #lastWait = -Infinity

  /** `refresh` asks the store whether the fleet has made the cooldown longer. */
  constructor(origin: Origin, refresh: () => void) {
    const newGate = (wait: Gate['wait'], rest?: Partial<Gate>): Gate => {
      const gate: Gate = { kind: 'cooldown', wait, ...rest }
      this.#gates.push(gate)
      return gate
    }
    const pacer = new Pacer({
      newGate: (waitOf) =>
        newGate((attempt) => {
          const wait = waitOf(attempt)
          if (wait) this.#lastWait = origin.now()
          return wait
        }),
      wake: () => queueOf(origin)?.wake(...this.#gates),
    })
    const left = (): number => Math.max(0, this.until - origin.now())
    this.#pacer = pacer
    this.pause = newGate(
      (attempt) => {
        refresh()
        return left() && Math.min(left(), pacer.wait(attempt, origin.now()))
      },
      { leastWait: left },
    )
    this.#turn = newGate(() => 0, {
      joined: () => void this.waiting++,
      left: () => void this.waiting--,
      take: (attempt) => pacer.take(attempt, (report) => report?.judgment?.asked?.[0] || undefined),
    })
  }

  /** When the cooldown ends. */
  get until(): number {
    return this.#pacer.pace.until
  }

  addPace(attempt: HttpAttempt, gates: Gate[]): void {
    gates.push(this.#turn)
    this.#pacer.addGates(attempt, gates)
  }

  hold(now: number, ms: number): void {
    this.#pacer.pace.hold(now, ms)
  }

  /** Whether calls go unpaced, and have for `ms`. */
  isOpen(now: number, ms = 0): boolean {
    const quiet = Math.max(QUIET, (QUIET_TURNS * 1000) / this.#pacer.pace.rate)
    return !this.waiting && now > Math.max(this.until, this.#lastWait) + quiet + ms
  }

  isForgotten(now: number): boolean {
    return this.isOpen(now, MEMORY)
  }
}
