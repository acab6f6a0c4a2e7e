import { findState, stateOf } from '../../pipeline/feature-state.ts'
import type { HttpAttempt, HttpCall, Refusal } from '../../pipeline/http-call.ts'
import type { Feature } from '../../pipeline/stage.ts'
import type { StoreSettings } from '../../pipeline/store.ts'
import { queue } from '../../queue/admission.ts'
import type { GatedStage, GateSource, Gate as QueueGate } from '../../queue/gate.ts'
import { queueOf } from '../../queue/queue.ts'
import { outOfTime } from '../../queue/refusals.ts'
import { Cooldowns } from './cooldowns.ts'
import type { Gate } from './gate.ts'
import { type CooldownSettings, cooldownParser } from './options.ts'
import type { Run } from './pace.ts'

/** A wait of exactly `retryAfter.max` is obeyed, though later answers stretch it by this much. */
const GRACE = 1000

/** When a cooldown first held a call, and the run that its latest attempt was paced in. */
class Held {
  readonly since: number
  run: Run | undefined

  constructor({ origin }: HttpCall) {
    this.since = origin.now()
  }
}

function heldTooLong({ origin, timeLimit }: HttpCall, retryIn: number): Refusal {
  const message = `The cooldown of ${origin.name} cannot let the call through within its limit of ${timeLimit} ms`
  return outOfTime('wait-too-long', timeLimit, message, retryIn)
}

function queueGatesOf(gate: Gate, refresh: () => void): [QueueGate, QueueGate] {
  /** A host that accepts nothing would hold a call for ever. It goes, and gets the server's own answer. */
  const patience = ({ call }: HttpAttempt): number =>
    Math.max(stateOf(call, Held).since, gate.acceptedAt) +
    call.settings.retryAfter.max +
    GRACE -
    call.origin.now()
  const left = ({ call }: HttpAttempt): number => Math.max(0, gate.until - call.origin.now())
  return [
    {
      kind: 'cooldown',
      leastWait: left,
      wait(attempt) {
        refresh()
        return Math.max(0, Math.min(left(attempt), patience(attempt)))
      },
    },
    {
      kind: 'cooldown',
      joined: () => void gate.waiting++,
      left: () => void gate.waiting--,
      wait(attempt) {
        const wait = gate.wait(attempt.call.origin.now())
        return left(attempt) ? Math.max(0, Math.min(wait, patience(attempt))) : wait
      },
      take(attempt) {
        if (left(attempt)) return undefined
        gate.pass(attempt.call.origin.now())
        const { run } = gate.pace
        stateOf(attempt.call, Held).run = run
        return { giveBack: () => void run.refused++ }
      },
    },
  ]
}

function cooldownStage(options: CooldownSettings, store: StoreSettings['store']): GatedStage {
  function keyOf({ request }: HttpCall): string | undefined {
    const key = options.key?.(request.view())
    return key == null ? undefined : `${key}`
  }

  const adding =
    (index: 0 | 1): GateSource['add'] =>
    ({ call, kind }, gates) => {
      const { origin } = call
      const cooldowns = stateOf(origin, Cooldowns)
      const key = keyOf(call)
      const gate = cooldowns.gateOf(key, store)
      if (kind === 'hedge' && (cooldowns.busy || gate?.waiting)) return { refused: 'wait-too-long' }
      if (!gate) return undefined
      const left = gate.until - origin.now()
      if (left > call.timeLimit - call.clock.elapsed()) return heldTooLong(call, left)
      stateOf(call, Held)
      gate.queueGates ??= queueGatesOf(gate, () => cooldowns.gateOf(key, store))
      return void gates.push(gate.queueGates[index])
    }

  return {
    gates: [{ add: adding(0), beforeHooks: 'also' }, { add: adding(1) }],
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
      const held = findState(call, Held)
      if (wait > 0) stateOf(origin, Cooldowns).start(keyOf(call), wait, store, held?.run)
      if (held) held.run = undefined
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
