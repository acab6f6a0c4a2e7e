import { warnOnce } from '@mulligan/core/internal'
import type { Gate, Ticket } from './gate.ts'
import { startSharedTimer } from './leases.ts'

/** Milliseconds after which a function of the user's that holds a turn is taken to wait for one itself. */
const DEADLOCK_MS = 5000

/** Warns if an attempt that has taken from these gates stays in `beforeSend` or `body` while others wait. */
export function watchForDeadlock(
  queue: { readonly busy: boolean },
  gates: readonly Gate[],
): Ticket | undefined {
  const path = gates.find((gate) => gate.path)?.path
  if (!path) return undefined
  const cancel = startSharedTimer(DEADLOCK_MS, () => {
    if (queue.busy)
      warnOnce(
        `a beforeSend hook or a body function has not returned, and holds a turn under ${path}. ` +
          'If it calls the same host, that call may wait for ever: give it { mulligan: false }.',
      )
  })
  return { sent: cancel, giveBack: cancel }
}
