import { setImmediate as tick } from 'node:timers/promises'
import { createPolicy } from 'mulligan'
import { wrapFetch } from 'mulligan/fetch'
import { row } from './targets.ts'

const ORIGIN = 'https://api.example'

async function heap() {
  await tick()
  globalThis.gc?.()
  globalThis.gc?.()
  return process.memoryUsage().heapUsed / 1e6
}

// So many origins cannot be had on loopback, so these calls end at a function in place of the network.
async function origins(name: string, options: object, answer: ResponseInit) {
  const policy = createPolicy({ tries: 1, ...options })
  const call = wrapFetch(async (_: string) => new Response(null, answer), policy)
  await call('https://warm.example/')
  const before = await heap()
  for (let i = 0; i < 100_000; i++) {
    await call(`https://host-${i}.example/`)
    if (i % 1000 === 0) await tick()
  }
  const grown = (await heap()) - before
  row(name, `${grown.toFixed(1)} MB, ${Object.keys(policy.stats()).length} origins kept`, grown < 20)
}

/** Microseconds for each call to fail once, queue, and then be aborted (a third) or paid for by a healthy call. */
async function queue(size: number) {
  const budget = { capacity: 1, perSecond: 0.001, perSuccess: 1, perRecovery: 0 }
  const policy = createPolicy({ delay: [0, '1h'], budget })
  let failures = size
  const call = wrapFetch(
    async (_: string) => new Response(null, { status: failures-- > 0 ? 503 : 200 }),
    policy,
  )
  const controllers = Array.from({ length: size }, () => new AbortController())
  let open = size
  const start = performance.now()
  const end = () => open--
  for (const { signal } of controllers) call(ORIGIN, { signal }).then(end, end)
  while (policy.stats()[ORIGIN].queued < open - 1) await tick()
  if (open < size * 0.99) throw new Error(`only ${open} of ${size} retries queued`)
  for (let i = 0; i < size; i += 3) controllers[(i * 7919) % size].abort()
  while (open) await call(ORIGIN).then(() => tick())
  return ((performance.now() - start) * 1000) / size
}

async function median(size: number) {
  const runs: number[] = []
  while (runs.length < 3) runs.push(await queue(size))
  return runs.sort((a, b) => a - b)[1]
}

console.log('Queued retries. Target: the same time each, however many.')
await median(10_000)
const times: { size: number; time: number }[] = []
for (const size of [1000, 10_000, 100_000]) times.push({ size, time: await median(size) })
for (const { size, time } of times) {
  // A cost that grew with the queue would be ten times higher at each step. Garbage collection adds a little.
  row(`${size} queued`, `${time.toFixed(2)} µs each`, size === 100_000 ? time < times[1].time * 3 : undefined)
}

console.log('100,000 distinct origins. Target: under 20 MB of host state.')
await origins('Healthy', {}, { status: 200 })
await origins('Failing', {}, { status: 503 })
await origins(
  'Breaker open, cooling down',
  { breaker: { minCalls: 1, openFor: '1h' }, cooldown: true },
  { status: 503, headers: { 'retry-after': '60' } },
)
