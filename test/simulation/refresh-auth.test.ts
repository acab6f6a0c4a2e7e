import { AsyncLocalStorage } from 'node:async_hooks'
import { wrapFetch } from 'mulligan/fetch'
import { refreshAuth } from 'mulligan/http'
import { expect, test, vi } from 'vitest'
import { onFakeClock, sleep } from './clock.ts'

// A call's second wait of 0 gives way to the event loop, by a function that the library takes at load.
vi.hoisted(() => vi.stubGlobal('setImmediate', (resume) => setTimeout(resume)))
vi.unstubAllGlobals()

const API = 'https://api.example/'
const context = new AsyncLocalStorage()
const SEEDS = Number(process.env.SEEDS ?? 60)

function seeded(seed: number) {
  let state = seed
  const random = () => {
    state = (state + 0x9e3779b9) | 0
    const mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad)
    return (Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97) >>> 0) / 2 ** 32
  }
  return { random, pick: <T>(...choices: T[]) => choices[Math.floor(random() * choices.length)] }
}

function draw(seed: number) {
  const { random, pick } = seeded(seed)
  const carrier = pick('authorization', 'x-pass', 'none at first', 'cookie jar')
  return {
    random,
    carrier,
    tenants: pick(1, 2, 5),
    calls: pick(10, 60, 150),
    spread: pick(0, 2000, 20_000),
    life: pick(1500, 5000, 60_000),
    refreshMs: pick(0, 30, 400),
    lateMs: pick(0, 300, 4000),
    // Credentials that the request does not show can be told apart only by a key.
    keyed: carrier === 'none at first' || carrier === 'cookie jar' || pick(true, false),
    limits: pick<object>(
      {},
      { rateLimit: '20/s' },
      { concurrency: 3 },
      { rateLimit: '50/s', concurrency: 8 },
    ),
  }
}

/** Tenants whose tokens expire. A refresh spends a single-use token, and revokes the access token before it. */
function play(shape: ReturnType<typeof draw>) {
  const { random, carrier, life } = shape
  const header = carrier === 'x-pass' ? carrier : 'authorization'
  return onFakeClock(async (now) => {
    const problems: string[] = []
    const tenants = Array.from({ length: shape.tenants }, (_, id) => ({
      id,
      token: carrier === 'none at first' ? undefined : `${id}.0`,
      expires: carrier === 'none at first' ? 0 : random() * 1500,
      refreshes: 0,
      refreshing: false,
    }))
    const current = () => context.getStore() as (typeof tenants)[number]

    async function getHeaders() {
      const tenant = current()
      if (tenant.refreshing) problems.push(`${tenant.id} spent its refresh token twice`)
      if (!shape.keyed && tenants.some((each) => each.refreshing)) problems.push('two refreshes overlapped')
      if (now() < tenant.expires) problems.push(`${tenant.id} refreshed a live token at ${now()}`)
      tenant.refreshing = true
      await sleep(shape.refreshMs)
      const token = `${tenant.id}.${++tenant.refreshes}`
      Object.assign(tenant, { token, expires: now() + life, refreshing: false })
      return carrier === 'cookie jar' ? undefined : { [header]: token }
    }

    async function server(url: string, init?: RequestInit) {
      const tenant = tenants[Number(url.slice(API.length))]
      const token = carrier === 'cookie jar' ? tenant.token : new Headers(init?.headers).get(header)
      if (token && !token.startsWith(`${tenant.id}.`)) problems.push(`${tenant.id} sent ${token}`)
      const isValid = token === tenant.token && now() < tenant.expires
      await sleep(5 + random() * 40 + (!isValid && random() < 0.1 ? random() * shape.lateMs : 0))
      return new Response(null, { status: isValid ? 200 : 401 })
    }

    const rule = refreshAuth(getHeaders, shape.keyed ? { key: () => current().id } : {})
    const fetch = wrapFetch(server, { ...shape.limits, rules: [rule] })
    await Promise.all(
      Array.from({ length: shape.calls }, async (_, call) => {
        const tenant = tenants[call % tenants.length]
        await sleep(random() * shape.spread)
        const headers = tenant.token && carrier !== 'cookie jar' ? { [header]: tenant.token } : {}
        const { status } = await context.run(tenant, () => fetch(API + tenant.id, { headers }))
        if (status !== 200) problems.push(`call ${call} ended in ${status}`)
      }),
    )
    return { problems, refreshes: tenants.reduce((sum, each) => sum + each.refreshes, 0) }
  })
}

test('keeps tenants apart, refreshes once for each expiry, and serves every call', async () => {
  let refreshes = 0
  for (let seed = 1; seed <= SEEDS; seed++) {
    const shape = draw(seed)
    const result = await play(shape)
    expect.soft(result.problems, `seed ${seed}: ${JSON.stringify(shape)}`).toEqual([])
    refreshes += result.refreshes
  }
  expect(refreshes).toBeGreaterThan(2 * SEEDS)
}, 120_000)
