// One process of the fleet, on the built package. It keeps calls waiting until its time is up, and reports how they ended.
import { createRequire } from 'node:module'
import { subscribe } from 'mulligan'
import { wrapFetch } from 'mulligan/fetch'
import { redisStore } from 'mulligan/redis'

const { url, port, library, rateLimit, callers } = JSON.parse(process.argv[2])
const report = { served: 0, failed: 0, states: [] }
subscribe((event) => event.type === 'store' && report.states.push(event.state))
const clients = createRequire(new URL('../../../packages/redis/', import.meta.url))(library)
const address = `redis://127.0.0.1:${port}`
const client = library === 'ioredis' ? new clients.Redis(address) : clients.createClient({ url: address })
client.on('error', () => {})
if (library === 'redis') await client.connect()
// Loading is done, so that all processes can start together.
await (await fetch(new URL('/warm', url))).arrayBuffer()
process.send('ready')
const ms = await new Promise((resolve) => process.once('message', resolve))

const stamped = (url, init) => fetch(url, { ...init, headers: { 'x-sent-at': Date.now() } })
// Ten processes may share two cores here, and then Redis is late by more than the default allows.
const send = wrapFetch(stamped, { rateLimit, store: redisStore(client, { timeout: '2s' }) })
const signal = AbortSignal.timeout(ms)
await Promise.all(
  Array.from({ length: callers }, async () => {
    while (!signal.aborted) {
      try {
        const response = await send(url, { mulligan: { signal } })
        await response.arrayBuffer()
        report[response.ok ? 'served' : 'failed']++
      } catch {
        if (!signal.aborted) report.failed++
      }
    }
  }),
)
process.send(report, () => process.exit())
