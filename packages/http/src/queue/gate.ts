import type { Received } from '../message/received.ts'
import type { HttpAttempt, Refusal, Report } from '../pipeline/http-call.ts'
import type { Stage } from '../pipeline/stage.ts'

/** The option that a gate belongs to. */
export type GateKind = 'budget' | 'cooldown' | 'rateLimit' | 'concurrency' | 'breaker' | 'waitForOnline'

/** What one gate gave to one attempt. The parts are those of a `Permit`. */
export interface Ticket {
  sent?(now: number): void
  answered?(received: Received | undefined, now: number): void
  /** It is not called if the attempt's holder has vanished. */
  judged?(report: Report): void
  setInHooks?(isInHooks: boolean): void
  close?(): void
  giveBack?(): void
}

/**
 * One condition for sending an attempt. A gate only answers: the queue owns order, timers, time limits and aborts.
 * It serves its attempts in order, so attempts that it would treat differently get different gate objects.
 */
export interface Gate {
  readonly kind: GateKind
  /** Where the option is declared, for messages. */
  readonly path?: string
  /** How many such gates the origin has, as for keys. Lanes share the gates with the fewest, which saves work. */
  readonly siblings?: number
  /** To ask has an effect, such as a request to a store. So it is asked only once all other gates are open. */
  readonly isAskedLast?: boolean
  /** 0 for now, or the milliseconds until it is worth asking again. `Infinity` promises a `wake`. */
  wait(attempt: HttpAttempt): number | Refusal
  /** Called once all the attempt's gates have said 0. */
  take?(attempt: HttpAttempt): Ticket | undefined
  /** An attempt with this gate begins and ends a stay in the queue, whichever gate blocks it. */
  joined?(attempt: HttpAttempt): void
  left?(attempt: HttpAttempt): void
  /** Milliseconds that the attempt is sure to wait, if so many others go first. */
  leastWait?(attempt: HttpAttempt, ahead: number): number
  /** Whether it is closed until other attempts in the queue have left. Those must then not be held back. */
  waitsForOthers?(): boolean
  /** How a call ends whose `maxElapsed` passes at this gate, if not in the usual way. */
  readonly expiry?: Refusal
}

/** Gives an attempt the gates of one feature. It may run the user's functions, and throw. */
export interface GateSource {
  /** Adds to `gates`, or refuses the attempt. */
  // biome-ignore lint/suspicious/noConfusingVoidType: most sources never refuse
  add(attempt: HttpAttempt, gates: Gate[]): Refusal | void
  /** Whether a retry passes these gates before its `beforeRetry` hooks run, and whether again afterwards. */
  readonly beforeHooks?: 'only' | 'also'
  /** Calls that began before `policy.update` follow the new source of this kind. */
  readonly followsUpdates?: boolean
}

/** The stage of a feature that can make attempts wait. Such a feature `requires` the queue. */
export interface GatedStage extends Stage {
  readonly gates?: readonly GateSource[]
}
