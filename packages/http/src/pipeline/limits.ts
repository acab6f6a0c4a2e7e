// The stage that the features which declare limits share. A request holds one allowance while it waits for the next, so
// they are taken in one order, the narrowest first: a key that is used up then keeps nothing from the other keys.
import { DeadlineError } from '@mulligan/core'
import { shared } from '@mulligan/core/internal'
import { Allowances, type Limit, Limits } from './allowance.ts'
import { findState, stateOf } from './feature-state.ts'
import type { HttpAttempt, HttpCall, Refusal } from './http-call.ts'
import type { Origin } from './origin.ts'
import { Queue } from './queue.ts'
import type { Stage } from './stage.ts'
import { Turn } from './turn.ts'
import { lastMoment, MAX_WAITING, type WaitEnd, waitIn } from './wait.ts'

/** A copy does not queue, but it may wait this many milliseconds for a store's answer. */
const COPY_PATIENCE = 50

class OriginLimits {
  readonly byName = new Map<string, Allowances>()
  /** By option. */
  readonly waiting: Record<string, number> = {}
  /** Set by each update, after which it replaces the settings that calls began with. */
  settingsFor: ((url: string) => { off?: boolean }) | undefined
  /** The last `Order` before that update. */
  updatedAfter = 0

  get busy(): boolean {
    return [...this.byName.values()].some(({ busy }) => busy)
  }

  /** A limit that is new among `all` takes over from one of its kind that an update has removed. */
  allowances({ name }: Limit, all: Limit[]): Allowances {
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

let calls = 0

/** A call's place in every queue, which its retries keep. */
class Order {
  readonly value = ++calls
}

const declaredIn = (settings: object): Limits[] =>
  Object.values(settings).filter((value) => value instanceof Limits)

/** Of two patterns that fit one URL, the longer is as a rule the narrower. */
const narrowness = ({ key, path, option }: Limit): number => (key ? 1e6 : 0) + path.length - option.length

const limitsIn = (settings: object): Limit[] =>
  declaredIn(settings)
    .flatMap(({ list }) => list)
    .sort((a, b) => narrowness(b) - narrowness(a))

interface Need {
  readonly limit: Limit
  readonly key: string
  readonly cost: number
}

function needOf(limit: Limit, { request }: HttpCall): Need {
  const cost = limit.cost ? limit.cost(request.view()) : 1
  if (!(typeof cost === 'number' && cost >= 0 && cost <= limit.size))
    throw new RangeError(
      `${limit.path}: a cost of ${cost} can never fit; use a number from 0 to ${limit.size}`,
    )
  return { limit, key: `${limit.key?.(request.view()) ?? ''}`, cost }
}

function expiryOf(attempt: HttpAttempt): number {
  const { origin, settings } = attempt.call
  if (attempt.kind === 'copy') return origin.now() + (settings.store ? COPY_PATIENCE : 0)
  // The deadline stops the call by itself.
  return settings.maxElapsed === undefined ? Infinity : lastMoment(attempt)
}

function refusalOf(end: Exclude<WaitEnd, 'ready'>, { origin, timeLimit }: HttpCall, limit: Limit): Refusal {
  if (typeof end === 'object') return end
  const notSent = `The request was not sent: under the ${limit.option} of ${origin.name},`
  if (end === 'full')
    return {
      refused: 'wait-too-long',
      why: 'too many calls wait for the host',
      error: () => new RangeError(`${notSent} ${MAX_WAITING} calls already wait`),
    }
  const message = `${notSent} its turn did not come within ${timeLimit} ms`
  return { refused: 'elapsed', error: () => Object.assign(new DeadlineError(timeLimit), { message }) }
}

async function takeTurn(attempt: HttpAttempt, declared: Limit[], turn: Turn): Promise<Turn | Refusal> {
  const { call, kind } = attempt
  const { origin } = call
  const state = stateOf(origin, OriginLimits)
  const { settingsFor, waiting } = state
  const { value } = stateOf(call, Order)
  const order = kind === 'copy' ? Infinity : value
  const latest = settingsFor?.(call.request.url())
  // An update that turns a host off lets its calls go. A later one gets here only by options of its own.
  const limits = latest?.off && value <= state.updatedAfter ? [] : latest ? limitsIn(latest) : declared
  for (const { limit, key, cost } of limits.map((limit) => needOf(limit, call))) {
    const allowance = state.allowances(limit, limits).of(limit, origin, key)
    const meter = allowance.meter(call)
    const take = (): number => {
      if (state.settingsFor !== settingsFor) return 0
      const wait = meter.wait(cost, call)
      if (wait) return wait
      meter.take(cost)
      turn.holding.push({ allowance, meter, cost })
      return 0
    }
    if (!allowance.queue?.length && !take()) continue

    allowance.queue ??= new Queue(origin)
    const { option } = limit
    const since = call.clock.elapsed()
    const left = waitIn(allowance.queue, attempt, { take, expires: expiryOf(attempt), order })
    waiting[option] = (waiting[option] ?? 0) + 1
    if (shared.listeners.length && kind !== 'copy')
      call.tell({
        type: 'wait',
        limit: option,
        attempt: call.attempts + 1,
        why: `waiting for a turn under ${limit.path}`,
      })
    const end = await left.finally(() => (waiting[option] as number)--)
    call.excused += call.clock.elapsed() - since
    if (end === 'ready' && state.settingsFor === settingsFor) continue
    turn.giveBack()
    return end === 'ready' ? takeTurn(attempt, declared, turn) : refusalOf(end, call, limit)
  }
  const { onSend } = attempt
  attempt.onSend = () => {
    onSend?.()
    turn.sent()
  }
  return turn
}

/** The stage for all the limits in `settings`. It is given to the first option that has any, so that it stands once. */
export function limitsStage(settings: object, own: Limits | false | undefined): Stage<Turn> | undefined {
  if (!own || own !== declaredIn(settings)[0]) return undefined
  const limits = limitsIn(settings)
  return {
    admit(attempt) {
      const turn = new Turn()
      return takeTurn(attempt, limits, turn).catch((error) => {
        turn.giveBack()
        throw error
      })
    },
    observe: (origin, report, turn) => turn?.finish(report, origin.now()),
  }
}

/** Has the calls that wait take their turns anew, once the origin is woken. */
export function updateLimits(origin: Origin, settingsFor: (url: string) => object): void {
  const state = findState(origin, OriginLimits)
  if (!state) return
  state.settingsFor = settingsFor
  state.updatedAfter = calls
  // A limit that moves from the top of the policy to the whole host keeps its counts.
  const { byName } = state
  for (const { name, option } of limitsIn(settingsFor(`${origin.name}/`))) {
    const atTop = name.slice(name.lastIndexOf(option))
    const moved = byName.get(atTop)
    if (!moved || byName.has(name)) continue
    byName.delete(atTop)
    byName.set(name, moved)
  }
}

export const waitingFor = (origin: Origin, option: Limit['option']): number =>
  findState(origin, OriginLimits)?.waiting[option] ?? 0
