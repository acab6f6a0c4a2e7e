import { own, peer } from '../libraries.ts'
import { type Race, sequential, twentyHosts, twentyOrigins } from '../race.ts'

const adapter = async (config) => ({ data: '{}', status: 200, statusText: 'OK', headers: {}, config })
const url = 'https://api.example.com/items/42'
const urls = twentyOrigins.map((origin) => new URL('/items/42', origin).href)

const runner = (install, call) => async () => {
  const instance = (await peer('axios')).default.create({ adapter })
  await install(instance)
  return sequential((i) => call(instance, i))
}
async function retryAxios(instance) {
  instance.defaults.raxConfig = {}
  ;(await peer('retry-axios')).attach(instance)
}
const axiosRetry = async (instance) => (await peer('axios-retry')).default(instance)
const mulligan = (policy?) => async (instance) => (await own('axios')).installRetry(instance, policy)

const get = (instance) => instance.get(url)
const spread = (instance, i) => instance.get(urls[i % 20])
const all = (call, policy?) => ({
  'retry-axios': runner(retryAxios, call),
  'axios-retry': runner(axiosRetry, call),
  mulligan: runner(mulligan(policy), call),
})

export const axiosRaces: Race[] = [
  { name: 'axios', target: 1, runners: { bare: runner(() => {}, get), ...all(get) } },
  { name: 'axios, 20 hosts', runners: all(spread, twentyHosts) },
  {
    name: 'axios, inline options',
    runners: {
      'retry-axios': runner(retryAxios, (api) => api.get(url, { raxConfig: { retry: 4, retryDelay: 100 } })),
      'axios-retry': runner(axiosRetry, (api) => api.get(url, { 'axios-retry': { retries: 4 } })),
      mulligan: runner(mulligan(), (api) => api.get(url, { mulligan: { tries: 5, delay: 100 } })),
    },
  },
  {
    // The peers leave timing to axios's adapter, so on a stub they do none.
    name: 'axios, timeout',
    runners: {
      ...all((api) => api.get(url, { timeout: 10_000 })),
      mulligan: runner(mulligan({ timeout: 10_000 }), get),
    },
  },
]
