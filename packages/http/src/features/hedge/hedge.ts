import type { Duration } from '@mulligan/core'
import { duration, either, mapped, required, shape } from '@mulligan/core/internal'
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
  hedge?:
    | false
    | {
        /**
         * How long a request runs before its copy is sent, or `'p95'`. Required.
         * @example { hedge: { after: '200ms' } }
         */
        after: Duration
      }
    | undefined
}

const fields = shape({
  after: required(either<HedgeAfter>({ values: ['p95'], otherwise: duration }), "give a duration, or 'p95'"),
})

const hedgeParser = either<HedgeAfter | false>({
  values: [false],
  object: mapped(fields, ({ after }) => after),
  otherwise: "use { after: '200ms' }, { after: 'p95' } or false",
})

export const hedge: Feature<{ hedge: HedgeAfter | false }> = {
  name: 'hedge',
  defaults: { hedge: false },
  parsers: { hedge: hedgeParser },
  stage: ({ hedge: after }) =>
    after === false ? undefined : { aroundAttempt: (attempt, next) => race(attempt, after, next) },
  stats: (origin) => ({ p95: findState(origin, Latencies)?.p95 }),
}
