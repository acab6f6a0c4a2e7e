// A seeded crowd of calls under every gate, at a host that misbehaves. It keeps its own books, apart from the queue's.
import type { Dice } from '../../../test/chaos/dice.ts'
import { sleep } from '../../../test/simulation/clock.ts'

export const ORIGIN = 'http://api.test'
export const field = (name: string) => (request: { url: string }) =>
  new URL(request.url).searchParams.get(name)
const costOf = (request) => Number(field('cost')(request))

/** The two limits with keys use different ones, so that they cross. */
export function drawOptions(dice: Dice) {
  const limit = 4 + dice.below(12)
  const burst = dice.chance(0.5) ? 1 + dice.below(limit) : undefined
  const all = { limit, interval: 200 + dice.below(2000), burst }
  const perKey = {
    limit: 3 + dice.below(10),
    interval: 200 + dice.below(3000),
    key: field('key'),
    cost: costOf,
  }
  const slots = { limit: 1 + dice.below(4), key: dice.chance(0.6) ? field('user') : undefined }
  const options = {
    rateLimit: [all, perKey, ...(dice.chance(0.3) ? ['auto'] : [])],
    concurrency: slots,
    tries: 4,
    // A wait of 0 gives way to the real event loop, which the fake clock does not follow.
    delay: 1 + dice.below(300),
    timeout: dice.chance(0.5) ? 100 + dice.below(600) : undefined,
    hedge: dice.chance(0.5) && { after: 20 + dice.below(200) },
    cooldown: dice.chance(0.5) && { key: dice.chance(0.5) ? field('key') : undefined },
    budget: dice.chance(0.5) ? { capacity: 1 + dice.below(4), perSecond: 1 } : undefined,
    breaker: dice.chance(0.4) && {
      minCalls: 5,
      failureRate: 0.4,
      openFor: 500,
      wait: dice.chance(0.6) ? 1 + dice.below(5000) : undefined,
    },
    waitForOnline: dice.chance(0.3),
    beforeRetry: dice.chance(0.3) ? () => sleep(dice.below(100)) : undefined,
    random: () => dice.below(1000) / 1000,
  }
  return { all, perKey, slots, options }
}

export interface Seen {
  key: string
  user: string
  cost: number
  sentAt: number
  arrivedAt: number
}

export const requestOf = (url: string) => ({
  key: field('key')({ url }),
  user: field('user')({ url }),
  cost: costOf({ url }),
})

/** The most that any `interval` holds. */
export const fullest = (
  seen: Seen[],
  interval: number,
  time: 'sentAt' | 'arrivedAt',
  weigh: (each: Seen) => number,
) =>
  Math.max(
    0,
    ...seen.map(({ [time]: start }) =>
      seen.reduce(
        (sum, each) => sum + (each[time] >= start && each[time] < start + interval ? weigh(each) : 0),
        0,
      ),
    ),
  )

/** A host with uneven transit times, which fails, stalls and asks for rest. An aborted request still arrives. */
export function unrulyHost(dice: Dice, now: () => number) {
  const host = {
    seen: [] as Seen[],
    underWay: new Set<Seen>(),
    onSend: (_: Seen) => {},
    isCalm: false,
    fetch: (url: string, { signal }: RequestInit = {}) =>
      new Promise<Response>((resolve, reject) => {
        const transit = 1 + dice.below(200)
        const seen = { ...requestOf(url), sentAt: now(), arrivedAt: now() + transit }
        host.seen.push(seen)
        host.underWay.add(seen)
        host.onSend(seen)
        const end = (settle: () => void) => host.underWay.delete(seen) && settle()
        signal?.addEventListener('abort', () => end(() => reject(signal.reason)))
        const fate = host.isCalm ? 200 : dice.pick({ 200: 12, 503: 3, 429: 1, reset: 1, stall: 1 })
        setTimeout(
          () =>
            end(() => {
              if (fate === 'reset') reject(Object.assign(new Error('reset'), { code: 'ECONNRESET' }))
              const headers = fate === '429' ? { 'retry-after': '1' } : {}
              resolve(new Response(null, { status: Number(fate) || 200, headers }))
            }),
          transit + (fate === 'stall' ? 5000 : dice.below(300)),
        )
      }),
  }
  return host
}
