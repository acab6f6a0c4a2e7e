import { afterEach, expect, it, vi } from 'vitest'
import { Dice } from '../../../../test/chaos/dice.ts'
import { onFakeClock, sleep } from '../../../../test/simulation/clock.ts'
import { wrapFetch } from '../../../fetch/src/index.ts'
import {
  drawOptions,
  field,
  fullest,
  ORIGIN,
  requestOf,
  type Seen,
  unrulyHost,
} from '../../test/unruly-crowd.ts'
import { createPolicy, routerOf } from '../policy/policy.ts'
import { blockerOf, isBefore } from './lanes.ts'
import { type Queue, queueOf, type Waiting } from './queue.ts'

// For more: LIMITS_SEEDS=3000 npx vitest run queue/limits.test.ts
const SEEDS = Array.from({ length: Number(process.env.LIMITS_SEEDS ?? 30) }, (_, seed) => seed)
const ENDINGS = /^(AbortError|(Deadline|AttemptTimeout|CircuitOpen|Drain)Error)$/

afterEach(() => void vi.unstubAllGlobals())

/** Whether nothing keeps an attempt back: no gate, no claim, and no earlier attempt that one of its gates is closed to. */
function isFree(queue: Queue, entry: Waiting): boolean {
  // To ask such a gate has an effect, so it is taken at its word.
  if (blockerOf(entry)?.isAskedLast) return false
  const earlier = [...queue.waiting.values()].filter((other) => other === entry || isBefore(other, entry))
  return entry.lane.gates.every(
    (gate) =>
      gate.isAskedLast ||
      (!queue.claims.blocks(entry, gate) &&
        earlier.every((other) => !other.lane.gates.includes(gate) || gate.wait(other.attempt) === 0)),
  )
}

