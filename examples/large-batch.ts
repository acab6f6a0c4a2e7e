// Works through a large batch under a host's limit, while the host restarts. Run it with `npx tsx examples/large-batch.ts`.
import { createPolicy } from 'mulligan'
import { wrapFetch } from 'mulligan/fetch'
import { limitedTo } from './support/handlers.ts'
import { startRestartingServer } from './support/restarting-server.ts'

const RECORDS = 600
const PER_SECOND = 200

const server = await startRestartingServer(limitedTo(PER_SECOND), { at: 150, downFor: 3000 })
const { origin } = server

const policy = createPolicy({
  rateLimit: { limit: PER_SECOND, interval: '1s', burst: 20 },
  concurrency: 10,
  timeout: '5s', // Waiting for a turn does not count.
  breaker: { wait: '10m', openFor: '1s' }, // While the host is down, calls wait, and one probes it each second.
})
const limitedFetch = wrapFetch(fetch, policy)

let stored = 0
const progress = setInterval(() => {
  const { retries = 0, breaker = 'closed' } = policy.stats()[origin] ?? {}
  console.log(`${stored} of ${RECORDS} stored, ${retries} retries, breaker ${breaker}`)
}, 500)

async function store(id: number): Promise<void> {
  const response = await limitedFetch(`${origin}/records/${id}`, { method: 'PUT', body: '{}' })
  if (!response.ok) throw new Error(`Record ${id}: status ${response.status}`)
  stored++
}

// Make all the calls at once. The policy holds them back.
const results = await Promise.allSettled(Array.from({ length: RECORDS }, (_, id) => store(id)))
clearInterval(progress)
for (const result of results) if (result.status === 'rejected') console.error(`${result.reason}`)
console.log(`Done: ${stored} of ${RECORDS} records stored.`)
server.close()
