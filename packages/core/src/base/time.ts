import { shared } from './shared.ts'

/** A timer set above this fires at once. */
const LONGEST_TIMER = 2 ** 31 - 1

/** Node keeps a list for each length of timer. One that is left standing goes when its time is up, which caps them. */
const LONGEST_KEPT = 60_000

/** `performance` and the timers are looked up on each use, so that fake timers work after import. */
export const monotonic = (): number => performance.now()

/** The clock of host health, which also moves with the waits that `instantRetries` skips. */
export const hostClock = (reading: number = performance.now()): number => reading + shared.skipped

/**
 * Calls `fire` after any number of milliseconds, unless the returned function is called first. It passes
 * `setTimeout` no further arguments, which the stand-ins that people write for tests would drop.
 */
export function startTimer(ms: number, fire: () => void): () => void {
  if (ms > LONGEST_TIMER) {
    let cancel = startTimer(LONGEST_TIMER, () => {
      cancel = startTimer(ms - LONGEST_TIMER, fire)
    })
    return () => cancel()
  }
  // Timers drop fractions, and a wait is a minimum.
  const timer = setTimeout(fire, Math.ceil(ms))
  return () => {
    // Node tears down the list of a last timer that is cleared, at twice the timer's own cost, unless it is unref'd.
    if (ms <= LONGEST_KEPT) timer?.unref?.()
    clearTimeout(timer)
  }
}

/**
 * Taken at load, unlike the timers: giving way to the event loop is no wait that a test should have to advance.
 * React Native's `setImmediate` queues a microtask, which gives way to nothing.
 */
const nextTurn: (resume: () => void) => unknown =
  (globalThis.navigator?.product !== 'ReactNative' && globalThis.setImmediate) || setTimeout

export const yieldToEventLoop = (): Promise<void> => new Promise((resume) => nextTurn(resume))
