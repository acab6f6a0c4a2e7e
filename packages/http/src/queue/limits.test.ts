import { expect, it } from 'vitest'
import { Dice } from '../../../../test/chaos/dice.ts'
import { onFakeClock, sleep } from '../../../../test/simulation/clock.ts'
import { wrapFetch } from '../../../fetch/src/index.ts'
import { createPolicy } from '../index.ts'

const SEEDS = Number(process.env.LIMITS_SEEDS ?? 60)
const ORIGIN = 'http://api.test'
const field = (name: string) => (request: { url: string }) => new URL(request.url).searchParams.get(name)
const [keyOf, costOf] = [field('key'), (request) => Number(field('cost')(request))]

interface Seen {
  key: string
  cost: number
  sentAt: number
  arrivedAt: number
}

/** The most that any `interval` holds. */
const fullest = (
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
function unrulyHost(dice: Dice, now: () => number) {
  const host = {
    seen: [] as Seen[],
    underWay: new Set<Seen>(),
    mostUnderWay: (_: Seen[]) => {},
    isCalm: false,
    fetch: (url: string, { signal }: RequestInit = {}) =>
      new Promise<Response>((resolve, reject) => {
        const transit = 1 + dice.below(200)
        const seen = { key: keyOf({ url }), cost: costOf({ url }), sentAt: now(), arrivedAt: now() + transit }
        host.seen.push(seen)
        host.mostUnderWay([...host.underWay.add(seen)])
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

it.each(Array.from({ length: SEEDS }, (_, seed) => seed))(
  'seed %i keeps every limit, loses no slot and settles every call, through aborts, retries, hedges and deadlines',
  (seed) =>
    // The clock throws if a call is left waiting.
    onFakeClock(async (now) => {
      const dice = new Dice(seed)
      const all = { limit: 4 + dice.below(12), interval: 200 + dice.below(2000) }
      const burst = dice.chance(0.5) ? 1 + dice.below(all.limit) : undefined
      const perKey = { limit: 3 + dice.below(10), interval: 200 + dice.below(3000), key: keyOf, cost: costOf }
      const slots = { limit: 1 + dice.below(4), key: dice.chance(0.5) ? keyOf : undefined }
      const options = {
        rateLimit: [{ ...all, burst }, perKey, ...(dice.chance(0.3) ? ['auto'] : [])],
        concurrency: slots,
        tries: 4,
        // A wait of 0 gives way to the real event loop, which the fake clock does not follow.
        delay: 1 + dice.below(300),
        timeout: dice.chance(0.5) ? 100 + dice.below(600) : undefined,
        hedge: dice.chance(0.6) && { after: 20 + dice.below(200) },
        cooldown: dice.chance(0.5),
        breaker: dice.chance(0.2) && { minCalls: 5, failureRate: 0.4, openFor: 500 },
        random: () => dice.below(1000) / 1000,
      }
      const policy = createPolicy(options)
      const host = unrulyHost(dice, now)
      let most = 0
      host.mostUnderWay = (underWay) => {
        const { key } = underWay.at(-1)
        most = Math.max(most, underWay.filter((each) => !slots.key || each.key === key).length)
      }
      const send = wrapFetch(host.fetch, policy)

      const calls = Array.from({ length: 60 }, async () => {
        await sleep(dice.chance(0.5) ? 0 : dice.below(8000))
        if (dice.chance(0.05)) policy.update(options)
        const controller = new AbortController()
        if (dice.chance(0.25)) setTimeout(() => controller.abort(), dice.below(4000))
        const mulligan = dice.chance(0.25) ? { deadline: 1 + dice.below(4000) } : undefined
        const url = `${ORIGIN}/?key=${dice.below(3)}&cost=${dice.below(7) / 2}`
        return send(url, { signal: controller.signal, mulligan })
      })
      await Promise.allSettled(calls)
      expect(host.seen.length).toBeGreaterThan(4)
      expect(most).toBeLessThanOrEqual(slots.limit)
      expect(fullest(host.seen, all.interval, 'arrivedAt', () => 1)).toBeLessThanOrEqual(all.limit)
      for (const key of '012') {
        const weigh = (each: Seen) => (each.key === key ? each.cost : 0)
        expect(fullest(host.seen, perKey.interval, 'arrivedAt', weigh)).toBeLessThanOrEqual(perKey.limit)
      }
      if (burst)
        expect(fullest(host.seen, all.interval / all.limit - 1e-3, 'sentAt', () => 1)).toBeLessThanOrEqual(
          burst,
        )
      expect(policy.stats()[ORIGIN]).toMatchObject({ waitingForRate: 0, waitingForSlot: 0 })

      // Nothing is lost: after a rest, as many go at once as the limits allow, and use the whole of a key's.
      policy.update({ ...options, breaker: false, hedge: false, timeout: undefined })
      host.isCalm = true
      for (const key of '012') {
        await sleep(60_000)
        const count = Math.min(slots.limit, burst ?? all.limit)
        const start = now()
        const url = `${ORIGIN}/?key=${key}&cost=${perKey.limit / count}`
        await Promise.all(Array.from({ length: count }, () => send(url)))
        expect(host.seen.slice(-count).map(({ sentAt }) => sentAt)).toEqual(Array(count).fill(start))
      }
    }),
)
