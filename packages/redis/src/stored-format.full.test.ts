import { afterEach, beforeEach, expect, it } from 'vitest'
import { eventually, member, ORIGIN, SMALL } from '../test/fleet.ts'
import { type RedisServer, startRedis } from '../test/redis-server.ts'

// Releases old and new share one Redis. If a test here has to change, the format needs a new version.
const BUDGET = 'mulligan:v1:budget:https://api.example'
const BREAKER = 'mulligan:v1:breaker:https://api.example'
const HOLDS = 'mulligan:v1:holds'
const KEYED = 'mulligan:v1:keyed'
/** printf 'https://api.example\nBearer secret' | sha256sum */
const TOKEN = 'c:8799dc4370782ea3dec2288074a3fdf202ea57b4640ff6f755ec5df87b517f73'

let redis: RedisServer
beforeEach(async () => {
  redis = await startRedis()
})
afterEach(() => redis.stop())

const join = (options) => member({ library: 'ioredis', port: redis.port }, options)
const lines = async (...args) => (await redis.cli(...args)).split('\n')
const TIME = expect.stringMatching(/^\d{13}$/)

it('writes version 1, with an expiry on every key and no raw cooldown key', async () => {
  const a = await join({
    budget: false,
    cooldown: true,
    breaker: { minCalls: 2, window: '1h', openFor: '1h' },
  })
  await (await join({ budget: SMALL })).retries(3)
  expect(await lines('hgetall', BUDGET)).toEqual([
    'spent',
    expect.stringMatching(/^(3|2\.9\d+)$/),
    'at',
    TIME,
  ])
  await a.attempt('sick')
  const counts = [
    expect.stringMatching(/^calls:\d{13}$/),
    '1',
    expect.stringMatching(/^failures:\d{13}$/),
    '1',
  ]
  await eventually(async () => expect(await lines('hgetall', BREAKER)).toEqual(counts))
  expect(Number(await redis.cli('pttl', BREAKER))).toBeGreaterThan(0)
  await a.attempt('sick')
  a.coolDown(30_000)
  a.coolDown(60_000, 'Bearer secret')
  await eventually(async () =>
    expect(await lines('zrange', HOLDS, '0', '-1', 'withscores')).toEqual([
      `c:${ORIGIN}`,
      TIME,
      TOKEN,
      TIME,
      `b:${ORIGIN}`,
      TIME,
    ]),
  )
  expect(await lines('hgetall', BREAKER)).toEqual(['until', TIME])
  await eventually(async () =>
    expect(await lines('zrange', KEYED, '0', '-1')).toEqual([`${TOKEN} ${ORIGIN}`]),
  )
  expect((await lines('keys', '*')).sort()).toEqual([BREAKER, BUDGET, HOLDS, KEYED])
  for (const key of [BREAKER, BUDGET, HOLDS, KEYED])
    expect(Number(await redis.cli('pttl', key))).toBeGreaterThan(0)
  expect(await redis.cli('pubsub', 'channels')).toBe(HOLDS)
})

it('reads version 1', async () => {
  const now = Number((await lines('time'))[0]) * 1000
  await redis.cli('hset', BUDGET, 'spent', '7.5', 'at', `${now}`)
  await redis.cli('zadd', HOLDS, `${now + 60_000}`, TOKEN)
  const a = await join({ budget: SMALL, cooldown: true, breaker: true })
  expect([await a.retries(5), await a.ask({ key: 'Bearer secret' })]).toEqual([2, 'wait-too-long'])
  await redis.cli('zadd', HOLDS, `${now + 60_000}`, `b:${ORIGIN}`)
  await redis.cli('publish', HOLDS, `b:${ORIGIN}`)
  await eventually(async () => expect(await a.ask()).toBe('circuit-open'))
})

it('keeps the 10,000 holds that end last', async () => {
  const a = await join({ cooldown: true })
  for (const from of [0, 6000]) {
    for (let key = from; key < from + 6000; key++) a.coolDown(600_000, `${key}`)
    await eventually(async () => expect(await redis.cli('zcard', HOLDS)).toBe(from ? '10000' : '6000'))
  }
  a.coolDown(900_000)
  await eventually(async () => expect(await redis.cli('zrank', HOLDS, `c:${ORIGIN}`)).toBe('9999'))
})
