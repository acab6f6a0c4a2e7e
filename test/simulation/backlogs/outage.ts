// A batch under `concurrency` meets an outage. A pool of plain loops of the same size meets the same one.
import { wrapFetch } from 'mulligan/fetch'
import type { PolicyOptions } from 'mulligan/http'
import { Dice } from '../../chaos/dice.ts'
import { onFakeClock, sleep } from '../clock.ts'
import { between, responseOf, type Spread, timeOf, uniform } from './draws.ts'

/** Times are milliseconds. */
export interface Outage {
  seed?: number
  calls: number
  concurrency: number
  answer: number
  spread?: Spread
  /**
   * `closed`: connections are refused, and those that were open are reset. `quick` and `slow`: a 503, at once or in the
   * time of an answer. `silent`: no answer within the callers' timeout.
   */
  kind: 'closed' | 'quick' | 'slow' | 'silent'
  from: number
  lasts: number
  /** The share of requests that fail meanwhile. */
  share?: number
  /** It begins again this often, three times in all. */
  every?: number
}

export interface Result {
  served: number
  /** Requests for each call. */
  load: number
  took: number
}

const TRIES = 3
const FAILURE = 5
const timeoutOf = ({ answer }: Outage) => 1000 + 10 * answer

const failure = (code: string) =>
  new TypeError('fetch failed', { cause: Object.assign(new Error(code), { code, syscall: 'connect' }) })

function hostOf(shape: Outage, now: () => number) {
  const { kind, from, lasts, every, share = 1, seed = 1 } = shape
  const starts = every ? [from, from + every, from + 2 * every] : [from]
  const fates = Array.from({ length: shape.calls }, (_, id) => new Dice(seed, 1, id))
  const host = {
    requests: 0,
    fetch(url: string, init?: RequestInit) {
      const dice = fates[Number(url.slice(url.lastIndexOf('/') + 1))]
      const [at, time, isUnlucky] = [now(), timeOf(shape, dice), dice.chance(share)]
      const isDown = isUnlucky && starts.some((start) => at >= start && at < start + lasts)
      const cut = isUnlucky && kind === 'closed' && starts.find((start) => start > at && start < at + time)
      host.requests++
      return new Promise<Response>((resolve, reject) => {
        if (cut) setTimeout(reject, cut - at, failure('ECONNRESET'))
        else if (!isDown) setTimeout(resolve, time, responseOf(200))
        else if (kind === 'closed') setTimeout(reject, FAILURE, failure('ECONNREFUSED'))
        else if (kind !== 'silent') setTimeout(resolve, kind === 'slow' ? time : FAILURE, responseOf(503))
        else if (init?.signal) init.signal.onabort = () => reject(init.signal?.reason)
        else setTimeout(reject, timeoutOf(shape), new Error('timed out'))
      })
    },
  }
  return host
}

type Call = (url: string, random: () => number) => Promise<boolean>

/** Mulligan's default tries and waits, with each call in one of `size` workers from its first attempt to its last. */
function plainPool(send: (url: string) => Promise<Response>, size: number): Call {
  const waiting: (() => void)[] = []
  let [free, next] = [size, 0]
  return async (url, random) => {
    if (free-- <= 0) await new Promise<void>((begin) => waiting.push(begin))
    try {
      for (let attempt = 1; ; attempt++) {
        const ok = await send(url).then(isOk, () => false)
        if (ok || attempt === TRIES) return ok
        await sleep(Math.ceil(500 * 1.5 ** (attempt - 1) * (0.5 + random())))
      }
    } finally {
      if (++free <= 0) waiting[next++]()
    }
  }
}

const isOk = ({ ok }: Response) => ok

/** Makes all the calls at once, on a fake clock: under these options and the shape's `concurrency`, or in a plain pool. */
export function playOutage(shape: Outage, options: PolicyOptions | 'pool'): Promise<Result> {
  const { concurrency, calls, seed = 1 } = shape
  return onFakeClock(async (now) => {
    const host = hostOf(shape, now)
    const jitter = new Dice(seed, 2)
    const random = () => uniform(jitter)
    const timeout = shape.kind === 'silent' ? timeoutOf(shape) : undefined
    const retrying =
      options !== 'pool' &&
      wrapFetch(host.fetch as typeof fetch, { concurrency, timeout, random, ...options })
    const call: Call = retrying
      ? (url) => retrying(url).then(isOk, () => false)
      : plainPool(host.fetch, concurrency)
    const served = await Promise.all(
      Array.from({ length: calls }, (_, id) => call(`https://api.example/items/${id}`, random)),
    )
    return { served: served.filter(Boolean).length / calls, load: host.requests / calls, took: now() }
  })
}

export function drawOutage(seed: number, mostCalls = 20_000): Outage {
  const dice = new Dice(seed, 0)
  const calls = between(dice, 100, mostCalls)
  const concurrency = between(dice, 1, Math.min(200, calls / 2))
  const answer = between(dice, 10, 30_000)
  const lasts = between(dice, 200, 300_000)
  return {
    seed,
    calls,
    concurrency,
    answer,
    spread: dice.pick({ none: 1, even: 1, tail: 1 }),
    kind: dice.pick({ closed: 3, quick: 3, slow: 2, silent: 1 }),
    from: dice.chance(0.15) ? 0 : Math.round((0.9 * uniform(dice) * calls * answer) / concurrency),
    lasts,
    ...(dice.chance(0.2) && { share: between(dice, 30, 95) / 100 }),
    ...(dice.chance(0.15) && { every: lasts + between(dice, 200, 60_000) }),
  }
}

export const WAITING: PolicyOptions = { breaker: { wait: '10m' } }

/** Plays a shape, and names the bounds that it misses. Those of the breaker are for a host that is wholly down. */
export async function checkOutage(shape: Outage) {
  const pool = await playOutage(shape, 'pool')
  const limited = await playOutage(shape, {})
  const waiting = await playOutage(shape, WAITING)
  const bounds = {
    'within 2 points of the pool': limited.served >= pool.served - 0.02 - 1e-9,
    'with breaker.wait, within 2 points of the pool': waiting.served >= pool.served - 0.02 - 1e-9,
    ...(!shape.share && { 'with breaker.wait, at least 99.5% served': waiting.served >= 0.995 }),
    ...(!shape.share &&
      shape.calls >= 1000 && { 'with breaker.wait, at most 1.1x load': waiting.load <= 1.1 }),
  }
  return { bounds, results: { pool, limited, waiting } }
}
