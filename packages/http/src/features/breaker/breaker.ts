import { findState, stateOf } from '../../pipeline/feature-state.ts'
import type { Origin } from '../../pipeline/origin.ts'
import type { Feature } from '../../pipeline/stage.ts'
import type { StoreSettings } from '../../pipeline/store.ts'
import { queue } from '../../queue/admission.ts'
import type { GatedStage } from '../../queue/gate.ts'
import { type BreakerSettings, breakerParser } from './options.ts'
import { OriginBreaker } from './origin-breaker.ts'

function breakerStage(settings: BreakerSettings, store: StoreSettings['store']): GatedStage {
  function breakerOf(origin: Origin): OriginBreaker {
    const state = stateOf(origin, OriginBreaker)
    state.store = store
    return state
  }

  return {
    gates: [
      {
        beforeHooks: 'also',
        add({ call, kind }, gates) {
          const state = breakerOf(call.origin)
          if (kind === 'hedge' && state.circuit.state() !== 'closed') return state.refusal()
          return void gates.push(state.openGate(settings))
        },
      },
      { add: (attempt, gates) => void gates.push(breakerOf(attempt.call.origin).passGate(attempt)) },
    ],
    // A breaker that calls wait for holds back an outage by itself, once enough different calls have failed to open it.
    judge: ({ call }, judgment) =>
      settings.wait && !judgment.rateLimit && breakerOf(call.origin).seemsDown
        ? { ...judgment, isContained: true }
        : judgment,
    blockedFor: (origin) => (breakerOf(origin).circuit.blocked() ? settings.openFor : 0),
  }
}

export const breaker: Feature<{ breaker: BreakerSettings | false }> = {
  name: 'breaker',
  defaults: { breaker: false },
  parsers: { breaker: breakerParser },
  requires: queue,
  stage: (settings) => (settings.breaker ? breakerStage(settings.breaker, settings.store) : undefined),
  stats: (origin) => ({ breaker: findState(origin, OriginBreaker)?.circuit.state() ?? 'closed' }),
}
