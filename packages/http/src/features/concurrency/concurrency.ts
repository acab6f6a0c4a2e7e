import { isObject, numeric, type Parser, shape } from '@mulligan/core/internal'
import type { Feature } from '../../pipeline/stage.ts'
import { queue } from '../../queue/admission.ts'
import { Limits, notForOneCall } from '../../queue/allowance.ts'
import { type Key, keyParser } from '../../queue/key.ts'
import { keepCounts, limitsStage } from '../../queue/limits.ts'
import { queueOf } from '../../queue/queue.ts'
import { Slots } from './slots.ts'

/** How many requests may be under way at once. */
export interface ConcurrencyLimit {
  limit: number
  /**
   * A function of the request, or a header's name. Each value has its own slots.
   * @default one key for all requests
   * @example { concurrency: { limit: 2, key: 'authorization' } }
   */
  key?: Key | undefined
}

export interface ConcurrencyOption {
  /**
   * The most requests under way to one origin at once. The others wait, in the order in which their calls began. A
   * slot is held until the response is handed over, and through a backoff only while the origin is failing. Not for a
   * single call.
   * @default none
   * @example { concurrency: 8 }
   */
  concurrency?: number | ConcurrencyLimit | false | undefined
}

const count = numeric((value) => value >= 1 && Math.floor(value) === value, 'use a whole number, 1 or more')
const fields = shape({ limit: count, key: keyParser })

const parser: Parser<Limits | false> = (value, at) => {
  if (value === false) return value
  const given = isObject(value)
    ? fields({ ...value, limit: value.limit ?? null }, at)
    : { limit: count(value, at) }
  const { limit: size = 1, key } = given as NonNullable<ReturnType<typeof fields>>
  const path = at.path()
  return new Limits([{ option: 'concurrency', path, name: `${path}:`, size, key, shown: given, Kind: Slots }])
}

export const concurrency: Feature<{ concurrency: Limits | false | undefined }> = {
  name: 'concurrency',
  defaults: { concurrency: undefined },
  parsers: { concurrency: parser },
  callParsers: { concurrency: notForOneCall },
  requires: queue,
  stage: (settings) => (settings.concurrency ? limitsStage(settings.concurrency) : undefined),
  update: (origin, settings) => keepCounts(origin, settings.concurrency),
  stats: (origin) => ({ waitingForSlot: queueOf(origin)?.count('concurrency') ?? 0 }),
}
