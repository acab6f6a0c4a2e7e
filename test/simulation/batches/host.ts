import { Dice } from '../../chaos/dice.ts'
import { sleep } from '../clock.ts'
import { type Decision, limitOf } from './limits.ts'
import { type Shape, uniform } from './shapes.ts'

/** The host's wall clock. Its fraction keeps the seconds from lining up with the start of the batch. */
const EPOCH = Date.UTC(2026, 0, 5) + 370
const seconds = (ms: number) => Math.ceil(ms / 1000)

const SPREADS = {
  none: () => 1,
  even: (luck: number) => 0.5 + luck,
  tail: (luck: number) => 0.3 - 0.7 * Math.log(1 - luck),
}

/** The work and the size of each call, which are the same on each of its attempts. */
export function callsOf({ seed = 1, calls, answer, network, spread = 'none', cache }: Shape) {
  const dice = new Dice(seed, 1)
  return Array.from({ length: calls }, () => ({
    work: Math.round((answer - network) * SPREADS[spread](uniform(dice))),
    size: SPREADS.tail(uniform(dice)),
    isCached: !!cache && dice.chance(cache.share),
  }))
}

/** When the batch would end if each call reached the host at the first moment that it is accepted. */
export function leastTime(shape: Shape): number {
  const limit = limitOf(shape.limit)
  let [at, end] = [0, 0]
  for (const call of callsOf(shape).filter(({ isCached }) => !isCached)) {
    for (let wait = 1; wait; at += wait) wait = limit({ at, luck: 1, ...call }).wait
    end = Math.max(end, at + call.work + shape.network)
  }
  return end
}

/** The headers are worked out when the request arrives, however long its answer then takes. */
function headersOf(shape: Shape, { wait, quota }: Decision, arrivedAt: number, answeredAt: number) {
  const headers: Record<string, string> = {}
  if (wait && shape.retryAfter) headers['retry-after'] = `${shape.retryAfter === 'true' ? seconds(wait) : 1}`
  if (!quota || !shape.headers) return headers
  const { limit, remaining, reset } = quota
  const resetAt = seconds(EPOCH + arrivedAt + reset)
  const unit = shape.limit.kind === 'tokens' ? 'tokens' : 'requests'
  const write = (pattern: string, reset: string | number) => {
    for (const [field, value] of Object.entries({ limit, remaining, reset }))
      headers[pattern.replace('*', field)] = `${value}`
  }
  headers.date = new Date(EPOCH + answeredAt).toUTCString()
  if (shape.headers === 'GitHub') write('x-ratelimit-*', resetAt)
  if (shape.headers === 'NestJS' && !wait) write('x-ratelimit-*', seconds(quota.period - arrivedAt))
  if (shape.headers === 'express') write('ratelimit-*', seconds(reset))
  if (shape.headers === 'OpenAI') write(`x-ratelimit-*-${unit}`, `${Math.ceil(reset)}ms`)
  if (shape.headers === 'Anthropic') write(`anthropic-ratelimit-${unit}-*`, new Date(resetAt * 1000).toJSON())
  if (shape.headers === 'IETF' && 'window' in shape.limit) {
    headers['ratelimit-policy'] = `"default";q=${limit};w=${shape.limit.window / 1000}`
    headers.ratelimit = `"default";r=${remaining};t=${seconds(reset)}`
  }
  return headers
}

/** One way through the network: half of the round trip, give or take a fifth. */
const transit = ({ network }: Shape, dice: Dice) => Math.round(network * (0.4 + 0.2 * uniform(dice)))

/** Answers the calls of one batch, by their numbers, and counts what it refuses. */
export function hostOf(shape: Shape, now: () => number) {
  const [limit, calls, dice] = [limitOf(shape.limit), callsOf(shape), new Dice(shape.seed ?? 1, 2)]
  const stored: { at: number; headers: Record<string, string> }[] = []
  async function answer(id: number) {
    const call = calls[id]
    await sleep(transit(shape, dice))
    const at = now()
    if (call.isCached && stored.length) {
      const old = stored[dice.below(stored.length)]
      await sleep(transit(shape, dice))
      const age = shape.cache?.hasAge && { age: `${Math.floor((at - old.at) / 1000)}` }
      return { ok: true, headers: { ...old.headers, ...age } }
    }
    const decision = limit({ at, luck: uniform(dice), ...call })
    const ok = !decision.wait
    const work = ok ? call.work : 0
    const headers = headersOf(shape, decision, at, at + work)
    if (!ok) host.refusals++
    await sleep(work + transit(shape, dice))
    if (ok && shape.cache) stored.push({ at, headers })
    return { ok, headers }
  }
  const host = { answer, refusals: 0 }
  return host
}
