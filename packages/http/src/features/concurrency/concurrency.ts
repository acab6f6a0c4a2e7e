import { either, mapped, required, shape } from '@mulligan/core/internal'
import { countOrInfinity } from '../../pipeline/option-parsers.ts'
import type { Feature } from '../../pipeline/stage.ts'
import { queue } from '../../queue/admission.ts'
import { type Limit, Limits, notForOneCall } from '../../queue/allowance.ts'
import { type Key, keyParser } from '../../queue/key.ts'
import { keepCounts, limitsStage } from '../../queue/limits.ts'
import { queueOf } from '../../queue/queue.ts'
import { Slots } from './slots.ts'

/** How many requests may be under way at once. */
export interface ConcurrencyLimit {
  /**
   * Requests under way at once. Required.
   * @example { concurrency: { limit: 8 } }
   */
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

type Given = { limit?: number; key?: Limit['key'] }

const given = either<Given | false>({
  values: [false],
  object: shape<Given>({ limit: required(countOrInfinity, 'use a whole number, 1 or more'), key: keyParser }),
  otherwise: mapped(countOrInfinity, (limit) => ({ limit })),
})

const parser = mapped(given, (shown, at) => {
  if (!shown) return shown
  const { limit: size = 1, key } = shown
  const path = at.path()
  return new Limits([{ option: 'concurrency', path, name: `${path}:`, size, key, shown, Kind: Slots }])
})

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
