import { wrapFetch } from 'mulligan/fetch'
import { createPolicy, type PolicyOptions } from 'mulligan/http'

export interface LimitsOrder {
  policy: keyof typeof OPTIONS
  url: string
  /** The handler answers once this URL has, without waiting for its call. */
  leaveOn?: string
  /** The handler calls this method of the policy, and makes no call. */
  method?: 'cancelRetries' | 'reset'
}

const OPTIONS = {
  defaults: {},
  oneSlot: { concurrency: 1 },
  twoSlots: { concurrency: 2, delay: 300 },
  rate: { rateLimit: '5/s' },
  burst: { rateLimit: { limit: 10, interval: '1s', burst: 1 } },
  auto: { rateLimit: 'auto', tries: 10 },
  cooldown: { cooldown: true },
  breaker: { breaker: { minCalls: 3, openFor: 500, wait: '1m' }, tries: 10, delay: 50 },
  patient: { delay: '1m', cooldown: true },
  deadline: { concurrency: 1, deadline: 500 },
} satisfies Record<string, PolicyOptions>

const policies = Object.fromEntries(
  Object.entries(OPTIONS).map(([name, options]) => [name, createPolicy(options)]),
)
const clients = Object.fromEntries(
  Object.entries(policies).map(([name, policy]) => [name, wrapFetch(fetch, policy)]),
)

export default {
  async fetch(request: Request) {
    const { policy, url, leaveOn, method }: LimitsOrder = await request.json()
    if (method) return new Response(`${policies[policy]?.[method](url)}`)
    const call = (clients[policy] as typeof fetch)(url).then(
      ({ status }) => `${status}`,
      ({ name }) => name,
    )
    return new Response(await (leaveOn ? fetch(leaveOn).then(() => 'left') : call))
  },
}
