import { pathToFileURL } from 'node:url'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { scratch } from '../../../test/packaging/workspace.ts'
import { eventually } from '../test/fleet.ts'
import { LIMIT, runOutages } from '../test/outage-fleet.ts'
import { fleetOn, ORIGIN } from '../test/rate-fleet.ts'
import { type RedisServer, startRedis } from '../test/redis-server.ts'
import { buildReleased, LATEST } from '../test/released.ts'

const released = scratch(afterAll)
let old: object
beforeAll(async () => {
  await buildReleased(released, LATEST)
  const load = (entry: string) => import(pathToFileURL(`${released}/dist/${entry}.mjs`).href)
  old = Object.assign({}, ...(await Promise.all(['index', 'fetch', 'redis'].map(load))))
}, 180_000)

describe('eight processes whose Redis is paused, restarted empty, failed over and stripped of subscribers', () => {
  it.each([
    { seed: 1, fleet: 'all on this release' },
    { seed: 2, fleet: 'half on the latest released commit' },
  ])(
    'lose no call, and keep the limit whenever it is back: $fleet',
    { timeout: 120_000 },
    async ({ seed, fleet }) => {
      const run = await runOutages({
        seed,
        calm: 900,
        released: fleet.startsWith('half') ? released : undefined,
      })
      expect(run).toMatchObject({ failures: [], hung: 0 })
      expect(run.checked).toBeGreaterThan(LIMIT)
      expect(run.fullest).toBeLessThanOrEqual(LIMIT)
    },
  )
})

describe('beside the latest released commit', () => {
  let redis: RedisServer
  beforeAll(async () => {
    redis = await startRedis()
  })
  afterAll(() => redis.stop())

  it.each([
    ['a window', '10/h'],
    ['a burst', { limit: 100, interval: '1d', burst: 10 }],
  ])('each release counts what the other has spent of %s', async (_, rateLimit) => {
    const { join, settlesAt } = fleetOn(redis, { rateLimit })
    const [earlier, ours] = [await join('earlier', {}, old), await join('ours')]
    await earlier.batch(3)
    await ours.batch(3)
    await earlier.batch(2)
    void ours.batch(5)
    await settlesAt(10)
    void earlier.batch(1)
    await settlesAt(10)
  })

  it('a reset closes its breaker', async () => {
    const { join, prefix } = fleetOn(redis, { tries: 1, breaker: { minCalls: 1, openFor: '1h' } })
    const [earlier, ours] = [await join('earlier', { rateLimit: '9/s' }, old), await join('ours')]
    await earlier.batch(1, '503')
    await eventually(async () => expect(await redis.cli('zcard', `${prefix}:v1:holds`)).toBe('1'))
    await expect(earlier.batch(1)).rejects.toMatchObject({ name: 'CircuitOpenError' })
    ours.store.reset((origin) => origin === ORIGIN)
    await eventually(() => earlier.batch(1))
  })

  it('a reset of everything removes the keyed cooldown that it wrote', async () => {
    const { join, prefix } = fleetOn(redis, { tries: 1, maxElapsed: '5s', cooldown: { key: () => 'token' } })
    const holds = () => redis.cli('zcard', `${prefix}:v1:holds`)
    await (await join('earlier', {}, old)).batch(1, '429')
    await eventually(async () => expect(await holds()).toBe('1'))
    ;(await join('ours')).store.reset()
    await eventually(async () => expect(await holds()).toBe('0'))
  })
})
