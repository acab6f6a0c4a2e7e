import { describe, expect, it } from 'vitest'
import { missesOf, play, playTogether, START } from './play.ts'
import { draw, type Shape, SPLITS } from './shapes.ts'

const QUICK = { calls: 1000, answer: 50, network: 20 }

// The first shapes, less those that take long.
const drawn = Array.from({ length: 60 }, (_, index) => draw(1 + index)).filter(({ calls }) => calls <= 1500)

it('keeps its bounds on nine in ten drawn shapes, and serves 99% of each', async () => {
  const missed: Shape[] = []
  for (const shape of drawn) {
    const result = await play(shape)
    expect(result.served, JSON.stringify(shape)).toBeGreaterThanOrEqual(0.99)
    if (missesOf(shape, result).length) missed.push(shape)
  }
  expect(missed.length, JSON.stringify(missed)).toBeLessThanOrEqual(drawn.length / 10)
}, 120_000)

describe("'auto' finishes a batch within its bounds", () => {
  it.each<[string, Partial<Shape>]>([
    ['at 20 a second', { limit: { kind: 'fixed', perSecond: 20, window: 1000, phase: 0.5 } }],
    [
      'at 20 a second, with Retry-After',
      { limit: { kind: 'sliding', perSecond: 20, window: 1000 }, retryAfter: 'true' },
    ],
    ['at 2 a second', { calls: 200, limit: { kind: 'bucket', perSecond: 2, burst: 1 } }],
    ['at 8 at once, for 2 s each', { limit: { kind: 'at-once', most: 8 }, answer: 2000 }],
    [
      'at 4 at once, for 20 s each',
      { calls: 300, limit: { kind: 'at-once', most: 4 }, answer: 20_000, spread: 'tail' },
    ],
    ['when answers take 30 s', { limit: { kind: 'bucket', perSecond: 20, burst: 5 }, answer: 30_000 }],
    ['when a large burst hides a low rate', { limit: { kind: 'bucket', perSecond: 3, burst: 500 } }],
    ['in windows of a minute', { limit: { kind: 'sliding', perSecond: 3, window: 60_000 } }],
    [
      'when few calls are left to probe a long window',
      { calls: 130, limit: { kind: 'fixed', perSecond: 2, window: 60_000, phase: 0 } },
    ],
    ['under a token quota', { limit: { kind: 'tokens', perSecond: 5, cost: 1000 }, answer: 5000 }],
    [
      'under a token quota with headers',
      { limit: { kind: 'tokens', perSecond: 5, cost: 1000 }, answer: 20_000, headers: 'Anthropic' },
    ],
    [
      'when the headers tell of windows that are long over',
      {
        limit: { kind: 'fixed', perSecond: 10, window: 5000, phase: 0.7 },
        answer: 20_000,
        headers: 'GitHub',
      },
    ],
    [
      'when resets are rounded up to a whole window',
      { limit: { kind: 'fixed', perSecond: 20, window: 1000, phase: 0.3 }, headers: 'GitHub' },
    ],
    [
      'when a cache answers a third of the calls, and adds no Age',
      {
        limit: { kind: 'fixed', perSecond: 10, window: 10_000, phase: 0.2 },
        headers: 'IETF',
        cache: { share: 0.3, hasAge: false },
      },
    ],
    [
      'when a sliding window is told of as a fixed one',
      { calls: 500, limit: { kind: 'sliding', perSecond: 20, window: 5000 }, headers: 'NestJS' },
    ],
  ])('%s', async (_, more) => {
    const shape = { ...QUICK, ...more } as Shape
    const result = await play(shape)
    expect(missesOf(shape, result), JSON.stringify(result)).toEqual([])
  })

  it.each([
    ['when a long window would let the gaps between probes grow too long', 407],
    ['when a last try would meet a token quota that is nearly spent', 20_046],
    ['when requests take uneven times to reach a sliding window', 593],
    ['when a window has ended before its first answer comes', 653],
  ])('%s', async (_, seed) => {
    expect(missesOf(draw(seed), await play(draw(seed)))).toEqual([])
  })

  it('without cutting the rate by more than half at once', async () => {
    const { took, least } = await play(draw(386))
    expect(took / least).toBeLessThan(1.25)
  })

  it('with few probes above a cap on requests at once', async () => {
    const limit = { kind: 'at-once', most: 2 } as const
    const { refused } = await play({ ...QUICK, calls: 400, limit, answer: 500, spread: 'even' })
    expect(refused).toBeLessThan(0.04)
  })

  it('with concurrency, when the quota that runs out is one of tokens', async () => {
    const limit = { kind: 'tokens', perSecond: 0.25, cost: 2000 } as const
    const shape = { ...QUICK, calls: 50, answer: 2000, limit, headers: 'OpenAI' } as const
    expect((await play(shape, { rateLimit: 'auto', concurrency: 4 })).served).toBe(1)
  })
})

it('serves all calls under a token quota whose refusals overtake its answers', async () => {
  expect((await play(draw(217))).served).toBe(1)
})

it('lowers the pace when a quota that refills within a second does not prevent refusals', async () => {
  expect((await play(draw(962))).refused).toBeLessThan(0.05)
})

it.each(SPLITS)('does not delay a batch for a spent quota of another %s', async (split) => {
  const under = (perSecond: number, calls: number): Shape => ({
    ...QUICK,
    calls,
    limit: { kind: 'fixed', perSecond, window: 30_000, phase: 0 },
    headers: 'GitHub',
  })
  const shapes = [under(1, 200), under(20, 500), under(5, 280)]
  const results = await playTogether(shapes, split)
  expect(results.map((result, i) => missesOf(shapes[i], result))).toEqual([[], [], []])
})

it.each<Partial<Shape>>([
  { limit: { kind: 'bucket', perSecond: 50, burst: 20 } },
  { limit: { kind: 'sliding', perSecond: 50, window: 1000 }, retryAfter: 'true' },
  { limit: { kind: 'fixed', perSecond: 50, window: 1000, phase: 0.3 }, headers: 'IETF' },
])('serves 45 a second of 60 that have a deadline, under %j', async (more) => {
  const shape = { calls: 3600, spacing: 1000 / 60, answer: 220, network: 20, ...more } as Shape
  const { served, took } = await play(shape, { deadline: '2s' })
  expect((served * shape.calls * 1000) / took).toBeGreaterThan(45)
})

it.each([10, 30_000])(
  'sends 1,000 calls within 6 s to a host with no limit that answers in %i ms',
  async (answer) => {
    const { took } = await play({ calls: 1000, answer, network: 4, limit: { kind: 'none' } })
    expect(took - answer).toBeLessThan(START)
  },
)

it.each([
  [0.05, 100],
  [0.3, 2000],
])('does not slow to a halt at a host that refuses %d of requests at random', async (share, seconds) => {
  const { took } = await play({ ...QUICK, limit: { kind: 'random', share } })
  expect(took).toBeLessThan(seconds * 1000)
})

it('ends a batch after about retryAfter.max at a host that accepts nothing', async () => {
  const { took } = await play({ ...QUICK, limit: { kind: 'random', share: 1 } })
  expect(took).toBeGreaterThan(60_000)
  expect(took).toBeLessThan(70_000)
})
