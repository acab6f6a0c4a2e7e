import { readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { subscribe } from 'mulligan'
import { describe, expect, onTestFinished, test } from 'vitest'
import { MINUTE, useClock } from '../conformance/harness/clock.ts'
import { eventually, quiet, rejection, times } from '../conformance/harness/observe.ts'
import { sent, serve } from '../conformance/harness/serve.ts'
import { after, gzipped, json, patterned, ranged, reset, type Step } from '../fault-server/index.ts'
import { scratch } from '../packaging/workspace.ts'
import { loadSample, shortenBackoff } from './page.ts'

describe('a batch', () => {
  test('is never refused, retries included, and one missing item spoils no other', async () => {
    shortenBackoff()
    const arrivals: number[] = []
    const mishaps: Record<string, Step[]> = { '/users/3': [503], '/users/8': [reset], '/users/12': [404] }
    let refused = 0
    const server = await serve(({ seen }) => {
      const now = performance.now()
      arrivals.push(now)
      const inWindow = arrivals.filter((at) => at > now - 1000).length
      const underWay = server.requests.filter(({ closed }) => !closed).length
      if (inWindow <= 10 && underWay <= 4)
        return mishaps[seen.path]?.shift() ?? after(20, json(200, seen.path))
      refused++
      return 429
    })
    const { getUsers } = await loadSample('batch.ts', { 'api.example': server })
    const results = await getUsers(times(20, (id) => id))
    expect(results.map(({ value, reason }) => value?.data ?? reason.status)).toEqual(
      times(20, (id) => (id === 12 ? 404 : `/users/${id}`)),
    )
    expect([refused, server.requests.length]).toEqual([0, 22])
  })

  test('is served whole, though its server is down for five minutes', { timeout: 60_000 }, async () => {
    const clock = useClock(900)
    const server = await serve(({ seen }) => {
      if (server.requests.length !== 15) return json(200, seen.path)
      server.down()
      server.dropConnections()
    })
    const breaker: string[] = []
    onTestFinished(subscribe((event) => void (event.type === 'breaker' && breaker.push(event.state))))
    const { getUsers } = await loadSample('batch.ts', { 'api.example': server })
    const ticks = setInterval(() => clock.jump(100), 10)
    onTestFinished(() => clearInterval(ticks))
    const results = getUsers(times(60, (id) => id))
    for (let minute = 1; minute <= 5; minute++) {
      await eventually(() => expect(breaker.at(-1)).toBe('open'))
      clock.jump(MINUTE)
      await quiet()
    }
    await server.up()
    expect((await results).map(({ value }) => value?.data)).toEqual(times(60, (id) => `/users/${id}`))
  })

  test('lets an urgent call take the next turn', async () => {
    const server = await serve(200)
    const { batchFetch, urgentFetch } = await loadSample('urgent.ts')
    const controller = new AbortController()
    const batch = Promise.allSettled(times(400, () => batchFetch(server.url, { signal: controller.signal })))
    expect((await urgentFetch(`${server.url}/urgent`)).status).toBe(200)
    controller.abort()
    await batch
    expect(server.requests.findIndex(({ path }) => path === '/urgent')).toBeLessThan(60)
  })
})

describe('polling a job', () => {
  const job = (state: string) => json(200, { state })
  async function poll(script: Step | Step[]) {
    const server = await serve(script)
    return { server, ...(await loadSample('poll.ts', { 'api.example': server })) }
  }

  test.each(['done', 'failed'])('lasts through blips until the job is %s', async (state) => {
    shortenBackoff()
    const { server, waitForJob } = await poll([job('queued'), 503, job('running'), reset, job(state)])
    expect([await (await waitForJob('7')).json(), server.requests.length]).toEqual([{ state }, 5])
  })

  test('stops at a job that does not exist', async () => {
    const { server, waitForJob } = await poll(404)
    expect([(await waitForJob('7')).status, server.requests.length]).toEqual([404, 1])
  })

  test('follows many jobs at once, with more polls than the retry budget holds', async () => {
    shortenBackoff()
    const polls: Record<string, number> = {}
    const { waitForJob } = await poll(({ seen: { path } }) => {
      polls[path] = (polls[path] ?? 0) + 1
      return job(polls[path] < 12 ? 'running' : 'done')
    })
    const jobs = await Promise.all(times(20, async (id) => (await waitForJob(id)).json()))
    expect(jobs).toEqual(times(20, () => ({ state: 'done' })))
  })

  test('hands over the last response when time runs out', async () => {
    const clock = useClock(4500)
    const { server, waitForJob } = await poll(job('running'))
    const last = waitForJob('7')
    await new Promise((resolve) => onTestFinished(subscribe(({ type }) => type === 'retry' && resolve(type))))
    await quiet()
    clock.jump(10 * MINUTE - 4900)
    expect([await (await last).json(), server.requests.length]).toEqual([{ state: 'running' }, 2])
  })
})

describe('a large download', () => {
  const MIB = 2 ** 20
  // Above `bufferLimit`, so that it is certainly streamed.
  const content = patterned(12 * MIB)
  async function start(script: Step[]) {
    shortenBackoff()
    const server = await serve(script)
    const file = join(scratch(onTestFinished), 'disk.img')
    const { download } = await loadSample('download.ts')
    return { server, file, done: download(server.url, file) as Promise<void> }
  }

  test('is saved exactly, through more cuts than there are tries, from a server that would compress', async () => {
    const { server, file, done } = await start([
      ({ seen }) =>
        /gzip/.test(`${seen.headers['accept-encoding']}`)
          ? gzipped(200, 'not the content')
          : ranged(content, { cutAfter: 2 * MIB }),
      503,
      ranged(content, { cutAfter: 2 * MIB }),
    ])
    await done
    expect(readFileSync(file).equals(content)).toBe(true)
    expect(server.requests.length).toBeGreaterThan(6)
  })

  test('continues after a stall, from the next byte', async () => {
    const clock = useClock(20_000)
    const { server, file, done } = await start([ranged(content, { stallAfter: MIB }), ranged(content)])
    await eventually(() => expect(statSync(file).size).toBe(MIB))
    await quiet()
    await clock.advance(30_000)
    await done
    expect(readFileSync(file).equals(content)).toBe(true)
    expect(sent(server, 'range')).toEqual([undefined, `bytes=${MIB}-`])
  })

  test('fails if the file changes, and saves nothing of the new one', async () => {
    const changed = ranged(patterned(12 * MIB, 2), { headers: { etag: '"v2"' } })
    const { file, done } = await start([ranged(content, { cutAfter: MIB }), changed])
    await rejection(done)
    const saved = readFileSync(file)
    expect(saved.equals(content.subarray(0, saved.length))).toBe(true)
  })

  test('does not save an error page', async () => {
    await expect((await start([404])).done).rejects.toThrow('Status 404')
  })
})
