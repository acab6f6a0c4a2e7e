import { Dice } from '../../chaos/dice.ts'
import type { LimitSpec } from './limits.ts'

/** A batch and the host that it meets. Times are milliseconds. */
export interface Shape {
  seed?: number
  calls: number
  /** The time between the starts of two calls, if they are not made at once. */
  spacing?: number
  limit: LimitSpec
  /** The mean time of a good answer. */
  answer: number
  /** The mean time that the network takes, there and back, which is all that a refusal takes. */
  network: number
  /** How the host's work varies: not at all, evenly by half either way, or with an exponential tail. */
  spread?: 'none' | 'even' | 'tail'
  /** `Retry-After` is the true wait rounded up to seconds, or always a second. */
  retryAfter?: 'true' | 'second' | undefined
  /** Whose quota headers the host sends. */
  headers?: 'GitHub' | 'IETF' | 'express' | 'NestJS' | 'OpenAI' | 'Anthropic' | undefined
  /** The share of calls that a cache answers, with the headers of an earlier answer. Not every cache adds `Age`. */
  cache?: { share: number; hasAge: boolean } | undefined
}

/** What tells apart the batches that meet limits of their own on one origin. */
export const SPLITS = ['credential', 'key', 'named route', 'unnamed route'] as const
export type Split = (typeof SPLITS)[number]

export const uniform = (dice: Dice) => dice.below(2 ** 30) / 2 ** 30

/** The shape with this number. It is the same on every run. */
export function draw(seed: number): Shape {
  const dice = new Dice(seed, 22)
  /** Each order of magnitude is as likely as the next. */
  const scale = (low: number, high: number) => Math.round(low * (high / low) ** uniform(dice))
  const kind = dice.pick({ bucket: 5, fixed: 5, sliding: 4, 'at-once': 3, tokens: 3 })
  const calls = scale(100, 20_000)
  const answer = scale(10, 30_000)
  const perSecond = scale(2, 500)
  const window = 1000 * Number(dice.pick({ 1: 4, 5: 1, 10: 2, 30: 1, 60: 2 }))
  const limits: Record<typeof kind, () => LimitSpec> = {
    // The clock has whole milliseconds, so a bucket must hold what a few of them bring.
    bucket: () => ({ kind: 'bucket', perSecond, burst: scale(Math.ceil(perSecond / 100), perSecond * 10) }),
    fixed: () => ({ kind: 'fixed', perSecond, window, phase: dice.below(100) / 100 }),
    sliding: () => ({ kind: 'sliding', perSecond, window }),
    'at-once': () => ({ kind: 'at-once', most: scale(2, 200) }),
    tokens: () => ({ kind: 'tokens', perSecond: scale(2, 100), cost: scale(100, 5000) }),
  }
  const shape: Shape = {
    seed,
    calls,
    limit: limits[kind](),
    answer,
    network: scale(2, Math.min(200, answer / 2)),
    spread: dice.pick({ none: 1, even: 1, tail: 1 }),
    retryAfter: dice.chance(0.5) ? dice.pick({ true: 3, second: 1 }) : undefined,
  }
  if (kind === 'at-once' || dice.chance(0.65)) return shape
  const styles = {
    bucket: () => dice.pick({ OpenAI: 2, express: 1 }),
    // Anthropic's resets are whole seconds, and its buckets hold a minute's worth.
    tokens: () => dice.pick({ OpenAI: 1, Anthropic: 1 }),
    window: () => dice.pick({ GitHub: 1, IETF: 1, express: 1 }),
  }
  const headers = styles[kind === 'fixed' || kind === 'sliding' ? 'window' : kind]()
  const cache = dice.chance(0.25) ? { share: scale(2, 50) / 100, hasAge: dice.chance(0.5) } : undefined
  return { ...shape, cache, headers: kind === 'sliding' && dice.chance(0.25) ? 'NestJS' : headers }
}

/** Three batches for one origin. Only quota headers can show that routes have limits of their own. */
export function drawNeighbours(seed: number): { split: Split; shapes: Shape[] } {
  const split = SPLITS[seed % SPLITS.length]
  const shapes: Shape[] = []
  for (let next = 1000 * seed; shapes.length < 3; next++) {
    const shape = draw(next)
    const fits = !split.endsWith('route') || shape.headers === 'GitHub'
    if (fits && shape.calls <= 2000) shapes.push(shape)
  }
  return { split, shapes }
}
