// How a wait in the queue ends without a turn.
import { DeadlineError } from '@mulligan/core'
import type { Reason } from '@mulligan/core/internal'
import { DrainError } from '../pipeline/activity.ts'
import type { HttpCall, Refusal } from '../pipeline/http-call.ts'
import type { Gate } from './gate.ts'

/** Attempts that may wait at one origin. */
export const MAX_WAITING = 100_000

export const DRAINING: Refusal = { refused: 'gave-up', error: () => new DrainError() }

const notSent = ({ origin }: HttpCall, gate: Gate | undefined): string =>
  `The request was not sent: under the ${gate?.kind ?? 'limits'} of ${origin.name},`

/** A call that has had no attempt rejects with a `DeadlineError`. */
export function outOfTime(refused: Reason, limit: number, message: string, retryIn?: number): Refusal {
  return { refused, retryIn, error: () => Object.assign(new DeadlineError(limit), { message }) }
}

export const turnTooLate = (
  call: HttpCall,
  gate: Gate | undefined,
  limit: number,
  retryIn?: number,
): Refusal =>
  outOfTime('elapsed', limit, `${notSent(call, gate)} its turn did not come within ${limit} ms`, retryIn)

export const turnTooFar = (call: HttpCall, gate: Gate, limit: number, retryIn: number): Refusal => ({
  ...outOfTime(
    'wait-too-long',
    limit,
    `${notSent(call, gate)} its turn cannot come within ${limit} ms`,
    retryIn,
  ),
  why: 'its turn cannot come within queueTimeout',
})

export const tooLittleTimeLeft = (call: HttpCall): Refusal =>
  outOfTime(
    'elapsed',
    call.settings.deadline,
    `${notSent(call, undefined)} its turn came too near its deadline of ${call.settings.deadline} ms for an answer`,
  )

export const queueFull = (call: HttpCall, gate: Gate | undefined): Refusal => ({
  refused: 'wait-too-long',
  why: 'too many calls wait for the host',
  error: () => new RangeError(`${notSent(call, gate)} ${MAX_WAITING} calls already wait`),
  ...gate?.expiry,
})
