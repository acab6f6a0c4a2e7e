import type { HttpAttempt, Refusal, Report } from '../../pipeline/http-call.ts'
import type { Origin } from '../../pipeline/origin.ts'
import { type StoreSettings, sharedBy } from '../../pipeline/store.ts'
import type { Gate, Ticket } from '../../queue/gate.ts'
import { queueOf } from '../../queue/queue.ts'
import { type BreakerState, type Circuit, LocalCircuit, type Pass } from './circuit.ts'
import { CircuitOpenError } from './circuit-open-error.ts'
import type { BreakerSettings } from './options.ts'

/** A store does not tell when another process closes the breaker, so waiting calls look this often, in milliseconds. */
const STORE_POLL = 100
/** While the origin is failing, an attempt lets calls with more tries left go first for this long, for each try less. */
const YIELD_MS = 20
/** Calls with this many tries left, or more, are all as good as each other. */
const MOST_TRIES_LEFT = 4

const settingsOf = ({ call }: HttpAttempt): BreakerSettings =>
  (call.settings as { breaker?: BreakerSettings }).breaker as BreakerSettings

/** One origin's breaker, as gates of its queue. */
export class OriginBreaker {
  /** That of the latest request. */
  store: StoreSettings['store']
  readonly #origin: Origin
  readonly #local: LocalCircuit
  /** The gates for calls that are refused while the breaker is open, and for those that wait. */
  #openGates: Gate[] | undefined
  #passGates: Gate[] | undefined
  /** A pass that the circuit has given, and no attempt has taken yet. */
  #pass: Pass | undefined
  #isAsking = false
  /** When the breaker was first seen not to be closed. */
  #openedAt: number | undefined
  /** Its state when the queue last heard of it. */
  #wokenIn: BreakerState = 'closed'
  #failuresInRow = 0
  #failedAt = -Infinity
  /** Since when an attempt with few tries left could have gone. */
  #yieldingSince: number | undefined
  /** The attempt that the others leave the next probe to. */
  #nextProbe: HttpAttempt | undefined
  #failedProbes = 0

  constructor(origin: Origin) {
    this.#origin = origin
    this.#local = new LocalCircuit(origin)
  }

