import { startTimer } from '@mulligan/core/internal'

const STEPS = 10

/**
 * A timer for how long Redis may take. It runs in steps, of which a blocked event loop uses up only one, so that a stall
 * of this process is not blamed on Redis. Returns a cancel.
 */
export function startSteppedTimer(ms: number, fire: () => void): () => void {
  let left = STEPS
  const step = (): void => {
    if (left--) stop = startTimer(ms / STEPS, step)
    else fire()
  }
  let stop = (): void => {}
  step()
  return () => stop()
}