it.each(SEEDS)(
  'seed %i keeps every limit, holds nothing back without cause, and settles every call',
  (seed) =>
    // The clock throws if a call is left waiting.
    onFakeClock(async (now) => {
      const dice = new Dice(seed)
      const { all, perKey, slots, options: drawn } = drawOptions(dice)
      const navigator = { onLine: true }
      vi.stubGlobal('navigator', navigator)
      const faults = new Set<string>()
      const check = (holds: boolean, fault: string) => holds || faults.add(fault)

      /** Calls that have begun and not settled, by their id, and the requests that are in `beforeSend`. */
      const open = new Map<string, { url: string; priority: number; began: number; hasLeft?: boolean }>()
      const preparing = new Set<object>()
      const hookTime = dice.chance(0.5) ? 100 : 0
      async function beforeSend({ request }) {
        const call = open.get(field('id')(request))
        const isLike = ({ url }) => url.replace(/cost.*/, '') === call.url.replace(/cost.*/, '')
        for (const [id, other] of call.hasLeft ? [] : open) {
          const isFirst = (other.priority - call.priority || call.began - other.began) > 0
          // One that the queue has just refused has yet to settle.
          if (isFirst && !other.hasLeft && other.began < now() && isLike(other))
            setTimeout(() => check(!open.has(id), 'a call was overtaken'))
        }
        call.hasLeft = true
        check(!drawn.waitForOnline || navigator.onLine, 'sent while offline')
        const held = requestOf(request.url)
        preparing.add(held)
        if (hookTime) await sleep(dice.below(hookTime))
        preparing.delete(held)
      }
      const options = { ...drawn, beforeSend }
      const policy = createPolicy(options)
      const host = unrulyHost(dice, now)
      const sharesSlots = (user: string) => (each: Seen) => !slots.key || each.user === user
      host.onSend = ({ user }) =>
        check([...host.underWay].filter(sharesSlots(user)).length <= slots.limit, 'too many at once')
      const send = wrapFetch(host.fetch, policy)
      let slotsNow = slots.limit

      /** What the host's books show to be in use must account for each closed gate, so that no waiting attempt holds any. */
      function faultOf(queue: Queue, entry: Waiting): string | undefined {
        if (isFree(queue, entry)) return 'an attempt waits while its gates are open'
        const { attempt } = entry
        const { key, user, cost } = requestOf(attempt.call.request.url())
        const closed = entry.lane.gates.filter((gate) => !gate.isAskedLast && gate.wait(attempt) !== 0)
        const retrying = [...open.values()].filter(({ hasLeft }) => hasLeft && attempt.kind === 'first')
        const users = [...host.underWay, ...preparing, ...retrying.map(({ url }) => requestOf(url))]
        if (
          closed.some(({ kind }) => kind === 'concurrency') &&
          users.filter(sharesSlots(user)).length < slotsNow
        )
          return 'a slot is held for no request'
        // A request counts from its answer, which is taken to have come after a second.
        const recent = host.seen.filter(({ sentAt }) => sentAt >= now() - perKey.interval * 1.001 - 1002)
        const spent = [...recent, ...preparing].reduce(
          (sum, each) => sum + (each.key === key ? each.cost : 0),
          0,
        )
        if (
          closed.some(({ kind, siblings }) => kind === 'rateLimit' && siblings > 1) &&
          spent + cost <= perKey.limit
        )
          return 'a rate is spent on no request'
        return undefined
      }

      /** The faults that are still there two milliseconds later, when the timers that were due have fired. */
      async function inspect() {
        const queue = queueOf(routerOf(policy).origins.get(ORIGIN).origin)
        const found = [...(queue?.waiting.values() ?? [])].map((entry) => [entry, faultOf(queue, entry)])
        const before = host.seen.length + preparing.size
        await sleep(2)
        // If one has left meanwhile, a gate may have closed and opened again.
        if (host.seen.length + preparing.size > before) return
        for (const [entry, fault] of found)
          check(!fault || !entry.lane || faultOf(queue, entry) !== fault, fault)
      }

      const events = new EventTarget()
      vi.stubGlobal('addEventListener', events.addEventListener.bind(events))
      vi.stubGlobal('removeEventListener', events.removeEventListener.bind(events))
      const incidents = {
        update() {
          slotsNow = 1 + dice.below(slots.limit)
          policy.update({ ...options, concurrency: { ...slots, limit: slotsNow } })
        },
        cancelRetries: () => policy.cancelRetries(),
        reset: () => policy.reset(),
        drain: () => policy.drain(),
        async offline() {
          navigator.onLine = false
          await sleep(dice.below(2000))
          navigator.onLine = true
          events.dispatchEvent(new Event('online'))
        },
      }
      const happenings = Array.from({ length: 8 }, async () => {
        await sleep(dice.below(12_000))
        await incidents[dice.pick({ update: 12, cancelRetries: 6, reset: 6, offline: 6, drain: 1 })]()
      })

      const calls = Array.from({ length: 60 }, async (_, id) => {
        await sleep(dice.chance(0.5) ? 0 : dice.below(8000))
        const controller = new AbortController()
        if (dice.chance(0.25)) setTimeout(() => controller.abort(), dice.below(4000))
        const priority = dice.chance(0.7) ? 0 : dice.below(3) - 1
        const limit = dice.pick({ none: 6, deadline: 2, queueTimeout: 1, maxElapsed: 1 })
        const url = `${ORIGIN}/?key=${dice.below(3)}&user=${dice.below(3)}&cost=${dice.below(7) / 2}&id=${id}`
        open.set(`${id}`, { url, priority, began: now() })
        const leave = () => open.delete(`${id}`)
        const mulligan = { priority, ...(limit !== 'none' && { [limit]: 1 + dice.below(4000) }) }
        await send(url, { signal: controller.signal, mulligan: { ...mulligan, onSettled: leave } }).catch(
          (error) => check(ENDINGS.test(error.name) || error.code === 'ECONNRESET', error.stack),
        )
      })
      let isOver = false
      const over = Promise.all([...calls, ...happenings]).finally(() => (isOver = true))
      // The looks end in time, so that a call which hangs is found.
      while (!isOver && now() < 120_000) await sleep(50 + dice.below(400)).then(inspect)
      await over

      expect([...faults]).toEqual([])
      expect(fullest(host.seen, all.interval, 'arrivedAt', () => 1)).toBeLessThanOrEqual(all.limit)
      for (const key of '012') {
        const weigh = (each: Seen) => (each.key === key ? each.cost : 0)
        expect(fullest(host.seen, perKey.interval, 'arrivedAt', weigh)).toBeLessThanOrEqual(perKey.limit)
      }
      const inOneGap = fullest(host.seen, all.interval / all.limit - 1e-3, 'sentAt', () => 1)
      expect(inOneGap).toBeLessThanOrEqual(all.burst ?? all.limit)
      expect(policy.stats()[ORIGIN]).toMatchObject({
        ...{ waitingForRate: 0, waitingForSlot: 0, queued: 0, held: 0 },
        ...{ inFlight: 0, backingOff: 0 },
      })

      // Nothing is lost: after a rest, as many go at once as the limits allow, and use the whole of a key's.
      policy.update({ rateLimit: [all, perKey], concurrency: slots })
      host.isCalm = true
      for (const key of '012') {
        await sleep(60_000)
        const count = Math.min(slots.limit, all.burst ?? all.limit)
        const start = now()
        const url = `${ORIGIN}/?key=${key}&user=${key}&cost=${perKey.limit / count}`
        await Promise.all(Array.from({ length: count }, () => send(url)))
        expect(host.seen.slice(-count).map(({ sentAt }) => sentAt)).toEqual(Array(count).fill(start))
      }
    }),
)
