// A batch against real limiters, beside Bottleneck, p-queue and a plain pool. Every client has three tries.
import { monitorEventLoopDelay } from 'node:perf_hooks'
import { setTimeout as sleep } from 'node:timers/promises'
import { wrapFetch } from 'mulligan/fetch'
import type { PolicyOptions } from 'mulligan/http'
import { row } from '../outage/targets.ts'
import { WINDOW, withExpress, withNest, withServer } from './limiters.ts'
import { LIMIT_REQ, limitConn, withNginx } from './nginx.ts'
import { Bottleneck, describe, PQueue, type Send } from './peers.ts'

const TRIES = 3
const POOL = 10
const WAITING = { wait: '10m', openFor: '1s' } as const
/** Milliseconds: when nginx is stopped, for how long, and how long its upstream takes to answer. */
const [STOP_AT, DOWN_FOR, WORK] = [6000, 3000, 400]

interface Client {
  name: string
  options?: PolicyOptions
  wrap(fetch: Send): Send
}

interface Host {
  name: string
  calls: number
  isRestarted?: boolean
  /** The fewest seconds that the limit allows. */
  least: number
  hasHeaders?: boolean
  /** The limit, as each library is told of it. */
  told: { mulligan: PolicyOptions; bottleneck: object; queue: object }
  run<T>(batch: (url: string) => Promise<T>): Promise<T>
}

/** Waits for `Retry-After`, or else about 0.5 s and then 1 s. */
const plainLoop =
  (send: Send): Send =>
  async (url) => {
    for (let tries = 1; tries < TRIES; tries++) {
      const response = await send(url).catch(() => undefined)
      if (response?.ok) return response
      await response?.arrayBuffer()
      await sleep(1000 * Number(response?.headers.get('retry-after')) || 500 * tries * (0.5 + Math.random()))
    }
    return send(url)
  }

function queued(options: object, send: Send): Send {
  const jobs = new PQueue(options)
  return (url) => jobs.add(() => send(url))
}

const ours = (options: PolicyOptions): Client => ({
  name: `Mulligan ${describe(options)}`,
  options,
  wrap: (fetch) => wrapFetch(fetch, options),
})

/** Around a limiter, the loop makes each retry take a turn. In the pool, a call keeps its place while it waits. */
const clientsFor = ({ told: { mulligan, bottleneck, queue }, isRestarted }: Host): Client[] => [
  ours({ rateLimit: 'auto' }),
  ours(mulligan),
  ...(isRestarted
    ? [ours({ rateLimit: 'auto', breaker: WAITING }), ours({ ...mulligan, breaker: WAITING })]
    : []),
  {
    name: `Bottleneck ${describe(bottleneck)}`,
    wrap: (fetch) => plainLoop(new Bottleneck(bottleneck).wrap(fetch)),
  },
  { name: `p-queue ${describe(queue)}`, wrap: (fetch) => plainLoop(queued(queue, fetch)) },
  { name: `a pool of ${POOL} plain loops`, wrap: (fetch) => queued({ concurrency: POOL }, plainLoop(fetch)) },
]

const restarted = (host: Host, nginx: typeof withLimitConn): Host => ({
  ...host,
  name: `${host.name}, stopped for ${DOWN_FOR / 1000} s`,
  isRestarted: true,
  least: host.least + DOWN_FOR / 1000,
  run: (batch) =>
    nginx(async (url, restart) => {
      const [result] = await Promise.all([batch(url), sleep(STOP_AT).then(() => restart(DOWN_FOR))])
      return result
    }),
})

type NginxWork<T> = Parameters<typeof withNginx<T>>[1]
const withLimitReq = <T>(work: NginxWork<T>) => withNginx(LIMIT_REQ, work)
const withLimitConn = <T>(work: NginxWork<T>) =>
  withServer(
    (_, response) => void setTimeout(() => response.end('ok'), WORK),
    (upstream) => withNginx(limitConn(upstream), work),
  )

const rate: Host = {
  name: 'nginx limit_req, 50/s with burst 20',
  calls: 1000,
  least: (1000 - 21) / 50,
  told: {
    mulligan: { rateLimit: { limit: 50, interval: '1s', burst: 20 } },
    bottleneck: { minTime: 20 },
    queue: { intervalCap: 1, interval: 20 },
  },
  run: withLimitReq,
}
const slots: Host = {
  name: `nginx limit_conn, 8 at once for ${WORK} ms each`,
  calls: 400,
  least: (400 / 8) * (WORK / 1000),
  told: { mulligan: { concurrency: 8 }, bottleneck: { maxConcurrent: 8 }, queue: { concurrency: 8 } },
  run: withLimitConn,
}
const windowOf = (name: string, run: Host['run']): Host => ({
  name: `${name}, ${WINDOW.limit} in ${WINDOW.interval / 1000} s`,
  calls: 5 * WINDOW.limit,
  least: (4 * WINDOW.interval) / 1000,
  hasHeaders: true,
  told: {
    mulligan: { rateLimit: WINDOW },
    bottleneck: { minTime: WINDOW.interval / WINDOW.limit },
    queue: { intervalCap: 1, interval: WINDOW.interval / WINDOW.limit },
  },
  run,
})

async function measure(client: Client, url: string, calls: number) {
  let [served, refused] = [0, 0]
  const send = client.wrap(async (...args) => {
    const response = await fetch(...args)
    if (response.status === 429) refused++
    return response
  })
  const call = async () => {
    const response = await send(url)
    await response.arrayBuffer()
    if (response.ok) served++
  }
  const start = performance.now()
  await Promise.allSettled(Array.from({ length: calls }, call))
  return { served: served / calls, refused: refused / calls, seconds: (performance.now() - start) / 1000 }
}

async function compare(hosts: Host[]) {
  console.log(
    'All calls are made at once. The clients of one table run side by side, each against its own server.',
  )
  console.log(
    'Target: 99% served, in 1.35x the least time, with at most 20 429s for 100 calls, or 1 with quota headers.',
  )
  console.log('Through a restart, it applies with `breaker.wait`.')
  for (const host of hosts) {
    const stalls = monitorEventLoopDelay()
    stalls.enable()
    console.log(`${host.name}; ${host.calls} calls need at least ${host.least.toFixed(1)} s`)
    const clients = clientsFor(host)
    // They start apart, so that no client's first burst delays another's.
    const results = await Promise.all(
      clients.map((client, i) =>
        sleep(1000 * i).then(() => host.run((url) => measure(client, url, host.calls))),
      ),
    )
    stalls.disable()
    console.log(`  (the longest stall of this process was ${Math.round(stalls.max / 1e6)} ms)`)
    for (const [i, { served, refused, seconds }] of results.entries()) {
      const isMet =
        served >= 0.99 && refused <= (host.hasHeaders ? 0.01 : 0.2) && seconds <= 1.35 * host.least
      row(
        clients[i].name.padEnd(96),
        `${(100 * served).toFixed(1)}% served, ${(100 * refused).toFixed(1)} 429s for 100 calls, ${seconds.toFixed(1)} s`,
        clients[i].options && (!host.isRestarted || clients[i].options.breaker) ? isMet : undefined,
      )
    }
  }
}

export const batch = () =>
  compare([rate, restarted(rate, withLimitReq), slots, restarted(slots, withLimitConn)])

export const middleware = () =>
  compare([windowOf('express-rate-limit', withExpress), windowOf("NestJS's throttler", withNest)])
