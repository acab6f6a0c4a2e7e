import { monotonic, startTimer } from '@mulligan/core/internal'
import { hasRequestScopedIo } from '../../message/request-scoped.ts'

/** A refresh that never ends would hold every later call. One that waits on its own 401 is such a refresh. */
const LIMIT_MS = 30_000

/** Where I/O is request-scoped: how often a refresh shows that it still runs, and its waiters look. */
const POLL_MS = 50
/** A refresh that has not shown it for this long was dropped with its incoming request. */
const ABANDONED_MS = 2000

const sleep = (ms: number): Promise<void> => new Promise((wake) => startTimer(ms, wake))

/** A refresh that is under way. */
export interface Lock {
  /** Whom it is for. Calls of the same owner share its error. */
  readonly owner: unknown
  readonly waiters: (() => void)[]
  aliveAt: number
  isReleased?: true
  failure?: { error: unknown }
}

const isAbandoned = (lock: Lock): boolean => hasRequestScopedIo() && monotonic() - lock.aliveAt > ABANDONED_MS

/** Resolves once the refresh has ended, or has been abandoned. */
export async function released(lock: Lock): Promise<void> {
  if (!hasRequestScopedIo()) return new Promise((wake) => lock.waiters.push(wake))
  do await sleep(POLL_MS)
  while (!lock.isReleased && !isAbandoned(lock))
}

/** Lets one refresh run at a time for each key. */
export class RefreshLocks {
  readonly #held = new Map<string, Lock>()

  holder(key: string): Lock | undefined {
    if (hasRequestScopedIo())
      for (const [each, lock] of this.#held) if (isAbandoned(lock)) this.#held.delete(each)
    return this.#held.get(key)
  }

  /** Holds a key that has no holder while `get` runs, and while `keep` stores what it gave in time. */
  async run(key: string, owner: unknown, get: () => unknown, keep: (given: unknown) => void): Promise<void> {
    const lock: Lock = { owner, waiters: [], aliveAt: monotonic() }
    this.#held.set(key, lock)
    let stopLimit: (() => void) | undefined
    let stopBeat: (() => void) | undefined
    const beat = (): void => {
      lock.aliveAt = monotonic()
      stopBeat = startTimer(POLL_MS, beat)
    }
    if (hasRequestScopedIo()) beat()
    try {
      keep(
        await new Promise((resolve, reject) => {
          stopLimit = startTimer(LIMIT_MS, () =>
            reject(new Error('refreshAuth: getHeaders gave nothing in 30 s')),
          )
          Promise.resolve(get()).then(resolve, reject)
        }),
      )
    } catch (error) {
      lock.failure = { error }
      throw error
    } finally {
      stopLimit?.()
      stopBeat?.()
      lock.isReleased = true
      if (this.#held.get(key) === lock) this.#held.delete(key)
      for (const wake of lock.waiters) wake()
    }
  }
}
