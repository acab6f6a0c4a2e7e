import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { eventually, storeEvents } from '../test/fleet.ts'
import { fleetOn, ORIGIN } from '../test/rate-fleet.ts'
import { type RedisServer, startCluster, startRedis } from '../test/redis-server.ts'

describe.each([
  { library: 'ioredis', cluster: false },
  { library: 'node-redis', cluster: true },
])('processes on $library, cluster: $cluster', (place) => {
  let nodes: RedisServer[] = []
  beforeAll(async () => {
    nodes = place.cluster ? await startCluster() : [await startRedis()]
  }, 60_000)
  afterAll(() => Promise.all(nodes.map((node) => node.stop())))

  it('keep one rate between them from their first call, and take turns', async () => {
    const { join, sent, fullest } = fleetOn(nodes[0], { rateLimit: '6/150ms' }, place)
    await Promise.all([join('busy').then((a) => a.batch(48)), join('modest').then((b) => b.batch(6))])
    expect(fullest(150)).toBeLessThanOrEqual(6)
    expect(sent.at(-1).name).toBe('busy')
  })

  it('share a burst', async () => {
    const { join, settlesAt } = fleetOn(
      nodes[0],
      { rateLimit: { limit: 20, interval: '1d', burst: 3 } },
      place,
    )
    for (const name of 'ab') void (await join(name)).batch(5)
    await settlesAt(3)
  })
})

describe('on one server', () => {
  let redis: RedisServer
  beforeAll(async () => {
    redis = await startRedis()
  })
  afterAll(() => redis.stop())

  it('costs and keys hold for the fleet, and no key reaches Redis', async () => {
    const rateLimit = { limit: 5, interval: '1h', key: ({ url }) => url, cost: () => 2.5 }
    const { join, settlesAt, prefix } = fleetOn(redis, { rateLimit })
    for (const member of [await join('a'), await join('b')])
      for (const key of ['secret1', 'secret2']) void member.batch(2, key)
    await settlesAt(4)
    const keys = (await redis.cli('keys', `${prefix}:v1:rate:*`)).split('\n')
    expect(keys).toHaveLength(2)
    for (const key of keys) {
      expect(key + (await redis.cli('hgetall', key))).not.toContain('secret')
      expect(Number(await redis.cli('ttl', key))).toBeGreaterThan(3590)
    }
  })

  it('concurrency stays with each process', async () => {
    const { join, settlesAt } = fleetOn(redis, { concurrency: 1 })
    for (const name of 'ab') void (await join(name)).batch(2, 'hang')
    await settlesAt(2)
  })

  it('a process with two slow slots and a backlog leaves the rest of the rate to the others', async () => {
    const { join, sent } = fleetOn(redis, { hosts: { 'api.test': { rateLimit: '50/h' } } })
    void (await join('slow', { concurrency: 2 })).batch(200, 'slow')
    await eventually(() => expect(sent.length).toBeGreaterThanOrEqual(4))
    void (await join('fast')).batch(200)
    await eventually(() => expect(sent).toHaveLength(50))
    expect(sent.filter(({ name }) => name === 'fast').length).toBeGreaterThanOrEqual(25)
  })

  it('a key that is spent keeps nothing of another rate from the fleet', async () => {
    const rateLimit = ['6/h', { limit: 1, interval: '1d', key: ({ url }) => url }]
    const { join, settlesAt } = fleetOn(redis, { rateLimit })
    const [a, b] = [await join('a'), await join('b')]
    await a.batch(1, 'spent')
    void b.batch(20, 'spent')
    await settlesAt(1)
    for (const key of 'abcdefg') void a.batch(1, key)
    await settlesAt(6)
  })

  it('two rates that are both in the way let every process through', async () => {
    const { join, fullest } = fleetOn(redis, { rateLimit: ['1/20ms', '4/100ms'] })
    const members = await Promise.all([...'abcd'].map((name) => join(name)))
    await Promise.all(members.map((member) => member.batch(8)))
    expect([fullest(20), fullest(100) <= 4]).toEqual([1, true])
  })

  it('a process that goes silent while it holds the whole limit strands no other', async () => {
    const { join, sent, settlesAt } = fleetOn(redis, { rateLimit: '2/200ms' })
    const [a, b] = [await join('a'), await join('b')]
    void a.batch(4, 'hang')
    await settlesAt(2)
    a.end()
    a.abort()
    await b.batch(2)
    expect(sent.at(-1).name).toBe('b')
  })

  it('calls that wait follow a limit that is raised, with what was spent still counted', async () => {
    const { join, settlesAt } = fleetOn(redis, { rateLimit: '2/h' })
    const [a, b] = [await join('a'), await join('b')]
    await b.batch(2)
    void a.batch(3)
    await settlesAt(2)
    a.policy.update({ rateLimit: '4/h', store: a.policy.explain(ORIGIN).options.store.value })
    await settlesAt(4)
  })

  it('garbage in a key fails no call, and is deleted', async () => {
    const { join, prefix } = fleetOn(redis, { rateLimit: '5/h' })
    const a = await join('a')
    await a.batch(1)
    const key = await redis.cli('keys', `${prefix}:v1:rate:*`)
    await redis.cli('hset', key, 'p:x', 'nonsense')
    await a.batch(1)
    expect(await redis.cli('hexists', key, 'p:x')).toBe('0')
  })
})

it('keeps the limit by itself once Redis has stopped, says so, and fails no call', async () => {
  const redis = await startRedis()
  onTestFinished(() => redis.stop())
  const events = storeEvents()
  const { join, sent, fullest } = fleetOn(redis, { rateLimit: '5/200ms' })
  const calls = (await join('a')).batch(30)
  await eventually(() => expect(sent.length).toBeGreaterThan(5))
  await redis.stop()
  expect(await calls).toHaveLength(30)
  expect(fullest(200)).toBe(5)
  expect(events.map(({ state }) => state)).toEqual(['up', 'down'])
})
