import { findState, stateOf } from '../../pipeline/feature-state.ts'
import type { Feature } from '../../pipeline/stage.ts'
import { queue } from '../../queue/admission.ts'
import type { Gate, GatedStage } from '../../queue/gate.ts'
import { queueOf } from '../../queue/queue.ts'
import { BUDGET, type BudgetAndStore, type BudgetSettings, budgetParser } from './options.ts'
import { OriginBudget } from './origin-budget.ts'
import { SPENT } from './route-gate.ts'

function budgetStage(settings: BudgetAndStore): GatedStage {
  /** Hedged requests never queue, or overtake a retry. */
  const forHedges: Gate = {
    kind: 'budget',
    wait({ call }) {
      const state = stateOf(call.origin, OriginBudget)
      return state.waiting || state.tokens(settings) < 1 ? SPENT : 0
    },
    take({ call }) {
      const state = stateOf(call.origin, OriginBudget)
      state.earn(settings, -1)
      return { giveBack: () => state.earn(settings, 1) }
    },
  }

  return {
    gates: [
      {
        beforeHooks: 'only',
        add(attempt, gates) {
          const { failure, origin } = attempt.call
          if (attempt.kind === 'hedge') gates.push(forHedges)
          if (attempt.kind !== 'retry' || !failure) return
          const state = stateOf(origin, OriginBudget)
          // The budget spares a host that is failing. One that asks for new credentials, or serves what it can, is not.
          const { health, rateLimit } = failure.judgment ?? {}
          if (health === 'healthy' || (rateLimit && state.isServing(failure.delay))) return
          gates.push(state.gateFor(attempt, settings))
        },
      },
    ],
    observe: (report) => stateOf(report.origin, OriginBudget).observe(settings, report),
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
    return {
      queued: queueOf(origin)?.count('budget') ?? 0,
      tokens: state?.latest && Math.max(0, Math.floor(state.tokens(state.latest))),
    }
  },
}
