import { historyOf, subscribe } from '@mulligan/core'
import { createPolicy } from '@mulligan/http'
import { onTestFinished, vi } from 'vitest'
import { wrapFetch } from '../../fetch/src/index.ts'
import { redisStore } from '../src/index.ts'
import { connect } from './clients.ts'

export const ORIGIN = 'https://api.example'

/** No trickle to speak of, and no pay for a retry that is out long, so that counts of tokens do not depend on the machine's speed. */
export const SMALL = { capacity: 10, perSecond: 0.001, perRecovery: 0 }

export const isPass = (answer: unknown) => typeof answer === 'object'

export const eventually = <T>(check: () => T) => vi.waitFor(check, { timeout: 10_000, interval: 10 })

export function storeEvents() {
  const events: { state: string; why: string }[] = []
  onTestFinished(subscribe((event) => event.type === 'store' && events.push(event)))
  return events
}

/** What one process holds: a client, a store that has joined, and a policy whose requests the test answers. */
export async function member(
  place: { library: string; port: number; cluster?: boolean; prefix?: string },
  options: Record<string, unknown> = {},
  timeout = '5s',
) {
  const events = storeEvents()
  const { client, end } = await connect(place.library, place.port, place.cluster)
  const store = redisStore(client, { prefix: place.prefix, timeout })
  onTestFinished(() => void end())
  await eventually(() => {
    if (events.at(-1)?.state !== 'up') throw new Error(`the store has not joined: ${events.at(-1)?.why}`)
  })
  const keyed = options.cooldown === true && { cooldown: { key: ({ headers }) => headers.get('x-key') } }
  const policy = createPolicy({ ...options, ...keyed, store })
  const hosts = new Map<string, (signal: AbortSignal) => Promise<Response>>()
  const fetch = wrapFetch((url, init) => hosts.get(url)(init.signal), policy)

  /**
   * Makes a call, whose first attempt fails at once if a retry is wanted. `answer` resolves to a pass for `report` when the
   * wanted attempt is sent, or else to the reason why the call ended. `patience` is the wait that a retry has left.
   */
  function begin({
    kind = 'first',
    key = undefined,
    patience = 1000,
    limit = kind === 'first' ? 1000 : 15_000,
    path = '',
  } = {}) {
    const url = `${ORIGIN}${path}?${hosts.size}`
    const controller = new AbortController()
    const cancel = () => controller.abort()
    onTestFinished(cancel)
    let failures = kind === 'retry' ? 1 : 0
    const mulligan = { tries: failures ? 3 : 1, delay: [0, patience], maxElapsed: limit }
    let ended: Promise<unknown>
    const answer = new Promise((resolve) => {
      hosts.set(url, async (signal) => {
        if (failures-- > 0) return new Response(null, { status: 503 })
        return new Promise((respond, reject) => {
          signal.addEventListener('abort', () => reject(signal.reason))
          resolve({ respond, cancel, ended: () => ended })
        })
      })
      const finish = (outcome: unknown) => resolve(historyOf(outcome)?.reason)
      const headers = key ? { 'x-key': key } : {}
      ended = fetch(url, { headers, signal: controller.signal, mulligan }).then(finish, finish)
    })
    return { answer, cancel }
  }
  const ask = (request = {}) => begin(request).answer
  function report(health: string, pass) {
    if (health === 'unknown') pass.cancel()
    else pass.respond(new Response(null, { status: health === 'sick' ? 503 : 200 }))
    return pass.ended()
  }
  const cooldowns = store.share({ feature: 'cooldown', origin: ORIGIN })
  return {
    client,
    end,
    store,
    policy,
    begin,
    ask,
    report,
    /** How many of this many retries get a token. */
    retries: async (count: number) =>
      (await Promise.all(Array.from({ length: count }, () => ask({ kind: 'retry' })))).filter(isPass).length,
    async attempt(health: string) {
      const answer = await ask()
      if (isPass(answer)) await report(health, answer)
    },
    /** Shares a cooldown, as after a 429 to a request that had left earlier. */
    coolDown: (ms: number, key = undefined) => cooldowns.announce(key, ms),
    stats: () => policy.stats()[ORIGIN],
  }
}
