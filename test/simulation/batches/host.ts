import { Dice } from '../../chaos/dice.ts'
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
export function callsOf({ seed = 1, calls, answer, network, spread = 'none' }: Shape) {
  const dice = new Dice(seed, 1)
  return Array.from({ length: calls }, () => ({
    work: Math.round((answer - network) * SPREADS[spread](uniform(dice))),
    size: SPREADS.tail(uniform(dice)),
  }))
}

/** When the batch would end if each call reached the host at the first moment that it is accepted. */
export function leastTime(shape: Shape): number {
  const limit = limitOf(shape.limit)
  let [at, end] = [0, 0]
  for (const call of callsOf(shape)) {
    for (let wait = 1; wait; at += wait) wait = limit({ at, luck: 1, ...call }).wait
    end = Math.max(end, at + call.work + shape.network)
  }
  return end
}

/** The headers are worked out when the request arrives, however long its answer then takes. */
export function headersOf(shape: Shape, { wait, quota }: Decision, arrivedAt: number, answeredAt: number) {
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
export const transit = ({ network }: Shape, dice: Dice) => Math.round(network * (0.4 + 0.2 * uniform(dice)))
