// Writes with a `deadline` keep arriving faster than a limit lets them go.
import { wrapFetch } from 'mulligan/fetch'
import { Dice } from '../../chaos/dice.ts'
import { onFakeClock, sleep } from '../clock.ts'
import { between, responseOf, type Spread, timeOf, uniform } from './draws.ts'

/** Times are milliseconds. */
export interface Overload {
  seed?: number
  calls: number
  /** The option that holds the calls back, and the number that it lets be under way on average. */
  limit: 'concurrency' | 'rateLimit'
  slots: number
  answer: number
  spread?: Spread
  /** Calls made for each that the limit has room for: evenly spaced, or at random with the same mean. */
  excess: number
  random?: boolean
  deadline: number
}

/** Gives the share of the capacity that was served, and the share of the requests that were cut off in flight. */
export function playOverload(shape: Overload): Promise<{ served: number; aborted: number }> {
  const { calls, slots, answer, deadline, seed = 1 } = shape
  const gap = answer / slots / shape.excess
  return onFakeClock(async (now) => {
    const dice = new Dice(seed, 1)
    const sent: { at: number; time: number; isServed: boolean }[] = []
    const host = (_: unknown, { signal }: RequestInit = {}) =>
      new Promise<Response>((resolve, reject) => {
        const request = { at: now(), time: timeOf(shape, dice), isServed: false }
        const timer = setTimeout(() => {
          request.isServed = true
          resolve(responseOf(200))
        }, request.time)
        sent.push(request)
        signal?.addEventListener('abort', () => {
          clearTimeout(timer)
          reject(signal.reason)
        })
      })
    // Over a long interval, since a window also counts the time that requests may take to arrive.
    const rate = { limit: 10_000 * slots, interval: 10_000 * answer, burst: slots }
    const limit = shape.limit === 'concurrency' ? slots : rate
    const send = wrapFetch(host, { deadline, [shape.limit]: limit })
    const endings: Promise<unknown>[] = []
    for (let i = 0, due = 0; i < calls; i++) {
      due += gap * (shape.random ? -Math.log(1 - uniform(dice)) : 1)
      if (due - now() >= 1) await sleep(due - now())
      endings.push(send('https://api.example/orders', { method: 'POST' }).catch(() => {}))
    }
    // The first half is left out, in which the queue grows to its full length.
    const [from, to] = [now() / 2, now()]
    await Promise.all(endings)
    const steady = sent.filter(({ at }) => at >= from && at < to)
    const served = steady.filter(({ isServed }) => isServed).length
    return { served: served / (((to - from) * slots) / answer), aborted: 1 - served / steady.length }
  })
}

export function drawOverload(seed: number, mostCalls = 20_000): Overload {
  const dice = new Dice(seed, 0)
  const [slots, answer] = [between(dice, 1, 100), between(dice, 10, 30_000)]
  const [excess, answers] = [between(dice, 110, 400) / 100, between(dice, 4, 30)]
  // Long enough for the queue to fill, and for 1,000 answers after that.
  const calls = Math.round(2 * excess * Math.max(1000, (slots * answers * excess) / (excess - 1)))
  return {
    seed,
    calls: Math.min(calls, mostCalls),
    limit: dice.pick({ concurrency: 2, rateLimit: 1 }),
    slots,
    answer,
    spread: dice.pick({ none: 1, even: 1, tail: 1 }),
    excess,
    random: dice.chance(0.5),
    deadline: answers * answer,
  }
}

export async function checkOverload(shape: Overload) {
  const result = await playOverload(shape)
  return { bounds: { 'at least 90% of the capacity served': result.served >= 0.9 }, results: { result } }
}
