// One process of a fleet: node fleet-process.mjs <folder with a dist> <Redis port>
// Its host is a function, so that a busy machine cannot stretch an outage. Redis is real.
import { setTimeout as sleep } from 'node:timers/promises'
import { pathToFileURL } from 'node:url'
import { Redis } from 'ioredis'

const [folder, port] = process.argv.slice(2)
const load = (entry) => import(pathToFileURL(`${folder}/dist/${entry}.mjs`).href)
const [{ createPolicy, subscribe }, { wrapFetch }, { redisStore }] = await Promise.all(
  ['index', 'fetch', 'redis'].map(load),
)

const downs = []
let hasJoined = false
subscribe((event) => {
  if (event.type !== 'store') return
  if (event.state === 'down') {
    // On a busy machine the first connection can be late.
    if (hasJoined) downs.push(event.why)
  } else if (!hasJoined) {
    hasJoined = true
    process.send('ready')
  }
})
const store = redisStore(new Redis(Number(port), '127.0.0.1'), { timeout: '10s' })

process.on('message', async (order) => {
  const {
    url,
    start,
    calls,
    gap = 0,
    options,
    downFor = 1e9,
    failure = 1,
    answer = 1,
    status = 503,
    headers,
  } = order
  let requests = 0
  const seen = new Set()
  const host = async (path) => {
    // Every call meets the outage, however late a busy machine lets it begin.
    const isDown = !seen.has(path) || Date.now() - start < downFor
    seen.add(path)
    requests++
    await sleep(isDown ? failure : answer)
    return new Response(null, isDown ? { status, headers } : {})
  }
  const fetch = wrapFetch(host, createPolicy({ ...options, store }))
  const call = async (_, index) => {
    await sleep(Math.max(0, start + index * gap - Date.now()))
    const began = Date.now()
    const ending = await fetch(`${url}/${index}`).then(
      ({ status }) => status,
      ({ name }) => name,
    )
    return { ending, took: Date.now() - began }
  }
  const endings = await Promise.all(Array.from({ length: calls }, call))
  process.send({ endings, requests, downs })
})
process.on('disconnect', () => process.exit())
