// What `rateLimit` and `concurrency` have in common: finding a request's allowances, and keeping them through an update.
import { findState, stateOf } from '../pipeline/feature-state.ts'
import type { HttpAttempt } from '../pipeline/http-call.ts'
import type { Origin } from '../pipeline/origin.ts'
import { type Allowance, Allowances, type Limit, type Limits } from './allowance.ts'
import type { GatedStage } from './gate.ts'

class OriginLimits {
  readonly byName: Map<string, Allowances> = new Map()

  get busy(): boolean {
    return [...this.byName.values()].some(({ busy }) => busy)
  }

  reset(): void {
    for (const allowances of this.byName.values()) allowances.reset()
  }

  /** A limit that is new among `all` takes over from one of its kind that an update has removed. */
  allowances({ name }: Limit, all: readonly Limit[]): Allowances {
    const { byName } = this
    let allowances = byName.get(name)
    if (!allowances) {
      const kind = name.replace(/[^:]*$/, '')
      const removed =
        [...byName.keys()].find((old) => old.startsWith(kind) && all.every((limit) => limit.name !== old)) ??
        ''
      allowances = byName.get(removed) ?? new Allowances()
      byName.delete(removed)
      byName.set(name, allowances)
    }
    return allowances
  }
}

/** What a call's request weighs under the limits that have a `cost`. */
class Costs {
  readonly byLimit: Map<string, number> = new Map()
}

export const costOf = ({ call }: HttpAttempt, { limit }: Allowance): number =>
  limit.cost ? (stateOf(call, Costs).byLimit.get(limit.name) ?? 1) : 1

function allowanceOf({ call }: HttpAttempt, limit: Limit, all: readonly Limit[]): Allowance {
  const { origin, request } = call
  if (limit.cost) {
    const cost = limit.cost(request.view())
    if (!(typeof cost === 'number' && cost >= 0 && cost <= limit.size))
      throw new RangeError(
        `${limit.path}: a cost of ${cost} can never fit; use a number from 0 to ${limit.size}`,
      )
    stateOf(call, Costs).byLimit.set(limit.name, cost)
  }
  const key = limit.key ? `${limit.key(request.view()) ?? ''}` : ''
  return stateOf(origin, OriginLimits).allowances(limit, all).of(limit, origin, key)
}

export function limitsStage({ list }: Limits): GatedStage {
  const isKeyed = list.some(({ key }) => key)
  return {
    gates: [
      {
        followsUpdates: true,
        add(attempt, gates) {
          for (const limit of list) allowanceOf(attempt, limit, list).addGates(attempt, gates)
        },
      },
    ],
    // A 429 under a key concerns that key.
    judge: (_, judgment) => (isKeyed && judgment.rateLimit ? { ...judgment, isContained: true } : judgment),
  }
}

/** A limit that an update moves from the top of the policy to the whole host keeps its counts. */
export function keepCounts(origin: Origin, limits: Limits | false | undefined): void {
  const byName = findState(origin, OriginLimits)?.byName
  if (!byName || !limits) return
  for (const { name, option } of limits.list) {
    const atTop = name.slice(name.lastIndexOf(option))
    const moved = byName.get(atTop)
    if (!moved || byName.has(name)) continue
    byName.delete(atTop)
    byName.set(name, moved)
  }
}
