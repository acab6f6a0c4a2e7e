import { setTimeout as sleep } from 'node:timers/promises'
import { historyOf } from '@mulligan/core'
import { afterEach, beforeEach, describe, expect, it } from 'vitest'
import { wrapFetch } from '../../fetch/src/index.ts'
import { eventually, isPass, member, ORIGIN, SMALL, storeEvents } from '../test/fleet.ts'
import { fleetOn } from '../test/rate-fleet.ts'
import { type RedisServer, startRedis } from '../test/redis-server.ts'

let redis: RedisServer
beforeEach(async () => {
  redis = await startRedis()
})
afterEach(() => redis.stop())

const join = (options, timeout = undefined) =>
  member({ library: 'ioredis', port: redis.port }, options, timeout)
const holds = (count: number) =>
  eventually(async () => expect(await redis.cli('zcard', 'mulligan:v1:holds')).toBe(`${count}`))
const BREAKER = { breaker: { minCalls: 1, openFor: '1h' } }

describe('policy.reset with a store', () => {
  it('closes a breaker here at once, and then for the fleet, whose waiting calls go', async () => {
    const [a, b] = [await join(BREAKER), await join({ breaker: { wait: '1h' } })]
    await a.attempt('sick')
    await holds(1)
    await eventually(async () => expect(await b.ask({ limit: 20 })).not.toSatisfy(isPass))
    const waiting = b.ask({ limit: 60_000 })
    a.policy.reset()
    expect(await a.ask()).toSatisfy(isPass)
    expect(await waiting).toSatisfy(isPass)
    expect(await redis.cli('keys', '*')).toBe('')
  })

  it('reaches an origin that this process never called, and no other origin', async () => {
    const options = { ...BREAKER, cooldown: true, budget: SMALL }
    const [spender, a, operator] = [await join({ budget: SMALL }), await join(options), await join(options)]
    await spender.retries(10)
    await a.attempt('sick')
    a.coolDown(60_000)
    a.coolDown(60_000, 'token')
    const other = a.store.share({ feature: 'cooldown', origin: 'https://other.example' })
    for (const key of [undefined, 'token']) other.announce(key, 60_000)
    await holds(5)
    operator.policy.reset('api.example')
    await holds(2)
    await eventually(async () => expect(await a.ask({ key: 'token' })).toSatisfy(isPass))
    expect([other.until(undefined), other.until('token')]).not.toContain(0)
    expect(await spender.retries(10)).toBe(10)
  })

  it.each([undefined, 'token'])(
    'lets the calls go that another process holds under the key %s',
    async (key) => {
      const [a, b] = [await join({ cooldown: true }), await join({ cooldown: true })]
      const pass = await b.ask({ key })
      pass.respond(new Response(null, { status: 429, headers: { 'retry-after': '50' } }))
      await holds(1)
      await eventually(async () => expect(await a.ask({ key })).toBe('wait-too-long'))
      const waiting = [a, b].map((each) => each.ask({ key, limit: 60_000 }))
      a.policy.reset('api.example')
      expect(await a.ask({ key })).toSatisfy(isPass)
      expect((await Promise.all(waiting)).map(isPass)).toEqual([true, true])
    },
  )

  it('keeps a cooldown that begins right after it, though that is shorter', async () => {
    const a = await join({ cooldown: true })
    a.coolDown(600_000)
    await holds(1)
    a.policy.reset()
    a.coolDown(30_000)
    await eventually(async () => {
      const left = Number(await redis.cli('zscore', 'mulligan:v1:holds', `c:${ORIGIN}`)) - Date.now()
      expect(left).toSatisfy((ms) => ms > 0 && ms <= 30_000)
    })
    expect(await a.ask()).toBe('wait-too-long')
  })

  it('holds here while Redis is away, and reaches it afterwards', async () => {
    const a = await join(BREAKER, '300ms')
    await a.attempt('sick')
    await holds(1)
    const events = storeEvents()
    const thaw = redis.freeze()
    a.policy.reset()
    await eventually(() => expect(events).toMatchObject([{ state: 'down' }]))
    expect(await a.ask()).toSatisfy(isPass)
    thaw()
    await holds(0)
  })

  it('leaves what a rate has spent', async () => {
    const { join, settlesAt } = fleetOn(redis, { rateLimit: '5/h', breaker: true })
    const a = await join('a')
    await a.batch(3)
    a.policy.reset()
    void (await join('b')).batch(5)
    await settlesAt(5)
  })
})

it('loses no call when reset and cancelRetries are called under load', { timeout: 60_000 }, async () => {
  const options = {
    tries: 4,
    delay: 20,
    rateLimit: '200/100ms',
    concurrency: 20,
    cooldown: true,
    breaker: { minCalls: 10, openFor: '1h', wait: '1h' },
  }
  const members = [await join(options), await join(options), await join(options)]
  let requests = 0
  const answers = new Map<string, number[]>()
  // The host fails in spells, for which only a reset can let the calls go in time.
  async function host(url: string) {
    const turn = ++requests
    const status = turn % 150 === 0 ? 429 : turn % 400 < 150 ? 503 : 200
    answers.set(url, [...(answers.get(url) ?? []), status])
    await sleep(2)
    return new Response(null, { status, headers: status === 429 ? { 'retry-after': '50' } : {} })
  }
  const calls = members.flatMap(({ policy }, m) => {
    const fetch = wrapFetch(host, policy)
    return Array.from({ length: 300 }, async (_, i) => {
      const url = `${ORIGIN}/${m}/${i}`
      const response = await fetch(url, { mulligan: { maxElapsed: '2h' } })
      return { url, status: response.status, why: historyOf(response)?.why }
    })
  })
  let isOver = false
  const ended = Promise.all(calls).finally(() => {
    isOver = true
  })
  let cancelled = 0
  for (let turn = 0; !isOver; turn++) {
    await sleep(40)
    const { policy } = members[turn % 3]
    if (turn % 4 === 3) cancelled += policy.cancelRetries()
    else policy.reset(turn % 2 ? 'api.example' : undefined)
  }
  const endings = await ended
  expect(endings.filter(({ url, status }) => answers.get(url).at(-1) !== status)).toEqual([])
  expect(cancelled).toBeGreaterThan(0)
  expect(endings.filter(({ why }) => why?.includes('cancelRetries'))).toHaveLength(cancelled)
  for (const { stats } of members) expect(stats()).toMatchObject({ inFlight: 0, backingOff: 0, held: 0 })
})
