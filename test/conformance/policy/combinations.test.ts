// Turns features on in seeded random combinations, and holds what must be true of all of them.
import { setTimeout as pause } from 'node:timers/promises'
import { type PolicyOptions, refreshAuth } from 'mulligan/http'
import { expect, onTestFinished, test, vi } from 'vitest'
import { Dice } from '../../chaos/dice.ts'
import { answer, type Fault, patterned, ranged, reset, type Step } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { eventually, times } from '../harness/observe.ts'
import { serve } from '../harness/serve.ts'

const FIRST_SEED = Number(process.env.SEED ?? 1)
const ROUNDS = Number(process.env.ROUNDS ?? 12)
const CALLS = 16
const WAIT = 25
const SLOW = 60
const file = patterned(20_000)

function drawOptions(dice: Dice, fallback: string): PolicyOptions {
  const all: PolicyOptions = {
    budget: dice.chance(0.3) ? false : { capacity: 2, perSecond: 200 },
    cooldown: dice.chance(0.5) || { key: ({ method }) => method },
    breaker: { minCalls: 6, failureRate: 0.7, openFor: 20 },
    hedge: { after: 15 },
    origins: [fallback],
    resume: true,
    idempotencyKey: true,
    rules: [refreshAuth(async () => ({ authorization: 'new' }))],
    rateLimit: { limit: 10, interval: 30 },
    concurrency: 3,
    waitFor: dice.chance(0.5) ? 'body' : 'first-event',
    idleTimeout: '5s',
    timeout: dice.chance(0.7) ? 40 : '1m',
    deadline: dice.chance(0.5) ? 150 : '1m',
  }
  return Object.fromEntries(Object.entries(all).filter(() => dice.chance(0.35)))
}

/** `acts`: a write that gets this has been carried out, or may have been. */
const STEPS: Record<string, { acts: boolean; step(tag: object): Step }> = {
  ok: { acts: true, step: () => ranged(file) },
  slow: { acts: true, step: () => () => pause(SLOW, ranged(file)) },
  cut: { acts: true, step: () => ranged(file, { cutAfter: 5000 }) },
  reset: { acts: true, step: () => reset },
  error: { acts: true, step: (tag) => answer(500, '', { ...tag }) },
  limited: { acts: false, step: (tag) => answer(429, '', { ...tag, 'retry-after-ms': WAIT }) },
  expired: { acts: false, step: (tag) => answer(401, '', { ...tag }) },
}

/** A host that draws an answer for each request, and writes it in `log`. */
function host(name: string, seed: number, log: unknown[]): Fault {
  return ({ seen }) => {
    const { path, method, headers } = seen
    const dice = new Dice(seed, Number(path.slice(1)), log.filter((each) => each.path === path).length)
    const kind = dice.pick({ ok: 3, slow: 2, cut: 1, reset: 1, error: 2, limited: 2, expired: 1 })
    const tag = { 'x-answer': log.length }
    log.push({ name, path, method, headers, kind, seen, at: performance.now(), judged: 0 })
    return STEPS[kind].step(tag)
  }
}

/** The timers that the library's own code has set, and that have neither fired nor been cleared. */
function watchTimers(): Set<unknown> {
  const live = new Set()
  const { setTimeout: set, clearTimeout: clear } = globalThis
  const spies = [
    vi.spyOn(globalThis, 'setTimeout').mockImplementation((run, ms, ...rest) => {
      if (!new Error().stack.includes('base/time.ts')) return set(run, ms, ...rest)
      const timer = set(() => live.delete(timer) && run(), ms)
      live.add(timer)
      return timer
    }),
    vi.spyOn(globalThis, 'clearTimeout').mockImplementation((timer) => {
      live.delete(timer)
      clear(timer)
    }),
  ]
  onTestFinished(() => {
    for (const spy of spies) spy.mockRestore()
  })
  return live
}

forEachClient(({ connect }) => {
  test.each(times(ROUNDS, (round) => FIRST_SEED + round))('seed %i keeps the invariants', async (seed) => {
    const dice = new Dice(seed)
    const log = []
    const timers = watchTimers()
    const [home, fallback] = [await serve(host('home', seed, log)), await serve(host('fallback', seed, log))]
    const options = drawOptions(dice, fallback.url)
    const tries = 2 + dice.below(3)
    const aborts = dice.chance(0.3)
    const client = connect({
      ...options,
      tries,
      // These two only watch: which attempt a request belongs to, and which answers the client has judged.
      beforeRetry: ({ request, attempt }) => request.headers.set('x-retry', `${attempt}`),
      not(error) {
        const entry = log[error.response?.headers.get('x-answer')]
        if (entry) entry.judged++
        return false
      },
    })

    const results = await Promise.allSettled(
      times(CALLS, async (id) => {
        const write = dice.chance(0.5) && { method: 'POST', body: 'pay 10' }
        const signal = aborts && dice.chance(0.3) ? AbortSignal.timeout(dice.below(80)) : undefined
        await pause(dice.below(40))
        return client.send(`${home.url}/${id}`, { ...write, signal })
      }),
    )
    const about = `with ${Object.keys(options).join(', ')}`

    for (const [id, result] of results.entries()) {
      const all = log.filter(({ path }) => path === `/${id}`)
      const requests = all.filter(({ headers }) => !headers.range)
      const writes = requests.filter(({ method, kind }) => method === 'POST' && STEPS[kind].acts)
      const keys = new Set(writes.map(({ headers }, index) => headers['idempotency-key'] ?? index))
      expect(keys.size, `writes of call ${id}, ${about}`).toBeLessThanOrEqual(1)
      // The rule for 401 has a try of its own.
      expect(requests.length, `requests of call ${id}, ${about}`).toBeLessThanOrEqual(
        tries + (options.rules ? 1 : 0),
      )
      if (result.value?.status === 200)
        expect(result.value.bytes.equals(file), `body of call ${id}`).toBe(true)

      for (const [index, asker] of all.entries()) {
        if (asker.kind !== 'limited' || !asker.judged) continue
        const attemptOf = ({ headers }) => `${headers['x-retry']} ${headers.range}`
        const later = all
          .slice(index + 1)
          .filter((each) => each.name === asker.name && attemptOf(each) !== attemptOf(asker))
        // A request of an earlier attempt, which timed out, can still arrive late.
        const retries = later.filter(({ headers }) => headers['x-retry'] > (asker.headers['x-retry'] ?? 0))
        // Timers are rounded to the millisecond.
        for (const { at } of retries)
          expect(at - asker.at, `wait of call ${id}, ${about}`).toBeGreaterThan(WAIT - 2)
      }
    }

    await client.policy.drain()
    const total = (field: string) =>
      Object.values(client.policy.stats()).reduce((sum, each) => sum + each[field], 0)
    const reported = total('calls') + total('retries') + total('hedges')
    expect(
      Math.max(...log.map(({ judged }) => judged), 0),
      `judgments of one answer, ${about}`,
    ).toBeLessThanOrEqual(1)
    // A request that is cut short is reported, though it may never have reached the host.
    if (aborts || options.hedge || options.timeout || options.deadline)
      expect(reported, `reports, ${about}`).toBeGreaterThanOrEqual(log.length)
    else expect(reported, `reports, ${about}`).toBe(log.length)

    expect(['queued', 'held', 'waitingForRate', 'waitingForSlot'].map(total), about).toEqual([0, 0, 0, 0])
    await eventually(() =>
      expect([timers.size, log.filter(({ seen }) => !seen.closed).length], about).toEqual([0, 0]),
    )
  })
})
