import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { startRedis } from '../../packages/redis/test/redis-server.ts'
import { pinned } from '../bench/pinned.ts'
import { serve } from '../conformance/harness/serve.ts'
import { answer, json } from '../fault-server/index.ts'
import { saveSamples } from './page.ts'

const load = pinned({ bullmq: '6.9.0', ioredis: '6.2.0' })
const { Queue } = await load('bullmq')

const until = (check: () => unknown) => vi.waitFor(check, { timeout: 30_000, interval: 20 })

async function startWorker(script) {
  const [redis, server] = [await startRedis(), await serve(script)]
  onTestFinished(redis.stop)
  const project = saveSamples(['worker.mjs'], { 'api.example': server })
  symlinkSync(join(load.folder, 'node_modules/bullmq'), join(project, 'node_modules/bullmq'))
  const connection = { host: '127.0.0.1', port: redis.port }
  const queue = new Queue('sync', { connection })
  const worker = (await import(join(project, 'worker.mjs'))).start(connection)
  onTestFinished(async () => void (await Promise.all([worker.close(), queue.close()])))
  return {
    server,
    /** Adds a job with one attempt, and waits until it has this state. */
    async add(path: string, state: string) {
      const { id } = await queue.add('sync', { path })
      await until(async () => expect(await queue.getJobState(id)).toBe(state))
      return queue.getJob(id)
    },
  }
}

test("a job comes back after the server's wait, with its one attempt left", async () => {
  const arrivals: number[] = []
  const { add } = await startWorker(() =>
    arrivals.push(Date.now()) > 1 ? json(200, 'done') : answer(429, '', { 'retry-after': '2' }),
  )
  expect(await add('/a', 'completed')).toMatchObject({
    returnvalue: 'done',
    attemptsStarted: 2,
    attemptsMade: 1,
  })
  expect(arrivals).toHaveLength(2)
  expect(arrivals[1] - arrivals[0]).toBeGreaterThanOrEqual(2000)
}, 60_000)

test('a job that meets the cooldown is put off with nothing sent', async () => {
  const { add, server } = await startWorker(answer(429, '', { 'retry-after': '50' }))
  const jobs = [await add('/a', 'delayed'), await add('/b', 'delayed')]
  expect(server.requests).toHaveLength(1)
  for (const { delay } of jobs) expect(delay).toBeGreaterThan(20_000)
}, 60_000)

test('a job fails if no time to come back is known', async () => {
  const { add } = await startWorker(404)
  expect((await add('/a', 'failed')).failedReason).toContain('404')
}, 60_000)
