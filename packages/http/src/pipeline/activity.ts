import { brand, type Call } from '@mulligan/core/internal'
import { hasRequestScopedIo } from '../message/request-scoped.ts'

export class DrainError extends Error {
  constructor() {
    super('The policy is draining, so the request was never sent')
  }
}
brand(DrainError, 'DrainError')

/** Where a call can vanish without settling, only this many of the latest that have waited are remembered. */
const MAX_VANISHED = 1000

/** The calls that have begun under a policy and not yet settled. A drain starts a new one for later calls. */
export class Activity<C extends Call> {
  /** No further attempt of these calls is made. */
  draining = false
  /** These calls began after a drain. */
  late = false
  open = 0
  /** Those that have had to wait for anything but their client. */
  readonly waited: Set<C> = new Set()
  /** Those in `onGiveUp` or `onSettled`. */
  readonly inLastHooks: Set<C> = new Set()
  /** Set by a drain. */
  onEnd: ((call: C) => void) | undefined

  noteWait(call: C): void {
    const { waited } = this
    if (waited.add(call).size > MAX_VANISHED && hasRequestScopedIo())
      waited.delete(waited.values().next().value as C)
  }

  end(call: C): void {
    this.open--
    if (this.inLastHooks.size) this.inLastHooks.delete(call)
    this.onEnd?.(call)
  }
}
