import { findState, stateOf } from '../../pipeline/feature-state.ts'
import type { Feature } from '../../pipeline/stage.ts'
import { queue } from '../../queue/admission.ts'
import type { Gate, GatedStage } from '../../queue/gate.ts'
import { queueOf } from '../../queue/queue.ts'
import { BUDGET, type BudgetSettings, budgetParser } from './options.ts'
import { CallBudget, OriginBudget, type RouteBudget, SPENT } from './origin-budget.ts'
import { patienceOf } from './patience.ts'

function budgetStage(route: RouteBudget): GatedStage {
  const { budget } = route
  /** Hedged requests never queue, or overtake a retry. */
  const forHedges: Gate = {
    kind: 'budget',
    wait({ call }) {
      const state = stateOf(call.origin, OriginBudget)
      return state.waiting || state.bucket(route).spent(budget) + 1 > budget.capacity + 1e-6 ? SPENT : 0
    },
    take({ call }) {
      const state = stateOf(call.origin, OriginBudget)
      state.bucket(route).take(budget)
      return { giveBack: () => state.earn(route, 1) }
    },
  }

  return {
    gates: [
      {
        beforeHooks: 'only',
        add({ call, kind }, gates) {
          const { failure, origin } = call
          if (kind === 'hedge') gates.push(forHedges)
          if (kind !== 'retry' || !failure) return
          const state = stateOf(origin, OriginBudget)
          // The budget spares a host that is failing. One that wants a new token, or that serves what it can, is not.
          const { health, rateLimit } = failure.judgment ?? {}
          if (health === 'healthy' || (rateLimit && state.isRationing(failure.delay))) return
          stateOf(call, CallBudget).patience ??= patienceOf(call.settings, failure, origin.now())
          gates.push(state.gate(route))
        },
      },
    ],
    observe: (report) => stateOf(report.origin, OriginBudget).observe(route, report),
  }
}

export const budget: Feature<{ budget: BudgetSettings | false }> = {
  name: 'budget',
  defaults: { budget: BUDGET },
  parsers: { budget: budgetParser },
  requires: queue,
  stage: ({ budget, store }) => (budget ? budgetStage({ budget, store }) : undefined),
  stats(origin) {
    const state = findState(origin, OriginBudget)
    const route = state?.latest
    const left = route && route.budget.capacity - state.bucket(route).spent(route.budget)
    return {
      queued: queueOf(origin)?.count('budget') ?? 0,
      tokens: left === undefined ? left : Math.max(0, Math.floor(left + 1e-6)),
    }
  },
}
