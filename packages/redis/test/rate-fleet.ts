import { setTimeout as sleep } from 'node:timers/promises'
import { createPolicy } from '@mulligan/http'
import { expect, onTestFinished } from 'vitest'
import { wrapFetch } from '../../fetch/src/index.ts'
import { redisStore } from '../src/index.ts'
import { connect } from './clients.ts'
import { eventually } from './fleet.ts'

export const ORIGIN = 'http://api.test'
const CURRENT = { createPolicy, redisStore, wrapFetch }
let tests = 0

/**
 * Stand-ins for processes, which share nothing but Redis. Their calls begin before their stores have joined. The host
 * answers the path `hang` only on `answer()`, takes 300 ms over `slow`, and answers `429` and `503` with that status.
 */
export function fleetOn(
  redis: { port: number },
  options: object,
  { library = 'ioredis', cluster = false, timeout = '5s', prefix = `test${tests++}`, login = {} } = {},
) {
  const sent: { at: number; name: string; path: string }[] = []
  const hanging: (() => void)[] = []
  async function join(name: string, own = {}, release = CURRENT) {
    const { createPolicy, redisStore, wrapFetch } = release
    const { client, end } = await connect(library, redis.port, cluster, login)
    const store = redisStore(client, { prefix, timeout })
    const policy = createPolicy({ ...options, ...own, store })
    const controller = new AbortController()
    onTestFinished(async () => {
      controller.abort()
      await end()
    })
    const send = wrapFetch(async (url: string) => {
      const path = url.slice(ORIGIN.length + 1)
      sent.push({ at: performance.now(), name, path })
      if (path === 'slow') await sleep(300)
      if (path === '429') return new Response(null, { status: 429, headers: { 'retry-after': '50' } })
      if (path === '503') return new Response(null, { status: 503 })
      if (path === 'hang') await new Promise<void>((resolve) => hanging.push(resolve))
      return new Response()
    }, policy)
    const call = (path = '') => send(`${ORIGIN}/${path}`, { mulligan: { signal: controller.signal } })
    const batch = (count: number, path = '') => {
      const all = Promise.all(Array.from({ length: count }, () => call(path)))
      all.catch(() => {})
      return all
    }
    return { client, store, policy, batch, end, abort: () => controller.abort() }
  }
  const fullest = (interval: number) =>
    Math.max(
      ...sent.map((first) => sent.filter(({ at }) => at >= first.at && at < first.at + interval).length),
    )
  /** Waits for so many requests, and for any that should not follow. */
  async function settlesAt(count: number) {
    await eventually(() => expect(sent.length).toBeGreaterThanOrEqual(count))
    await sleep(100)
    expect(sent).toHaveLength(count)
  }
  return { prefix, sent, join, fullest, settlesAt, answer: () => hanging.shift()() }
}
