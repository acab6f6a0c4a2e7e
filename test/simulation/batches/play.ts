import { wrapFetch } from 'mulligan/fetch'
import type { PolicyOptions } from 'mulligan/http'
import { Dice } from '../../chaos/dice.ts'
import { onFakeClock, sleep } from '../clock.ts'
import { callsOf, headersOf, leastTime, transit } from './host.ts'
import { limitOf } from './limits.ts'
import { type Shape, uniform } from './shapes.ts'

export interface Result {
  /** The share of calls that got a good answer. */
  served: number
  /** 429s for each call. */
  refused: number
  /** Milliseconds until the last call ended, and the least that the limit allows. */
  took: number
  least: number
}

const NO_HEADERS = new Headers()

/** As much of a response as is looked at. Real ones would take most of the run's time. */
function responseOf(ok: boolean, fields: Record<string, string>): Response {
  const headers = Object.keys(fields).length ? new Headers(fields) : NO_HEADERS
  return { status: ok ? 200 : 429, ok, headers, body: null } as Response
}

/** Makes all the calls of a shape at once, on a fake clock. */
export function play(shape: Shape, options: PolicyOptions = { rateLimit: 'auto' }): Promise<Result> {
  return onFakeClock(async (now) => {
    const [limit, calls, dice] = [limitOf(shape.limit), callsOf(shape), new Dice(shape.seed ?? 1, 2)]
    let refusals = 0
    async function host(url: string) {
      const call = calls[Number(url.slice(url.lastIndexOf('/') + 1))]
      await sleep(transit(shape, dice))
      const at = now()
      const decision = limit({ at, luck: uniform(dice), ...call })
      if (decision.wait) refusals++
      const work = decision.wait ? 0 : call.work
      await sleep(work + transit(shape, dice))
      return responseOf(!decision.wait, headersOf(shape, decision, at, at + work))
    }
    const fetch = wrapFetch(host as typeof globalThis.fetch, { random: () => uniform(dice), ...options })
    const responses = await Promise.all(calls.map((_, id) => fetch(`https://api.example/items/${id}`)))
    return {
      served: responses.filter(({ ok }) => ok).length / calls.length,
      refused: refusals / calls.length,
      took: now(),
      least: leastTime(shape),
    }
  })
}

/** Milliseconds that a gentle start may take. A host with no limit gets its first 1,000 calls within them. */
export const START = 6000

export const BOUNDS = {
  'at least 99% served': ({ served }: Result) => served >= 0.99,
  'at most 20 429s for 100 calls, or 1 with quota headers': ({ refused }: Result, { headers }: Shape) =>
    refused <= (headers ? 0.01 : 0.2),
  'at most 1.35x the least time, plus 6 s for the start': ({ took, least }: Result) =>
    took <= 1.35 * least + START,
}

export const missesOf = (shape: Shape, result: Result) =>
  Object.entries(BOUNDS).flatMap(([name, holds]) => (holds(result, shape) ? [] : name))