  get circuit(): Circuit {
    return sharedBy<Circuit>(this.store, this.#local)
  }

  get busy(): boolean {
    return this.#local.blocked()
  }

  /** It is open, or on its way there. */
  get seemsDown(): boolean {
    return this.#failuresInRow >= 2 || this.#openedAt !== undefined
  }

  reset(): void {
    this.#local.reset()
    if (this.store) this.circuit.reset()
    this.#pass = undefined
    this.#failuresInRow = 0
    this.#wake()
  }

  refusal(): Refusal {
    const { name } = this.#origin
    return {
      refused: 'circuit-open',
      retryIn: this.circuit.blockedFor(),
      error: () => new CircuitOpenError(name),
    }
  }

  /** The gate that is closed while the breaker is open. */
  openGate({ wait }: BreakerSettings): Gate {
    this.#openGates ??= [0, 1].map(() => ({
      kind: 'breaker',
      wait: (attempt) => this.#waitWhileOpen(attempt),
    }))
    return this.#openGates[wait ? 1 : 0] as Gate
  }

  /** The gate that gives the pass. It is asked last, so that a probe is not spent on an attempt that then waits. */
  passGate(attempt: HttpAttempt): Gate {
    const { failure, attempts } = attempt.call
    // The first is for the next probe, the second for first attempts, and the rest for retries by their tries left.
    this.#passGates ??= Array.from({ length: MOST_TRIES_LEFT + 2 }, (_, index) => ({
      kind: 'breaker',
      isAskedLast: true,
      wait: (attempt) =>
        this.#yieldToOthers(this.#nextProbe ? index : index - 1) || this.#askForPass(attempt),
      take: (attempt) => this.#takePass(settingsOf(attempt)),
    }))
    const rank =
      failure && settingsOf(attempt).wait ? MOST_TRIES_LEFT + 1 - Math.max(1, failure.tries - attempts) : 0
    return this.#passGates[attempt === this.#nextProbe ? 0 : 1 + Math.max(rank, 0)] as Gate
  }

  #waitWhileOpen(attempt: HttpAttempt): number | Refusal {
    const { circuit } = this
    if (circuit.state() === 'closed') {
      this.#openedAt = this.#pass = undefined
      return 0
    }
    const now = this.#origin.now()
    this.#openedAt ??= now
    if (this.#pass || !circuit.blocked()) return 0
    const { wait = 0 } = settingsOf(attempt)
    const left = wait - Math.min(now - this.#openedAt, attempt.call.clock.elapsed())
    if (left <= 0) return this.refusal()
    // A retry stops counting towards `concurrency`, or no call with more tries left could be the probe.
    attempt.call.permit?.close()
    return Math.min(left, circuit.blockedFor() || 1, this.store ? STORE_POLL : Infinity)
  }

  #yieldToOthers(rank: number): number {
    if (rank <= 0 || !this.seemsDown) return 0
    const now = this.#origin.now()
    this.#yieldingSince ??= now
    return Math.max(0, this.#yieldingSince + rank * YIELD_MS - now)
  }

  #askForPass(attempt: HttpAttempt): number {
    if (!this.#pass && !this.#isAsking && this.circuit.state() !== 'closed') {
      let isLater = false
      this.#isAsking = true
      this.circuit.enter(settingsOf(attempt), (pass) => {
        this.#pass = pass
        this.#isAsking = false
        if (isLater) this.#wake()
      })
      isLater = true
    }
    return this.#pass || this.circuit.state() === 'closed' ? 0 : STORE_POLL
  }

  #takePass(settings: BreakerSettings): Ticket {
    const { circuit } = this
    let pass = this.#pass
    this.#pass = this.#yieldingSince = this.#nextProbe = undefined
    // A closed circuit answers at once.
    if (!pass) circuit.enter(settings, (given) => (pass = given))
    const record = (health: Report['health'], sentAt = 0): void => {
      circuit.record(settings, pass, health)
      this.#count(settings, health, sentAt)
      if (pass?.probe && health === 'sick' && ++this.#failedProbes % 2) this.#probeFromTheBack()
      // The late answers to a crowd change nothing, and must not each cost a look at the whole backlog.
      if (pass?.probe || circuit.state() !== this.#wokenIn) this.#wake()
    }
    return {
      giveBack: () => record('unknown'),
      judged: ({ health, judgment, sentAt }) =>
        record(judgment?.rateLimit && judgment.isContained ? 'unknown' : health, sentAt),
    }
  }

  /** Every other probe is the last call in the queue, since its front may be a run of calls that can never succeed. */
  #probeFromTheBack(): void {
    const queue = queueOf(this.#origin)
    this.#nextProbe = [...(queue?.waiting.keys() ?? [])].findLast(
      (attempt) => attempt.kind === 'first' && settingsOf(attempt)?.wait,
    )
    if (this.#nextProbe) queue?.regate([this.#nextProbe])
  }

  #count(settings: BreakerSettings, health: Report['health'], sentAt: number): void {
    if (health === 'healthy' && sentAt >= this.#failedAt) {
      // Late failures of attempts that were sent before this one show nothing.
      this.#failedAt = sentAt
      this.#failuresInRow = 0
    }
    if (health !== 'sick' || (!this.#failuresInRow && sentAt < this.#failedAt)) return
    this.#failedAt = Math.max(this.#failedAt, sentAt)
    if (++this.#failuresInRow >= settings.minCalls && settings.wait && this.circuit.state() === 'closed')
      this.circuit.open(settings)
  }

  /** After a change of state. Calls that may not wait, or not any longer, end wherever they stand in the queue. */
  #wake(): void {
    const queue = queueOf(this.#origin)
    const own = this.#openGates ?? []
    this.#wokenIn = this.circuit.state()
    if (this.circuit.blocked() && !this.#pass)
      queue?.refuse((attempt, _, gates) => {
        const wait = gates.some((gate) => own.includes(gate)) && this.#waitWhileOpen(attempt)
        return typeof wait === 'object' ? wait : undefined
      })
    queue?.wake(...own, ...(this.#passGates ?? []))
  }
}
