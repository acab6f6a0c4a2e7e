import { AsyncLocalStorage } from 'node:async_hooks'
import { refreshAuth } from 'mulligan/http'
import { expect, test } from 'vitest'
import { after, type Fault, redirect } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { chainOf, gate, rejection, times } from '../harness/observe.ts'
import { sent, serve } from '../harness/serve.ts'

const stale = { headers: { authorization: 'Bearer 0' } }
const wants =
  (token: string): Fault =>
  ({ seen }) =>
    seen.headers.authorization === token ? 200 : 401

const tenant = new AsyncLocalStorage<string>()

function issuer(ready?: () => Promise<unknown>) {
  const issued: string[] = []
  const rule = refreshAuth(async () => {
    issued.push(`Bearer ${issued.length + 1}`)
    await ready?.()
    return { authorization: issued.at(-1) as string }
  })
  return { issued, rules: [rule] }
}

forEachClient(({ connect, needs }) => {
  test.each(['PUT', 'POST'])('sends a %s again with fresh credentials after a 401', async (method) => {
    const server = await serve(wants('Bearer 1'))
    const { rules } = issuer()
    expect((await connect({ rules }).send(server.url, { ...stale, method, body: 'data' })).status).toBe(200)
    expect(sent(server, 'authorization')).toEqual(['Bearer 0', 'Bearer 1'])
    expect(server.requests[1]?.text).toBe('data')
  })

  test('shares one refresh among concurrent calls', async () => {
    const server = await serve(wants('Bearer 1'))
    const { issued, rules } = issuer(() => server.arrived(10))
    const client = connect({ rules })
    const answers = await Promise.all(times(10, () => client.send(server.url, stale)))
    expect(answers.map(({ status }) => status)).toEqual(times(10, () => 200))
    expect(issued).toEqual(['Bearer 1'])
  })

  test('does not refresh again for a 401 that was under way during the refresh', async () => {
    const late = gate()
    const server = await serve([after(late.opened, 401), wants('Bearer 1')])
    const { issued, rules } = issuer()
    const client = connect({ rules })
    const slow = client.send(server.url, stale)
    await server.arrived()
    await client.send(server.url, stale)
    late.open()
    expect((await slow).status).toBe(200)
    expect(issued).toEqual(['Bearer 1'])
  })

  test('does not refresh again for a 401 that a slow hook kept waiting', async () => {
    const server = await serve(wants('Bearer 1'))
    const { issued, rules } = issuer()
    const [entered, done] = [gate(), gate()]
    const client = connect({ rules })
    const beforeRetry = () => {
      entered.open()
      return done.opened
    }
    const slow = connect({ rules, beforeRetry }).send(server.url, stale)
    await entered.opened
    await client.send(server.url, stale)
    done.open()
    expect((await slow).status).toBe(200)
    expect(issued).toEqual(['Bearer 1'])
  })

  test('refreshes again when the new credentials expire in their turn', async () => {
    const server = await serve([401, 200, wants('Bearer 2')])
    const client = connect({ rules: issuer().rules })
    await client.send(server.url, stale)
    expect((await client.send(server.url, { headers: { authorization: 'Bearer 1' } })).status).toBe(200)
  })

  test.each([
    ['their tokens', (name) => ({ authorization: `${name} old` }), {}, {}],
    ['their tokens, in a queue', (name) => ({ authorization: `${name} old` }), {}, { concurrency: 1 }],
    ['a key from the async context', () => ({}), { key: () => tenant.getStore() }, { concurrency: 1 }],
  ])('keeps apart tenants that differ in %s', async (_, headersOf, options, limits) => {
    const server = await serve(({ seen }) => (seen.headers.authorization?.endsWith('new') ? 200 : 401))
    const refreshed: unknown[] = []
    const rule = refreshAuth(async () => {
      refreshed.push(tenant.getStore())
      await server.arrived(4)
      return { authorization: `${tenant.getStore()} new` }
    }, options)
    const client = connect({ ...limits, rules: [rule] })
    const send = (name) => client.send(`${server.url}/${name}`, { headers: headersOf(name) })
    await Promise.all(['a', 'b', 'a', 'b'].map((name) => tenant.run(name, send, name)))
    const retries = server.requests.slice(4).map(({ path, headers }) => `${path}: ${headers.authorization}`)
    expect(retries.sort()).toEqual(['/a: a new', '/a: a new', '/b: b new', '/b: b new'])
    expect(refreshed.sort()).toEqual(['a', 'b'])
  })

  test('hands over a second 401', async () => {
    const server = await serve(401)
    expect((await connect({ tries: 5, rules: issuer().rules }).send(server.url, stale)).status).toBe(401)
    expect(server.requests).toHaveLength(2)
  })

  test('ends the call with the error of a failed refresh, and tries anew for the next', async () => {
    const server = await serve(wants('Bearer 2'))
    const error = new Error('the login service is down')
    const failures = [error]
    const { rules } = issuer(async () => failures.length > 0 && Promise.reject(failures.pop()))
    const client = connect({ rules })
    expect(chainOf(await rejection(client.send(server.url, stale)))).toContain(error)
    expect((await client.send(server.url, stale)).status).toBe(200)
  })

  test('does not repeat a POST whose redirect led to a 401', async () => {
    needs('redirects')
    const server = await serve([redirect(303, '/receipt'), 401])
    await connect({ rules: issuer().rules }).send(server.url, { ...stale, method: 'POST' })
    expect(server.requests.filter((seen) => seen.method === 'POST')).toHaveLength(1)
  })

  test.each([503, 401])(
    'gives no credentials to an origin that beforeRetry moves to after a %i',
    async (status) => {
      const [home, other] = [await serve(status), await serve(401)]
      const rules = [refreshAuth(() => ({ authorization: 'Bearer fresh' }))]
      const beforeRetry = ({ request }) => {
        request.url = other.url
      }
      await connect({ rules, beforeRetry }).send(home.url)
      expect(sent(other, 'authorization')).toEqual([undefined])
    },
  )
})
