import { setImmediate } from 'node:timers/promises'
import { Redis } from 'ioredis'
import { createPolicy } from 'mulligan'
import { wrapFetch } from 'mulligan/fetch'
import { afterEach, beforeEach, describe, expect, it, onTestFinished } from 'vitest'
import { eventually, isPass, member, ORIGIN, SMALL, storeEvents } from '../test/fleet.ts'
import { type RedisServer, startRedis } from '../test/redis-server.ts'
import { redisStore } from './index.ts'

let redis: RedisServer
beforeEach(async () => {
  redis = await startRedis()
})
afterEach(() => redis.stop())

const states = (events) => events.map(({ state }) => state)
const connections = async () => (await redis.cli('client', 'list')).split('\n').length - 1

describe.each(['ioredis', 'node-redis'])('a store on %s', (library) => {
  const join = (options, timeout = undefined) => member({ library, port: redis.port }, options, timeout)

  it('goes on with local state while Redis is down, and shares again once it is back', async () => {
    const a = await join({ budget: SMALL, cooldown: true })
    await a.retries(4)
    const events = storeEvents()
    await redis.stop()
    await eventually(() => expect(states(events)).toEqual(['down']))
    expect(await a.retries(20)).toBe(6)
    a.coolDown(60_000, 'token')
    await redis.start()
    await eventually(() => expect(states(events)).toEqual(['down', 'up']))
    const b = await join({ cooldown: true })
    await eventually(async () => expect(await b.ask({ key: 'token' })).toBe('wait-too-long'))
  })

  it('keeps no healthy call waiting on a frozen Redis, and a retry only for its timeout', async () => {
    const a = await join({ cooldown: true, breaker: true }, '500ms')
    const events = storeEvents()
    const thaw = redis.freeze()
    expect(await Promise.race([a.ask({ key: 'token' }), setImmediate('kept waiting')])).toSatisfy(isPass)
    expect(await a.ask({ kind: 'retry', patience: 15_000, limit: 15_000 })).toSatisfy(isPass)
    expect(events).toMatchObject([{ state: 'down', why: expect.stringContaining('no answer within 500 ms') }])
    thaw()
    await eventually(() => expect(states(events)).toEqual(['down', 'up']))
  })

  it('still opens and closes its breaker without Redis', async () => {
    const a = await join({ breaker: { minCalls: 1, openFor: 300 } })
    const events = storeEvents()
    const state = () => a.stats().breaker
    await a.attempt('sick')
    await eventually(() => expect(state()).toBe('open'))
    await redis.stop()
    await eventually(() => expect(states(events)).toEqual(['down']))
    await eventually(() => expect(a.ask()).resolves.toSatisfy(isPass))
    expect(state()).toBe('half-open')
    const probe = await eventually(async () => {
      const answer = await a.ask()
      expect(answer).toSatisfy(isPass)
      return answer
    })
    await a.report('healthy', probe)
    expect(state()).toBe('closed')
    await a.attempt('sick')
    expect(state()).toBe('open')
  })

  it.each([
    ['a budget of the wrong type', 'lpush', `budget:${ORIGIN}`, 'x'],
    ['a budget that is no number', 'hset', `budget:${ORIGIN}`, 'spent', 'nan', 'at', '1'],
    ['a breaker open for ever', 'hset', `breaker:${ORIGIN}`, 'until', '9e15'],
    ['a breaker with a strange field', 'hset', `breaker:${ORIGIN}`, 'what', 'ever'],
    ['holds of the wrong type', 'set', 'holds', 'x'],
    ['a hold that never ends', 'zadd', 'holds', '+inf', `c:${ORIGIN}`],
  ])('reports %s, clears it and rejoins', async (_, command, key, ...values) => {
    const a = await join({ cooldown: true, breaker: true })
    const events = storeEvents()
    await redis.cli(command, `mulligan:v1:${key}`, ...values)
    a.coolDown(1000, 'token')
    await a.attempt('sick')
    expect(await a.retries(1)).toBe(1)
    await eventually(() => expect(states(events)).toEqual(['down', 'up']))
    expect(events[0].why).toContain(`GARBAGE in mulligan:v1:${key}`)
    expect(await a.retries(1)).toBe(1)
    expect(states(events)).toEqual(['down', 'up'])
  })

  it('believes the set of holds, not a message on the channel', async () => {
    const [a, b] = [await join({ cooldown: true }), await join({ cooldown: true })]
    await redis.cli('publish', 'mulligan:v1:holds', `c:${ORIGIN}`)
    a.coolDown(60_000, 'later')
    await eventually(async () => expect(await b.ask({ key: 'later' })).toBe('wait-too-long'))
    expect(await b.ask()).toSatisfy(isPass)
  })

  it('listens again after its own connection alone is cut', async () => {
    const a = await join({ cooldown: true })
    const events = storeEvents()
    await redis.cli('client', 'kill', 'type', 'pubsub')
    ;(await join({ cooldown: true })).coolDown(60_000)
    await eventually(async () => expect(await a.ask()).toBe('wait-too-long'))
    expect(await connections()).toBe(4)
    expect(states(events)).not.toContain('down')
  })

  it('closes its connection with the client, or by itself', async () => {
    const [a, b] = [await join({}), await join({})]
    a.end()
    b.store.close()
    await eventually(async () => expect(await connections()).toBe(1))
    expect([await b.client.ping(), await a.retries(1), await b.retries(1)]).toEqual(['PONG', 1, 1])
  })

  it('returns the tokens of retries that were cancelled while it asked', async () => {
    const a = await join({ budget: SMALL })
    const { cancel } = a.begin({ kind: 'retry' })
    // By then it has asked, and no answer can have come.
    await new Promise(process.nextTick)
    cancel()
    await eventually(async () => expect(await redis.cli('info', 'commandstats')).toContain('cmdstat_del:'))
    expect(await (await join({ budget: SMALL })).retries(11)).toBe(10)
  })
})

it('works through a policy, on an ioredis with a key prefix, lazyConnect and no offline queue', async () => {
  const events = storeEvents()
  const calls = [0, 1].map(() => {
    const client = new Redis(redis.port, '127.0.0.1', {
      keyPrefix: 'app:',
      lazyConnect: true,
      enableOfflineQueue: false,
    })
    onTestFinished(() => client.disconnect())
    const policy = createPolicy({ tries: 1, cooldown: true, store: redisStore(client, { timeout: '5s' }) })
    void client.connect()
    return {
      policy,
      fetch: wrapFetch(
        async (url) =>
          new Response(
            null,
            url.endsWith('/limited') ? { status: 429, headers: { 'retry-after': '50' } } : {},
          ),
        policy,
      ),
    }
  })
  await eventually(() => expect(states(events).filter((state) => state === 'up')).toHaveLength(2))
  await calls[1].fetch(`${ORIGIN}/`)
  await calls[0].fetch(`${ORIGIN}/limited`)
  await eventually(() => expect(calls[1].policy.stats()[ORIGIN].cooldown).toBeGreaterThan(30_000))
  expect(await redis.cli('keys', '*holds')).toBe('app:mulligan:v1:holds')
})
