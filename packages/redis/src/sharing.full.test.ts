import { setTimeout as sleep } from 'node:timers/promises'
import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest'
import { eventually, isPass, member, SMALL } from '../test/fleet.ts'
import { type RedisServer, startCluster, startRedis } from '../test/redis-server.ts'

describe.each([
  { library: 'ioredis', cluster: false },
  { library: 'node-redis', cluster: false },
  { library: 'ioredis', cluster: true },
  { library: 'node-redis', cluster: true },
])('processes on $library, cluster: $cluster', ({ library, cluster }) => {
  let nodes: RedisServer[] = []
  let prefix = ''
  let tests = 0
  beforeAll(async () => {
    nodes = cluster ? await startCluster() : [await startRedis()]
  }, 60_000)
  afterAll(() => Promise.all(nodes.map((node) => node.stop())))
  beforeEach(() => {
    prefix = `test${tests++}`
  })

  const join = (options, more = {}) =>
    member({ library, cluster, port: nodes[0].port, prefix, ...more }, options)
  const pair = async (options) => [await join(options), await join(options)]

  it('spend one bucket between them, and no token twice', async () => {
    const [a, b] = await pair({ budget: SMALL })
    const [first, second] = await Promise.all([a.retries(30), b.retries(30)])
    expect(first + second).toBe(10)
  })

  it("serve one's queue with the other's earnings", async () => {
    const [a, b] = await pair({ budget: SMALL })
    await a.retries(10)
    const queued = a.ask({ kind: 'retry', patience: 10_000, limit: 10_000 })
    for (let i = 0; i < 6; i++) await b.attempt('healthy')
    expect(await queued).toSatisfy(isPass)
  })

  it('are held by a cooldown with the same key, also one that starts later', async () => {
    const [a, b] = await pair({ cooldown: true })
    a.coolDown(60_000, 'token')
    await eventually(async () => expect(await b.ask({ key: 'token' })).toBe('wait-too-long'))
    expect(await b.ask({ key: 'other' })).toSatisfy(isPass)
    const late = await join({ cooldown: true })
    expect(await late.ask({ key: 'token' })).toBe('wait-too-long')
  })

  it('leave no connection behind once their clients are closed', async () => {
    const a = await join({})
    a.end()
    for (const node of nodes) {
      await eventually(async () => expect((await node.cli('client', 'list')).split('\n')).toHaveLength(1))
    }
  })

  it('share nothing under different prefixes', async () => {
    const a = await join({ budget: SMALL })
    const b = await join({ budget: SMALL }, { prefix: 'another' })
    expect([await a.retries(10), await b.retries(10)]).toEqual([10, 10])
  })

  it('pool their failures in one breaker', async () => {
    const options = { breaker: { minCalls: 4, window: '1h', openFor: '1h' } }
    const [a, b, idle] = [...(await pair(options)), await join(options)]
    await idle.ask()
    for (const each of [a, b, a, b]) await each.attempt('sick')
    await eventually(() => expect(idle.stats().breaker).toBe('open'))
    expect(await idle.ask()).toBe('circuit-open')
  })

  it("weigh one's failures against the other's successes, however fresh", async () => {
    const [a, b] = await pair({ breaker: { window: '1h', openFor: '1h' } })
    for (let i = 0; i < 500; i++) await a.attempt('healthy')
    for (let i = 0; i < 25; i++) await b.attempt('sick')
    await sleep(500)
    expect([a.stats().breaker, b.stats().breaker]).toEqual(['closed', 'closed'])
    for (let i = 0; i < 500; i++) await b.attempt('sick')
    await eventually(() => expect(a.stats().breaker).toBe('open'))
  })

  it('let a path with a small budget neither refill the bucket nor hold up other paths', async () => {
    const hosts = { 'api.example/small': { budget: { ...SMALL, capacity: 2 } } }
    const [a, b] = await pair({ budget: SMALL, hosts })
    expect(await b.retries(6)).toBe(6)
    const small = a.ask({ kind: 'retry', path: '/small' })
    expect([await a.retries(10), await small]).toEqual([4, 'budget'])
  })

  it('send one probe between them, replace one that was aborted, and close together', async () => {
    // The one that opens the breaker sets how long; a probe's lease lasts as long as its own openFor.
    const opener = await join({ breaker: { minCalls: 1, openFor: 50 } })
    const both = await pair({ breaker: { openFor: '1h' } })
    await Promise.all(both.map((each) => each.ask()))
    await opener.attempt('sick')
    await eventually(() => expect(both.map(({ stats }) => stats().breaker)).toEqual(['open', 'open']))
    for (const verdict of ['unknown', 'healthy']) {
      const probes = await eventually(async () => {
        const asked = [...both, ...both].map(async (each) => ({ each, pass: await each.ask() }))
        const passed = (await Promise.all(asked)).filter(({ pass }) => isPass(pass))
        expect(passed).not.toEqual([])
        return passed
      })
      expect(probes).toHaveLength(1)
      const [{ each, pass }] = probes
      await each.report(verdict, pass)
    }
    await eventually(() => expect(both.map(({ stats }) => stats().breaker)).toEqual(['closed', 'closed']))
  })
})
