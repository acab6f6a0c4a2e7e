import { execFile } from 'node:child_process'
import { setTimeout as sleep } from 'node:timers/promises'
import { afterEach, beforeEach, describe, expect, it, onTestFinished } from 'vitest'
import { eventually, storeEvents } from '../test/fleet.ts'
import { fleetOn } from '../test/rate-fleet.ts'
import { type RedisServer, startRedis } from '../test/redis-server.ts'

let redis: RedisServer
let events: ReturnType<typeof storeEvents>
beforeEach(async () => {
  redis = await startRedis('--enable-debug-command', 'local')
  events = storeEvents()
})
afterEach(() => redis.stop())

const HOURLY = { rateLimit: '10/h' }
const states = () => events.map(({ state }) => state)
const becomes = (state: string) => eventually(() => expect(states().at(-1)).toBe(state))

/** Waits until the one allowance in Redis has so many units spent. */
const counts = (units: number) =>
  eventually(async () => {
    const fields = (await redis.cli('hgetall', await redis.cli('keys', '*:rate:*'))).split('\n')
    const spent = fields.filter((_, i) => fields[i - 1]?.startsWith('t:'))
    expect(spent.reduce((sum, each) => sum + Number(each), 0)).toBe(units)
  })

const setting = (name: string, bad: string, good: string) => async () => {
  await redis.cli('config', 'set', name, bad)
  return () => redis.cli('config', 'set', name, good)
}

/** Each breaks Redis, and gives the way to mend it. */
const OUTAGES: Record<string, () => Promise<() => unknown>> = {
  'no answer': async () => redis.freeze(),
  OOM: setting('maxmemory', '1', '0'),
  NOREPLICAS: setting('min-replicas-to-write', '1', '0'),
  async READONLY() {
    const master = await startRedis('--repl-diskless-sync-delay', '600')
    onTestFinished(() => master.stop())
    await redis.cli('replicaof', '127.0.0.1', `${master.port}`)
    return () => redis.cli('replicaof', 'no', 'one')
  },
  async NOPERM() {
    await redis.cli('acl', 'setuser', 'default', '-time')
    return () => redis.cli('acl', 'setuser', 'default', '+time')
  },
  async BUSY() {
    await redis.cli('config', 'set', 'busy-reply-threshold', '10')
    execFile('redis-cli', ['-p', `${redis.port}`, 'eval', 'while true do end', '0'], () => {})
    await eventually(async () => expect(await redis.cli('ping')).toContain('BUSY'))
    return () => redis.cli('script', 'kill')
  },
  async LOADING() {
    await redis.cli('debug', 'populate', '20000', 'filler', '100')
    await redis.cli(
      'config',
      'set',
      'key-load-delay',
      '5000',
      'loading-process-events-interval-bytes',
      '1024',
    )
    execFile('redis-cli', ['-p', `${redis.port}`, 'debug', 'reload'], () => {})
    await eventually(async () => expect(await redis.cli('ping')).toContain('LOADING'))
    return () => redis.cli('config', 'set', 'key-load-delay', '0')
  },
}

