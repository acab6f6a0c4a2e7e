import { monotonic, startTimer } from '@mulligan/core/internal'
import type { ByteSource } from './byte-source.ts'
import type { HeaderRecord, Outcome } from './exchange.ts'
import { HeldBody } from './held-body.ts'

/** A failed answer is read this far, and for at least this long, to free its connection for reuse. */
const DRAIN_BYTES = 256 * 1024
const DRAIN_MS = 250

/** What an attempt received, with its body. It is either handed to the caller or let go. */
export class Received {
  readonly outcome: Outcome
  /** The live body, once anything has asked for it. */
  held: HeldBody | undefined
  /** It has been let go, so it cannot be handed over. */
  discarded = false
  /** The body, if the client gave it whole. Set by `open`. */
  whole: Uint8Array | string | undefined
  private opened: boolean
  private record: HeaderRecord | undefined
  private parkedAt = 0
  private stopDraining: (() => void) | undefined

  /** `body` stands in for the reply's own, when that has been opened before. */
  constructor(outcome: Outcome, body?: ByteSource) {
    this.outcome = outcome
    this.held = body && new HeldBody(body)
    this.opened = body !== undefined
  }

  get headers(): HeaderRecord {
    this.record ??= this.outcome.reply?.headers() ?? {}
    return this.record
  }

  /** Whether it is an error or a failing status. Only a matcher can make a failure of anything else. */
  get failed(): boolean {
    return (this.outcome.reply?.status ?? 400) >= 400
  }

  open(): HeldBody | undefined {
    if (!this.opened) {
      this.opened = true
      const body = this.outcome.reply?.body()
      if (typeof body === 'object' && 'read' in body) this.held = new HeldBody(body)
      else this.whole = body
    }
    return this.held
  }

  /** Reads ahead during the wait. The body stays whole, since the call may yet give up and hand it over. */
  park(): void {
    this.parkedAt = monotonic()
    this.open()?.fill(DRAIN_BYTES)
  }

  /** Lets a parked body go. One that is still arriving gets a moment to finish, which nothing waits for. */
  retire(): void {
    const { held } = this
    const left = this.parkedAt + DRAIN_MS - monotonic()
    if (!held || held.ended || left <= 0) {
      this.discard()
    } else {
      this.stopDraining = startTimer(left, () => this.discard())
      held.fill(DRAIN_BYTES).then(() => this.discard())
    }
  }

  discard(): void {
    this.discarded = true
    this.stopDraining?.()
    this.open()?.cancel()
    this.outcome.reply?.release?.()
  }
}
