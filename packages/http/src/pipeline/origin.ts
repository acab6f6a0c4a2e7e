import { hostClock } from '@mulligan/core/internal'
import { NO_STATES } from './feature-state.ts'

export const originKey = (name: string, socket: string | undefined): string =>
  socket ? `${name} unix:${socket}`.trimStart() : name

/** What a feature keeps of an origin. */
export interface OriginState {
  /** True while forgetting the origin would let through calls that should wait or fail. */
  readonly busy?: boolean
  /** Called by `policy.reset`. */
  reset?(): void
}

/** One origin under one policy: its clock, its counters, and the state that features keep of it. */
export class Origin {
  /** Empty for a relative URL, or where the client does not tell. */
  readonly name: string
  /** What its state is kept under: the name, and the path of its socket if it is reached through one. */
  readonly key: string
  /** Finds another origin under the same policy. */
  readonly neighbour: (name: string) => Origin
  states: readonly object[] = NO_STATES
  /** Milliseconds that a caller's `sleep` was asked to wait, and did not. */
  skipped = 0
  /** When the latest attempt failed; `undefined` if it was healthy. */
  failedAt: number | undefined = undefined
  calls = 0
  retries = 0
  hedges = 0
  failures = 0
  gaveUp = 0
  refused = 0
  inFlight = 0
  backingOff = 0

  constructor(name: string, neighbour: (name: string) => Origin, socket?: string) {
    this.name = name
    this.key = originKey(name, socket)
    this.neighbour = neighbour
  }

  /** `reading` is the monotonic time, if that is at hand. */
  now(reading?: number): number {
    return hostClock(reading) + this.skipped
  }

  get busy(): boolean {
    return this.states.some((state: OriginState) => state.busy)
  }
}