describe('a shared rate', { timeout: 30_000 }, () => {
  it.each(Object.keys(OUTAGES))(
    'fails no call on %s, says why, and counts each request once',
    async (cause) => {
      const { join, settlesAt } = fleetOn(redis, HOURLY, { timeout: '500ms' })
      const a = await join('a')
      await a.batch(2)
      await counts(2)
      const mend = await OUTAGES[cause]()
      await a.batch(4)
      await eventually(() => expect(events.map(({ why }) => why).join()).toContain(cause))
      await mend()
      await becomes('up')
      await counts(6)
      void (await join('b')).batch(10)
      await settlesAt(10)
    },
  )

  it('does not join a Redis that takes reads but no writes', async () => {
    await OUTAGES.OOM()
    await (await fleetOn(redis, HOURLY).join('a')).batch(1)
    expect(states()).not.toContain('up')
    expect(events.at(-1).why).toContain('OOM')
  })

  it('does not rejoin on an answer that is late', async () => {
    const a = await fleetOn(redis, HOURLY, { timeout: '200ms' }).join('a')
    await a.batch(1)
    await becomes('up')
    const answer = a.client.evalsha.bind(a.client)
    let answers = 0
    a.client.evalsha = (...args) => sleep(400).then(() => answer(...args).finally(() => answers++))
    events.length = 0
    await a.batch(1)
    await eventually(() => expect(answers).toBeGreaterThanOrEqual(4))
    expect(states()).toEqual(['down'])
  })

  it.each(['ioredis', 'node-redis pool'])(
    'goes on with a key that was first used while Redis was down, on %s',
    async (library) => {
      const rateLimit = { limit: 10, interval: '1h', key: ({ url }) => url }
      const { join, settlesAt, answer } = fleetOn(redis, { rateLimit }, { library, timeout: '500ms' })
      const a = await join('a')
      await a.batch(1, 'another')
      await becomes('up')
      await redis.stop()
      await becomes('down')
      const first = a.batch(1, 'hang')
      await settlesAt(2)
      await redis.start()
      await becomes('up')
      // The next call begins while Redis is being told of this one.
      const thaw = redis.freeze()
      answer()
      await first
      await sleep(10)
      void a.batch(1, 'hang')
      await sleep(10)
      thaw()
      await settlesAt(3)
    },
  )

  it.each([
    ['a window', HOURLY, ''],
    ['a burst', { rateLimit: { limit: 100, interval: '1d', burst: 10 } }, ''],
    ['requests with no answer yet', HOURLY, 'hang'],
  ])('is told again of %s by an idle process, when Redis restarts empty', async (_, options, path) => {
    const { join, settlesAt } = fleetOn(redis, options)
    void (await join('a')).batch(7, path)
    await settlesAt(7)
    await redis.stop()
    await redis.start()
    await eventually(async () => expect(await redis.cli('keys', '*:rate:*')).not.toBe(''))
    void (await join('b')).batch(10)
    await settlesAt(10)
  })

  it('makes good just what a replica had missed', async () => {
    const a = await fleetOn(redis, HOURLY).join('a')
    await a.batch(3)
    await counts(3)
    const key = await redis.cli('keys', '*:rate:*')
    await redis.cli('copy', key, 'earlier')
    await a.batch(2)
    await counts(5)
    await redis.cli('rename', 'earlier', key)
    await a.batch(1)
    await counts(6)
  })

  it('keeps the totals of 250 processes, and counts a further one once', async () => {
    const a = await fleetOn(redis, HOURLY).join('a')
    await a.batch(1)
    await counts(1)
    const key = await redis.cli('keys', '*:rate:*')
    const others = Array.from({ length: 249 }, (_, i) => `s:${i}`)
    await redis.cli('hset', key, ...others.flatMap((name) => [name, `0 ${Date.now() + 60_000} 1 0`]))
    const prefix = key.split(':')[0]
    const b = await fleetOn(redis, HOURLY, { prefix }).join('b')
    await b.batch(2)
    await counts(3)
    expect((await redis.cli('hkeys', key)).match(/^s:/gm)).toHaveLength(250)
    await redis.cli('hdel', key, ...others)
    await b.batch(1)
    await counts(4)
  })

  it('keeps waiting without Redis, once it has heard that the fleet has spent the limit', async () => {
    const { join, settlesAt } = fleetOn(redis, HOURLY)
    await (await join('a')).batch(10)
    await counts(10)
    const b = await join('b')
    void b.batch(5)
    await eventually(async () =>
      expect(await redis.cli('hkeys', await redis.cli('keys', '*:rate:*'))).toContain('p:'),
    )
    await redis.stop()
    await becomes('down')
    // An update has the calls that wait ask again.
    b.policy.update({ ...HOURLY, store: b.store })
    await settlesAt(10)
  })

  it.each(['before it has joined', 'while it asks'])('holds in a process that stalls %s', async (when) => {
    const { join, settlesAt, prefix } = fleetOn(redis, HOURLY)
    await (await join('a')).batch(10)
    const late = fleetOn(redis, HOURLY, { prefix, library: 'node-redis', timeout: '1s' })
    const b = await late.join('b')
    if (when === 'while it asks') await eventually(() => expect(states()).toEqual(['up', 'up']))
    void b.batch(10)
    // By then it has begun to wait, and node-redis has written nothing.
    await new Promise(setImmediate)
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1200)
    await sleep(200)
    await Promise.all([settlesAt(10), late.settlesAt(0)])
  })

  it.each(['ioredis', 'node-redis'])('holds on %s when only the subscribers are cut off', async (library) => {
    const { join, settlesAt } = fleetOn(redis, HOURLY, { library })
    const [a, b] = [await join('a'), await join('b')]
    await a.batch(7)
    await eventually(() => expect(states()).toEqual(['up', 'up']))
    await redis.cli('client', 'kill', 'type', 'pubsub')
    void b.batch(10)
    await settlesAt(10)
    expect(states()).toEqual(['up', 'up'])
  })
})
