import { setImmediate as nextTurn } from 'node:timers/promises'
import { own, peer } from '../libraries.ts'
import type { Race } from '../race.ts'

/** As many as one queue takes. */
const MANY = 100_000
const WARM_UP = 2000
/** The calls of a round are still waiting after it, so each round needs a new process. */
const ONCE = { rounds: 1, warmUp: 0 }
const url = 'https://api.example.com/items'
const response = new Response(null, { status: 200 })

/** Gives the function that starts one call. Its transport answers only once `opened` has resolved. */
type Starter = (opened: Promise<unknown>) => Promise<() => Promise<unknown>>

const QUEUED: Record<string, Starter> = {
  async 'p-queue'(opened) {
    const queue = new (await peer('p-queue')).default({ concurrency: 10 })
    return () => queue.add(() => opened)
  },
  async fetch(opened) {
    const fetch = (await own('fetch')).wrapFetch(() => opened.then(() => response), { concurrency: 10 })
    return () => fetch(url)
  },
  async undici() {
    const dispatcher = new (await peer('undici')).Dispatcher()
    dispatcher.dispatch = (await own('undici')).retryInterceptor({ concurrency: 10 })(() => true, undefined)
    return () => dispatcher.request({ origin: 'https://api.example.com', path: '/items', method: 'GET' })
  },
  async 'undici, unanswered and with no layer'() {
    const dispatcher = new (await peer('undici')).Dispatcher()
    dispatcher.dispatch = (...request) => kept.push(request) > 0
    return () => dispatcher.request({ origin: 'https://api.example.com', path: '/items', method: 'GET' })
  },
  async 'axios, unanswered and with no layer'(opened) {
    const api = (await peer('axios')).default.create({ adapter: () => opened.then() })
    return () => api.get(url)
  },
  async axios(opened) {
    const api = (await peer('axios')).default.create({ adapter: () => opened })
    ;(await own('axios')).installRetry(api, { concurrency: 10 })
    return () => api.get(url)
  },
}

// One error for all, so that the figure is the layer's own and not that of a stack trace.
const refused = Object.assign(new Error('refused'), { code: 'ECONNREFUSED' })
const failing = () => Promise.reject(refused)
const LONG_WAIT = 600_000

const BACKING_OFF: Record<string, Starter> = {
  async 'p-retry'() {
    const { default: pRetry } = await peer('p-retry')
    return () => pRetry(failing, { retries: 2, minTimeout: LONG_WAIT })
  },
  async 'retry(fn)'() {
    const retry = (await own()).createRetry({ delay: LONG_WAIT })
    return () => retry(failing)
  },
  async fetch() {
    const fetch = (await own('fetch')).wrapFetch(failing, { delay: LONG_WAIT })
    return () => fetch(url)
  },
}

async function startAll(start: () => Promise<unknown>, calls: number) {
  const started = []
  for (let i = 1; i <= calls; i++) {
    started.push(start())
    if (i % 1000 === 0) await nextTurn()
  }
  return started
}

function heap() {
  gc()
  gc()
  return process.memoryUsage().heapUsed
}

/** What is measured must not be collected. */
const kept = []

const heapRace = (name: string, starters: Record<string, Starter>): Race => ({
  name,
  unit: 'B',
  ...ONCE,
  heats: 1,
  runners: Object.fromEntries(
    Object.entries(starters).map(([runner, starter]) => [
      runner,
      async () => {
        const start = await starter(new Promise((resolve) => kept.push(resolve)))
        kept.push(start, await startAll(start, WARM_UP))
        return async () => {
          const before = heap()
          kept.push(await startAll(start, MANY - WARM_UP))
          return (heap() - before) / (MANY - WARM_UP)
        }
      },
    ]),
  ),
  ratios: [],
})

/** The time to queue that many calls, and then to serve them all. */
const timeOf = (starter: Starter, calls: number) => async () => {
  const batch = async (size: number) => {
    const { promise, resolve } = Promise.withResolvers<void>()
    const start = await starter(promise)
    const began = process.cpuUsage()
    const started = await startAll(start, size)
    resolve()
    await Promise.all(started)
    const { user, system } = process.cpuUsage(began)
    return (user + system) / size
  }
  for (let i = 0; i < 3; i++) await batch(10_000)
  return () => batch(calls)
}

export const waitingRaces: Race[] = [
  heapRace('queued, heap for each of 100,000 calls', QUEUED),
  {
    name: 'queued, time for each call',
    unit: 'µs of CPU',
    ...ONCE,
    runners: {
      'p-queue, among 100,000': timeOf(QUEUED['p-queue'], MANY),
      'fetch, among 10,000': timeOf(QUEUED.fetch, 10_000),
      'fetch, among 100,000': timeOf(QUEUED.fetch, MANY),
    },
    ratios: [['fetch, among 100,000', 'fetch, among 10,000']],
  },
  heapRace('backing off, heap for each of 100,000 calls', BACKING_OFF),
]
