import { wrapFetch } from 'mulligan/fetch'
import { createPolicy, type PolicyOptions } from 'mulligan/http'
import { Dice } from '../chaos/dice.ts'
import { onFakeClock, sleep } from './clock.ts'
import { type HostSpec, hostOf } from './hosts.ts'

/** A crowd of calls and the host that they meet. Times are milliseconds. */
export interface Shape {
  seed?: number
  host: HostSpec
  /** Calls made at once, at the start. */
  batch?: number
  /** Calls made after those: evenly spaced, or at random with the same mean. */
  steady?: { calls: number; perSecond: number; random?: boolean }
  /** Each call begins when the one before has ended. */
  sequential?: boolean
  routes?: number
  /** How long a good answer takes, and a failure. */
  answer: number
  failure: number
  /** How those times vary: not at all, evenly by half either way, or with an exponential tail. */
  spread?: 'none' | 'even' | 'tail'
  options?: PolicyOptions
}

export interface Ending {
  route: number
  served: boolean
  took: number
}

export interface Result {
  /** In the order in which the calls began. */
  calls: Ending[]
  /** The share of calls that got a good answer. */
  served: number
  /** Requests for each call. */
  load: number
}

export type Contestant = 'mulligan' | 'plain' | 'once'
type Transport = (url: string) => Promise<Response>
type Client = (url: string, random: () => number) => Promise<Response>

export const uniform = (dice: Dice) => dice.below(2 ** 30) / 2 ** 30

/** Mulligan's default tries and waits, with `Retry-After`, and nothing else. */
function plainLoop(send: Transport, tries: number): Client {
  return async (url, random) => {
    for (let attempt = 1; ; attempt++) {
      const response = await send(url)
      const asked = Number(response.headers.get('retry-after')) * 1000
      if (response.ok || attempt === tries || asked > 60_000) return response
      const backoff = Math.min(500 * 1.5 ** (attempt - 1), 60_000) * (0.5 + random())
      await sleep(Math.ceil(Math.max(backoff, asked && asked * (1 + 0.2 * random()))))
    }
  }
}

function clientOf(contestant: Contestant, send: Transport, options: PolicyOptions = {}): Client {
  if (contestant !== 'mulligan') return plainLoop(send, contestant === 'once' ? 1 : (options.tries ?? 3))
  const fetch = wrapFetch(send as typeof globalThis.fetch, createPolicy(options))
  return (url, random) => fetch(url, { mulligan: { random } })
}

const headersByWait: Headers[] = []

/** As much of a response as the contestants look at. Real ones would take most of the run's time. */
function responseOf(status: number, retryAfter = 0): Response {
  headersByWait[retryAfter] ??= new Headers(retryAfter ? { 'retry-after': `${retryAfter}` } : {})
  return { status, ok: status === 200, headers: headersByWait[retryAfter], body: null } as Response
}

const SPREADS = {
  none: () => 1,
  even: (luck: number) => 0.5 + luck,
  tail: (luck: number) => 0.3 - 0.7 * Math.log(1 - luck),
}

/** A word with no digits, which does not look like an id. */
export const nameOf = (count: number) => `${count}`.replace(/\d/g, (digit) => 'ghijklmnop'[Number(digit)])

/** Plays a shape on a fake clock. Each call has the same luck and the same jitter for every contestant. */
export function play(shape: Shape, contestant: Contestant): Promise<Result> {
  const { seed = 1, batch = 0, steady, routes = 1, spread = 'none' } = shape
  return onFakeClock(async (now) => {
    const host = hostOf(shape.host)
    const fates: Dice[] = []
    let requests = 0
    const send: Transport = (url) => {
      const id = Number(url.slice(url.lastIndexOf('/') + 1))
      const { status, after, retryAfter } = host({
        at: now(),
        route: id % routes,
        call: id,
        luck: uniform(fates[id]),
      })
      const usual = (status === 200 ? shape.answer : shape.failure) * SPREADS[spread](uniform(fates[id]))
      const response = responseOf(status, retryAfter)
      requests++
      return new Promise((resolve) => setTimeout(resolve, Math.round(after ?? usual), response))
    }
    const client = clientOf(contestant, send, shape.options)
    const call = async (): Promise<Ending> => {
      const id = fates.push(new Dice(seed, 1, fates.length)) - 1
      const jitter = new Dice(seed, 2, id)
      const [route, began] = [id % routes, now()]
      const served = await client(`https://api.example/${nameOf(route)}/${id}`, () => uniform(jitter)).then(
        (response) => response.ok,
        (error) => (/Deadline|Timeout|CircuitOpen/.test(error.name) ? false : Promise.reject(error)),
      )
      return { route, served, took: now() - began }
    }

    const endings: Promise<Ending>[] = []
    for (let i = 0; i < batch; i++) {
      endings.push(call())
      if (shape.sequential) await endings[i]
    }
    const gaps = new Dice(seed, 3)
    for (let i = 0, due = now(); steady && i < steady.calls; i++) {
      due += (1000 / steady.perSecond) * (steady.random ? -Math.log(1 - uniform(gaps)) : 1)
      if (due - now() >= 1) await sleep(due - now())
      endings.push(call())
    }
    const calls = await Promise.all(endings)
    return { calls, served: servedShare(calls), load: requests / calls.length }
  })
}

export const servedShare = (calls: Ending[]) => calls.filter(({ served }) => served).length / calls.length

/** The share that callers get who wait no longer than `ms`. */
export const servedWithin = (calls: Ending[], ms: number) =>
  calls.filter(({ served, took }) => served && took <= ms).length / calls.length

/** The time that this share of the calls took at most. */
export const percentile = (calls: Ending[], share: number) =>
  Float64Array.from(calls, ({ took }) => took).sort()[Math.ceil(share * calls.length) - 1]
