// One policy on fetch, axios and undici, against a loopback server that fails on cue. Run it with `npm start`.
import { randomBytes } from 'node:crypto'
import axios from 'axios'
import { createPolicy, exponential, subscribe } from 'mulligan'
import { installRetry } from 'mulligan/axios'
import { wrapFetch } from 'mulligan/fetch'
import { retryInterceptor } from 'mulligan/undici'
import { Agent, request } from 'undici'
import { startFlakyServer } from './support/flaky-server.ts'
import { limitedTo, stallingAfter } from './support/handlers.ts'
import { startRestartingServer } from './support/restarting-server.ts'
import { withTimeline } from './support/timeline.ts'

const video = randomBytes(100_000)
const server = await startFlakyServer({
  '/catalog': [503, 'reset', 200],
  '/search': [{ status: 429, headers: { 'retry-after': '1' } }, 200],
  '/report': ['stall', 200],
  '/orders': [500, 201],
  '/payments': [500, 201],
  '/legacy': [502],
  '/users': [limitedTo(2)],
  '/video': [stallingAfter(40_000, video)],
})
const { origin } = server
const restarting = await startRestartingServer((_, response) => response.end(), { at: 50, downFor: 2000 })

const policy = createPolicy({
  delay: exponential({ base: '150ms', factor: 2 }),
  hosts: {
    [`${origin}/payments`]: { idempotencyKey: true },
    [`${origin}/report`]: { timeout: '500ms' },
    [`${origin}/users`]: { rateLimit: '2/s' },
    [`${origin}/video`]: { resume: true, idleTimeout: '500ms' },
    [restarting.origin]: { concurrency: 10, breaker: { wait: '1m', openFor: '750ms' } },
  },
})

const retryingFetch = wrapFetch(fetch, policy)
const api = axios.create({ baseURL: origin, proxy: false, validateStatus: () => true })
installRetry(api, policy)
const dispatcher = new Agent().compose(retryInterceptor(policy))

type Send = (method: 'GET' | 'POST', path: string) => Promise<number>
const clients = {
  fetch: async (method, path) => (await retryingFetch(origin + path, { method })).status,
  axios: async (method, url) => (await api.request({ method, url })).status,
  undici: async (method, path) => (await request(origin + path, { method, dispatcher })).statusCode,
} satisfies Record<string, Send>

const scenes = [
  ['fetch', 'GET', '/catalog', 'Brief failures are retried'],
  ['axios', 'GET', '/search', "A server's Retry-After is obeyed"],
  ['undici', 'GET', '/report', 'An attempt that hangs is cut short'],
  ['axios', 'POST', '/orders', 'A write that may have happened is not repeated'],
  ['fetch', 'POST', '/payments', 'With an idempotency key, it is safe to repeat'],
  ['undici', 'GET', '/missing', 'A permanent failure returns at once'],
  ['undici', 'GET', '/legacy', 'When tries run out, the caller gets the last answer'],
] as const

function printOutcome(path: string, result: unknown): void {
  const count = server.requestsTo(path).length
  console.log(`    The caller gets ${result}. The server saw ${count} request${count === 1 ? '' : 's'}.`)
}

console.log(
  `One retry policy, on fetch, axios and undici, calls a server that fails on purpose at ${origin}.`,
)
for (const [client, method, path, lesson] of scenes) {
  console.log(`\n${lesson}: ${method} ${path} through ${client}`)
  printOutcome(path, await withTimeline(() => clients[client](method, path)))
}

console.log(
  '\nA limit of 2 requests a second is kept, so none gets a 429: GET /users, 5 at once, through axios',
)
const batch = () => Promise.all(Array.from({ length: 5 }, () => clients.axios('GET', '/users')))
printOutcome('/users', (await withTimeline(batch, true)).join(', '))

console.log('\nA stream that stalls after its headers continues where it stopped: GET /video through fetch')
const received = Buffer.from(
  await withTimeline(async () => (await retryingFetch(`${origin}/video`)).arrayBuffer()),
)
printOutcome(
  '/video',
  `${received.length} bytes, ${received.equals(video) ? 'exactly' : 'but not'} those of the file`,
)

console.log('\nA batch outlives a restart of its server: GET /items, 200 at once, through fetch')
const stopPrinting = subscribe((event) => {
  if (event.type === 'breaker') console.log(`    The breaker is ${event.state}.`)
})
const items = await Promise.allSettled(
  Array.from({ length: 200 }, (_, id) => retryingFetch(`${restarting.origin}/items/${id}`)),
)
stopPrinting()
const served = items.filter((item) => item.status === 'fulfilled' && item.value.ok)
console.log(`    The caller gets ${served.length} of ${items.length} items.`)

await dispatcher.close()
restarting.close()
server.close()
