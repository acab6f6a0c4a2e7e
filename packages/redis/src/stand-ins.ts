import type { Bucket, Circuit, DeclaredRate, Shareable } from '@mulligan/http/internal'
import type { Holds } from './holds.ts'
import { SharedBreaker } from './shared-breaker.ts'
import { SharedBudget } from './shared-budget.ts'
import { sharedCooldowns } from './shared-cooldowns.ts'
import { type RateContext, SharedRate } from './shared-rate.ts'
import { breakerKey, budgetKey } from './stored-format.ts'

/** The fleet's version of a feature's local state. */
export function standInFor(local: Shareable, holds: Holds, context: RateContext): unknown {
  const { feature, origin } = local
  const { prefix } = context
  if (feature === 'budget')
    return new SharedBudget(holds, budgetKey(prefix, origin), local as Shareable & Bucket)
  if (feature === 'breaker')
    return new SharedBreaker(holds, breakerKey(prefix, origin), local as Shareable & Circuit)
  if (feature === 'cooldown') return sharedCooldowns(holds, local)
  if (feature === 'window' || feature === 'burst') return new SharedRate(context, local as DeclaredRate)
  throw new TypeError(
    'This redisStore and the policy come from different releases of Mulligan; install one release',
  )
}
