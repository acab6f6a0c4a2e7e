import type { Duration } from '@mulligan/core'
import { duration, isObject, type Parser, shape } from '@mulligan/core/internal'
import { findState } from '../../pipeline/feature-state.ts'
import type { Feature } from '../../pipeline/stage.ts'
import { Latencies } from './latencies.ts'
import { type HedgeAfter, race } from './race.ts'

export interface HedgeOption {
  /**
   * Races a second copy of a slow request that is safe to repeat, and cancels the loser. The copy uses a try.
   * @default false
   * @example { hedge: { after: 'p95' } }
   */
  hedge?: false | { after: Duration } | undefined
}

const hedgeFields = shape<{ after: HedgeAfter }>({
  after: (value, at) => (value === 'p95' ? value : duration(value, at)),
})

const hedgeParser: Parser<HedgeAfter | false> = (value, at) => {
  if (value === false) return value
  if (isObject(value) && value.after !== undefined) return hedgeFields(value, at)?.after
  return at.refuse(value, "use { after: '200ms' }, { after: 'p95' } or false")
}

export const hedge: Feature<{ hedge: HedgeAfter | false }> = {
  name: 'hedge',
  defaults: { hedge: false },
  parsers: { hedge: hedgeParser },
  stage: ({ hedge: after }) =>
    after === false ? undefined : { aroundAttempt: (attempt, next) => race(attempt, after, next) },
  stats: (origin) => ({ p95: findState(origin, Latencies)?.p95 }),
}
