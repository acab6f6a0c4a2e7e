import { wrapFetch } from 'mulligan/fetch'
import type { PolicyOptions } from 'mulligan/http'
import { Dice } from '../../chaos/dice.ts'
import { onFakeClock, sleep } from '../clock.ts'
import { hostOf, leastTime } from './host.ts'
import { type Shape, type Split, uniform } from './shapes.ts'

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

function pastDeadline(error: Error) {
  if (error.name !== 'DeadlineError') throw error
  return { ok: false }
}

const NAMES = ['issues', 'search', 'graphql']

/** Makes the calls of up to three batches to one origin, on a fake clock. */
export function playTogether(shapes: Shape[], split?: Split, options?: PolicyOptions): Promise<Result[]> {
  return onFakeClock(async (now) => {
    const hosts = shapes.map((shape) => hostOf(shape, now))
    async function origin(url: string) {
      const [batch, id] = url.split('/').slice(-2).map(Number)
      const { ok, headers } = await hosts[batch].answer(id)
      return responseOf(
        ok,
        split === 'named route' ? { ...headers, 'x-ratelimit-resource': NAMES[batch] } : headers,
      )
    }
    const dice = new Dice(shapes[0].seed ?? 1, 3)
    const fetch = wrapFetch(origin as typeof globalThis.fetch, {
      rateLimit: split === 'key' ? { limit: 'auto', key: 'x-model' } : 'auto',
      random: () => uniform(dice),
      ...options,
    })
    const run = async (shape: Shape, batch: number): Promise<Result> => {
      const header = { credential: 'authorization', key: 'x-model' }[split as string]
      const init = header && { headers: { [header]: NAMES[batch] } }
      const url = `https://api.example/${split?.endsWith('route') ? NAMES[batch] : 'items'}/${batch}`
      const call = async (_: unknown, id: number) => {
        if (shape.spacing) await sleep(id * shape.spacing)
        return fetch(`${url}/${id}`, init).catch(pastDeadline)
      }
      const responses = await Promise.all(Array.from({ length: shape.calls }, call))
      return {
        served: responses.filter(({ ok }) => ok).length / shape.calls,
        refused: hosts[batch].refusals / shape.calls,
        took: now(),
        least: leastTime(shape),
      }
    }
    return Promise.all(shapes.map(run))
  })
}

export const play = async (shape: Shape, options?: PolicyOptions): Promise<Result> =>
  (await playTogether([shape], undefined, options))[0]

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
