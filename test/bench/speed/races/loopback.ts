import { Agent } from 'node:http'
import { own, peer } from '../libraries.ts'
import { cpuOf, type Race } from '../race.ts'

const url = () => `http://127.0.0.1:${process.env.BENCH_PORT}/items/42`

/** No limit is ever reached, so the figures are those of a call that need not wait. */
const LIMITS = { deadline: 10_000, concurrency: 100, rateLimit: '1000000/s' }

/** One GET, read to its end. It gives the parsed body. */
type Get = (signal?: AbortSignal) => Promise<{ id: number }>

/** Sets a client up. `peer` adds its usual retry library, and `mulligan` a policy. */
type Client = (layer: { peer?: boolean; mulligan?: object }) => Promise<Get>

const CLIENTS: Record<string, { peerName: string; connect: Client }> = {
  fetch: {
    peerName: 'fetch-retry',
    async connect(layer) {
      let send = fetch
      if (layer.peer)
        send = (await peer('fetch-retry')).default(fetch, { retryOn: [429, 500, 502, 503, 504] })
      if (layer.mulligan) send = (await own('fetch')).wrapFetch(fetch, layer.mulligan)
      const target = url()
      return async (signal) => (await send(target, signal && { signal })).json()
    },
  },
  undici: {
    peerName: 'interceptors.retry',
    async connect(layer) {
      const undici = await peer('undici')
      let dispatcher = new undici.Agent()
      if (layer.peer) dispatcher = dispatcher.compose(undici.interceptors.retry())
      if (layer.mulligan)
        dispatcher = dispatcher.compose((await own('undici')).retryInterceptor(layer.mulligan))
      const target = url()
      return async (signal) => (await undici.request(target, { dispatcher, signal })).body.json()
    },
  },
  axios: {
    peerName: 'axios-retry',
    async connect(layer) {
      const api = (await peer('axios')).default.create({
        httpAgent: new Agent({ keepAlive: true }),
        proxy: false,
      })
      if (layer.peer) (await peer('axios-retry')).default(api)
      if (layer.mulligan) (await own('axios')).installRetry(api, layer.mulligan)
      const target = url()
      return async (signal) => (await api.get(target, signal && { signal })).data
    },
  },
}

/** What a user would write for the same limits. */
async function withQueueAndTimer(get: Get): Promise<Get> {
  const { default: PQueue } = await peer('p-queue')
  const queue = new PQueue({ concurrency: LIMITS.concurrency, intervalCap: 1_000_000, interval: 1000 })
  return async () => {
    const controller = new AbortController()
    const timer = setTimeout(() => controller.abort(), LIMITS.deadline)
    try {
      return await queue.add(() => get(controller.signal))
    } finally {
      clearTimeout(timer)
    }
  }
}

const timed = (get: Get) =>
  cpuOf(async () => {
    if ((await get()).id !== 42) throw new Error('The answer was wrong')
  })

export const loopback: Race[] = Object.entries(CLIENTS).map(([name, { peerName, connect }]) => {
  const queued = `${peerName} with p-queue and a timer`
  return {
    name: `loopback, ${name}`,
    unit: 'µs of CPU',
    warmUp: 2,
    runners: {
      bare: async () => timed(await connect({})),
      mulligan: async () => timed(await connect({ mulligan: {} })),
      [queued]: async () => timed(await withQueueAndTimer(await connect({ peer: true }))),
      async 'mulligan with limits'() {
        ;(await own()).subscribe(() => {})
        return timed(await connect({ mulligan: LIMITS }))
      },
    },
    ratios: [
      ['mulligan', 'bare'],
      ['mulligan with limits', 'bare'],
      ['mulligan with limits', queued],
    ],
  }
})
