// One process of a fleet whose Redis fails: node outage-process.mjs <JSON job>
// Its callers keep calling until it is told to stop. The host is a function, so that the time of a request is exact.
import { setTimeout as sleep } from 'node:timers/promises'
import { pathToFileURL } from 'node:url'

const { folder, port, library, rateLimit, callers } = JSON.parse(process.argv[2])
const load = (entry) => import(pathToFileURL(`${folder}/dist/${entry}.mjs`).href)
const [{ createPolicy, subscribe }, { wrapFetch }, { redisStore }] = await Promise.all(
  ['index', 'fetch', 'redis'].map(load),
)

const { Redis, createClient, createClientPool } = await import(library === 'ioredis' ? 'ioredis' : 'redis')
const url = `redis://127.0.0.1:${port}`
const client = Redis ? new Redis(url) : (library === 'pool' ? createClientPool : createClient)({ url })
client.on('error', () => {})
if (!Redis) await client.connect()
subscribe(({ type, state }) => type === 'store' && process.send({ state, at: Date.now() }))

const sent = []
const failures = []
let [calls, waiting, longest, isStopping] = [0, 0, 0, false]
// One call in 25 has to be retried, so that the budget and the breaker use Redis too.
const failing = new Set()
const host = async (url) => {
  sent.push(Date.now())
  await sleep(5)
  return new Response(null, { status: failing.delete(url) ? 503 : 200 })
}
// Ten processes may share two cores here, and then Redis is late by more than the default allows.
const store = redisStore(client, { timeout: '750ms' })
const fetch = wrapFetch(host, createPolicy({ rateLimit, breaker: true, cooldown: true, delay: 10, store }))

async function keepCalling() {
  while (!isStopping) {
    const url = `https://api.example/${++calls}`
    if (calls % 25 === 0) failing.add(url)
    const began = Date.now()
    waiting++
    const ending = await fetch(url).then(({ status }) => status, String)
    waiting--
    longest = Math.max(longest, Date.now() - began)
    if (ending !== 200) failures.push(ending)
  }
}

let running
process.on('message', async ({ patience }) => {
  if (!running) {
    running = Promise.all(Array.from({ length: callers }, keepCalling))
    return
  }
  isStopping = true
  await Promise.race([running, sleep(patience)])
  process.send({ report: { sent, calls, failures, hung: waiting, longest } })
})
process.on('disconnect', () => process.exit())
