import { readFileSync } from 'node:fs'
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { eventually, storeEvents } from '../test/fleet.ts'
import { fleetOn } from '../test/rate-fleet.ts'
import { type RedisServer, startRedis, startSentinel } from '../test/redis-server.ts'

const ACL = /^ACL SETUSER .*$/m
  .exec(readFileSync(new URL('../../../docs/redis.md', import.meta.url), 'utf8'))[0]
  .split(' ')
const login = { username: 'mulligan', password: 'password' }

describe('the ACL line of the manual', () => {
  let redis: RedisServer
  beforeAll(async () => {
    redis = await startRedis()
  })
  afterAll(() => redis.stop())

  async function joinWith(rules: string[], library: string, options = {}) {
    await redis.cli('acl', 'deluser', 'mulligan')
    await redis.cli('flushall')
    expect(await redis.cli(...ACL, ...rules)).toBe('OK')
    const events = storeEvents()
    const place = { library, prefix: 'mulligan', login: { ...login, ...options } }
    return { events, ...fleetOn(redis, { rateLimit: '3/h' }, place) }
  }

  it.each(['ioredis', 'node-redis', 'node-redis pool'])('is enough for %s', async (library) => {
    const { events, join, settlesAt } = await joinWith([], library)
    const members = [await join('a'), await join('b')]
    for (const member of members) void member.batch(3)
    await settlesAt(3)
    expect(events.map(({ state }) => state)).toEqual(['up', 'up'])
    for (const member of members) await member.end()
    await eventually(async () => expect(await redis.cli('client', 'list')).not.toContain('user=mulligan'))
  })

  it.each([
    [['-time', '-zadd'], {}, 'denied ZADD, TIME'],
    [['-evalsha'], {}, "'evalsha'"],
    [['-subscribe'], {}, "'subscribe'"],
    [
      ['resetkeys', '~app:*', 'resetchannels', '&app:*'],
      { keyPrefix: 'app:' },
      'the channel mulligan:v1:holds',
    ],
    [[], { keyPrefix: 'app:' }, 'the key mulligan:v1:check, after any keyPrefix'],
  ])('changed by %j, with %j, has the event name what is missing', async (rules, options, missing) => {
    const { events, join } = await joinWith(rules, 'ioredis', options)
    await join('a')
    await eventually(() =>
      expect(events).toMatchObject([{ state: 'down', why: expect.stringContaining(missing) }]),
    )
  })

  it('stays down, and does not come and go, when only some keys are denied', async () => {
    const { events, join } = await joinWith(
      ['resetkeys', '~mulligan:v1:check', '~mulligan:v1:holds'],
      'ioredis',
    )
    await (await join('a')).batch(1)
    await eventually(async () =>
      expect(await redis.cli('acl', 'log', '1')).toMatch(/^count\n[3-9]\n.*:rate:/s),
    )
    expect(events).toMatchObject([
      { state: 'up' },
      { why: expect.stringContaining('the key mulligan:v1:rate:') },
    ])
  })
})

it('shares a rate through a failover, on the sentinel clients of both libraries', {
  timeout: 60_000,
}, async () => {
  const { master, replica, sentinel, stop } = await startSentinel()
  onTestFinished(async () => void (await stop()))
  const fleet = (library: string) =>
    fleetOn(sentinel, { rateLimit: '10/h' }, { library, prefix: 'p', timeout: '1s' })
  const [a, b] = [fleet('ioredis sentinel'), fleet('node-redis sentinel')]
  const [first, second] = [await a.join('a'), await b.join('b')]
  await Promise.all([first.batch(3), second.batch(4)])
  await eventually(async () => expect(await sentinel.cli('sentinel', 'failover', 'main')).toBe('OK'))
  await eventually(async () =>
    expect(await sentinel.cli('sentinel', 'get-master-addr-by-name', 'main')).toContain(`${replica.port}`),
  )
  await master.stop()
  await eventually(async () => expect(await replica.cli('pubsub', 'numsub', 'p:v1:holds')).toMatch(/\n2$/))
  const late = fleet('node-redis sentinel')
  void (await late.join('c')).batch(10)
  await late.settlesAt(3)
})
