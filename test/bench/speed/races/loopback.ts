import { Agent as HttpAgent } from 'node:http'
import { own, peer } from '../libraries.ts'
import type { Race, Round } from '../race.ts'

const CONNECTIONS = 64
const ROUND_MS = 50
const headers = { 'content-type': 'application/json' }
const body = '{"name":"mulligan","count":3}'

/** Keeps every connection busy, and gives the time that passed for each call completed. */
function saturating(call: () => Promise<number>): Round {
  return async () => {
    const start = performance.now()
    let calls = 0
    const caller = async () => {
      while (performance.now() - start < ROUND_MS) {
        if ((await call()) !== 200) throw new Error('The server did not answer 200')
        calls++
      }
    }
    await Promise.all(Array.from({ length: CONNECTIONS }, caller))
    return ((performance.now() - start) * 1e6) / calls
  }
}

const clients = {
  async fetch(url: string, method: string, retrying: boolean) {
    const send = retrying ? (await own('fetch')).wrapFetch(fetch) : fetch
    return async () => {
      const response = await (method === 'GET' ? send(url) : send(url, { method, headers, body }))
      await response.text()
      return response.status
    }
  },
  async undici(origin: string, method: string, retrying: boolean) {
    const agent = new (await peer('undici')).Agent({ connections: CONNECTIONS })
    const dispatcher = retrying ? agent.compose((await own('undici')).retryInterceptor()) : agent
    const path = '/'
    return async () => {
      const response = await dispatcher.request(
        method === 'GET' ? { origin, path, method } : { origin, path, method, headers, body },
      )
      await response.body.text()
      return response.statusCode
    }
  },
  async axios(url: string, method: string, retrying: boolean) {
    const httpAgent = new HttpAgent({ keepAlive: true, maxSockets: CONNECTIONS })
    const api = (await peer('axios')).default.create({ httpAgent, proxy: false })
    if (retrying) (await own('axios')).installRetry(api)
    return async () => (await (method === 'GET' ? api.get(url) : api.post(url, body, { headers }))).status
  },
}

export const loopback: Race[] = Object.entries(clients).flatMap(([name, client]) =>
  ['GET', 'POST'].map((method) => {
    const runner = (retrying: boolean) => async (url: string) =>
      saturating(await client(url, method, retrying))
    return {
      name: `loopback, ${name} ${method}`,
      // At least 97% of the bare client's throughput.
      target: 1 / 0.97,
      against: ['bare'],
      server: true,
      rounds: 100,
      // On one core, axios takes some seven seconds of load to reach its full speed.
      warmUp: 160,
      runners: { bare: runner(false), mulligan: runner(true) },
    }
  }),
)
