import { PURE, type Settings } from '@mulligan/core/internal'
import type { FailedRequest } from '../../pipeline/failed-request.ts'

/** However short its waits, a call stays on for this long after its first failure. */
const LEAST_PATIENCE = 1000
/** Waits further ahead than this are taken to be like the last one looked at. */
const LOOK_AHEAD = 32

/** How long the waits after this one would take. The user's own `delay` function is not run to find out. */
function remainingWaits(settings: Settings, failure: FailedRequest): number {
  const delay = failure.judgment?.rule?.delay ?? settings.delay
  const asked = failure.judgment?.asked?.[0] ?? 0
  let wait = failure.delay ?? 0
  let total = 0
  let count = failure.attempt + 1
  for (; count < failure.tries && count <= failure.attempt + LOOK_AHEAD; count++) {
    if (Array.isArray(delay)) wait = delay[count - 1] ?? wait
    else if (PURE in delay)
      wait = Number(delay(failure, { count, previous: wait, random: () => 0.5 })) || wait
    total += Math.max(wait, asked)
  }
  return total + (wait && wait * Math.max(failure.tries - count, 0))
}

/** Milliseconds from a retry until its call would send its last attempt, if there were no budget. */
export const patienceOf = (settings: Settings, failure: FailedRequest, failureTime: number): number =>
  Math.max(remainingWaits(settings, failure), LEAST_PATIENCE - (failure.delay ?? 0)) +
  (failureTime && failureTime * Math.max(failure.tries - failure.attempt - 1, 0))
