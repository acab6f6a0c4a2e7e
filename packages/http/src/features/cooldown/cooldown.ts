import { findState, stateOf } from '../../pipeline/feature-state.ts'
import type { HttpCall, Refusal } from '../../pipeline/http-call.ts'
import type { Feature } from '../../pipeline/stage.ts'
import type { StoreSettings } from '../../pipeline/store.ts'
import { queue } from '../../queue/admission.ts'
import type { GatedStage, GateSource } from '../../queue/gate.ts'
import { queueOf } from '../../queue/queue.ts'
import { outOfTime } from '../../queue/refusals.ts'
import { Cooldowns } from './cooldowns.ts'
import { type CooldownSettings, cooldownParser } from './options.ts'

function heldTooLong({ origin, timeLimit }: HttpCall, retryIn: number): Refusal {
  const message = `The cooldown of ${origin.name} cannot let the call through within its limit of ${timeLimit} ms`
  return outOfTime('wait-too-long', timeLimit, message, retryIn)
}

function cooldownStage(options: CooldownSettings, store: StoreSettings['store']): GatedStage {
  function keyOf({ request }: HttpCall): string | undefined {
    const key = options.key?.(request.view())
    return key == null ? undefined : `${key}`
  }

  const adding =
    (part: 'pause' | 'pace'): GateSource['add'] =>
    (attempt, gates) => {
      const { call, kind } = attempt
      const { origin } = call
      const cooldowns = stateOf(origin, Cooldowns)
      const key = keyOf(call)
      if (options.key) cooldowns.keys.set(attempt, key)
      const gate = cooldowns.gateOf(key, store)
      if (kind === 'hedge' && (cooldowns.busy || gate?.waiting)) return { refused: 'wait-too-long' }
      if (!gate) return undefined
      const left = gate.until - origin.now()
      if (left > call.timeLimit - call.clock.elapsed()) return heldTooLong(call, left)
      return part === 'pace' ? gate.addPace(attempt, gates) : void gates.push(gate.pause)
    }

  return {
    gates: [{ add: adding('pause'), beforeHooks: 'also' }, { add: adding('pace') }],
    blockedFor: (origin) =>
      Math.max(0, (stateOf(origin, Cooldowns).gateOf(undefined, store)?.until ?? 0) - origin.now()),
    judge(_, judgment) {
      const isWaitedOut = judgment.serverWait && judgment.serverWait === judgment.asked?.[0]
      return judgment.rateLimit && (options.key || isWaitedOut)
        ? { ...judgment, isContained: true }
        : judgment
    },
    observe({ attempt: { call }, origin, judgment }) {
      const [wait = 0] = judgment?.asked ?? []
      if (wait > 0) stateOf(origin, Cooldowns).start(keyOf(call), wait, store)
    },
  }
}

export const cooldown: Feature<{ cooldown: CooldownSettings | false }> = {
  name: 'cooldown',
  defaults: { cooldown: false },
  parsers: { cooldown: cooldownParser },
  requires: queue,
  stage: ({ cooldown, store }) => (cooldown ? cooldownStage(cooldown, store) : undefined),
  stats(origin) {
    const cooldowns = findState(origin, Cooldowns)
    cooldowns?.gateOf(undefined, cooldowns.store)
    return { held: queueOf(origin)?.count('cooldown') ?? 0, cooldown: Math.ceil(cooldowns?.left ?? 0) }
  },
}
