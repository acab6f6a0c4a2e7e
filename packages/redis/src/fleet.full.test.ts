import { type ChildProcess, fork } from 'node:child_process'
import { once } from 'node:events'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { root, scratch } from '../../../test/packaging/workspace.ts'
import { eventually, SMALL } from '../test/fleet.ts'
import { type RedisServer, startRedis } from '../test/redis-server.ts'
import { buildReleased, FIRST, LATEST } from '../test/released.ts'

const SIZE = 8
let redis: RedisServer
let current: ChildProcess[] = []
let hosts = 0

async function spawn(folder: string, count: number) {
  const children = Array.from({ length: count }, () =>
    fork(`${root}/packages/redis/test/fleet-process.mjs`, [folder, `${redis.port}`], { execArgv: [] }),
  )
  await Promise.all(children.map((child) => once(child, 'message')))
  return children
}

beforeAll(async () => {
  redis = await startRedis()
  current = await spawn(root, SIZE)
}, 180_000)

afterAll(async () => {
  for (const child of current) child.kill()
  await redis.stop()
})

const newHost = () => `https://host-${hosts++}.example`

/** Has each process make the same calls, from the same moment. */
async function drive(members: ChildProcess[], order: object) {
  const whole = { url: newHost(), start: Date.now() + 200, ...order }
  const replies = await Promise.all(
    members.map(async (child) => (child.send(whole) && (await once(child, 'message')))[0]),
  )
  expect(replies.flatMap(({ downs }) => downs)).toEqual([])
  const calls = replies.flatMap(({ endings }) => endings)
  const times = calls.map(({ took }) => took).sort((a, b) => a - b)
  return {
    endings: [...new Set(calls.map(({ ending }) => ending))],
    load: replies.reduce((sum, { requests }) => sum + requests, 0) / calls.length,
    median: times[times.length >> 1],
  }
}

const DEAD = { calls: 250, gap: 40 }

describe('eight processes', { timeout: 60_000 }, () => {
  it.each([
    { downFor: 800, failure: 150, answer: 150 },
    { downFor: 200, failure: 30, answer: 3000 },
  ])('serve 2,000 calls through a blip of $downFor ms when answers take $answer ms', async (host) => {
    const { endings, load } = await drive(current, { calls: 250, ...host })
    expect(endings).toEqual([200])
    expect(load).toBeGreaterThanOrEqual(2)
  })

  it('put at most 1.15x load on a dead host, and do not keep its calls waiting', async () => {
    const { endings, load, median } = await drive(current, DEAD)
    expect(endings).toEqual([503])
    expect(load).toBeLessThanOrEqual(1.15)
    expect(median).toBeLessThan(4000)
  })
})

describe.each([FIRST, LATEST])('a fleet of this release and that of %s', { timeout: 60_000 }, (commit) => {
  const released = scratch(afterAll)
  let old: ChildProcess[] = []
  beforeAll(async () => {
    await buildReleased(released, commit)
    old = await spawn(released, SIZE / 2)
  }, 180_000)
  afterAll(() => {
    for (const child of old) child.kill()
  })
  const mixed = () => [...current.slice(SIZE / 2), ...old]

  it('spends one budget on a dead host', async () => {
    const { endings, load } = await drive(mixed(), DEAD)
    expect(endings).toEqual([503])
    expect(load).toBeLessThanOrEqual(1.15)
  })

  it('serves the calls of this release through a blip', async () => {
    const blip = { url: newHost(), calls: 250, downFor: 800, failure: 150, answer: 150 }
    const [ours] = await Promise.all([drive(current.slice(SIZE / 2), blip), drive(old, blip)])
    expect(ours.endings).toEqual([200])
  })

  describe.each(['that release', 'this release'])('obeys what %s wrote', (writer) => {
    const pair = () => (writer === 'this release' ? [current[0], old[0]] : [old[0], current[0]])
    const shared = (member: string) =>
      eventually(async () => expect(await redis.cli('zscore', 'mulligan:v1:holds', member)).not.toBe(''))

    it('of the budget', async () => {
      const [first, second] = pair()
      const options = { tries: 2, delay: 1, budget: SMALL }
      const order = { url: newHost(), calls: 7, options }
      expect((await drive([first], order)).load).toBe(14 / 7)
      expect((await drive([second], order)).load).toBe(10 / 7)
    })

    it('of a cooldown', async () => {
      const [first, second] = pair()
      const order = { url: newHost(), calls: 1, options: { tries: 1, cooldown: true, maxElapsed: '5s' } }
      await drive([first], { ...order, status: 429, headers: { 'retry-after': '50' } })
      await shared(`c:${order.url}`)
      expect(await drive([second], order)).toMatchObject({ endings: ['DeadlineError'], load: 0 })
    })

    it('of a breaker', async () => {
      const [first, second] = pair()
      const order = {
        url: newHost(),
        calls: 1,
        options: { tries: 1, breaker: { minCalls: 1, openFor: '1h' } },
      }
      await drive([first], order)
      await shared(`b:${order.url}`)
      expect(await drive([second], order)).toMatchObject({ endings: ['CircuitOpenError'], load: 0 })
    })
  })
})
