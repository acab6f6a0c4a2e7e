import { describe, expect, test } from 'vitest'
import { clients, connect } from '../clients.fixture.ts'

describe.each(clients)('$name: what an interceptor changes in its config later', (client) => {
  test.each([
    ['a retry', [503, 200], {}],
    ['a queued call', 200, { concurrency: 1 }],
  ])('does not reach %s', async (_, script, policy) => {
    const { api, server } = await connect(client, script, { policy })
    const kept = []
    api.interceptors.request.use((config) => {
      kept.push(config)
      return config
    })
    const calls = Promise.all([api.get('/'), api.get('/')])
    await server.arrived(1)
    for (const config of kept) Object.assign(config, { method: 'delete', validateStatus: () => false })
    expect((await calls).map(({ status }) => status)).toEqual([200, 200])
    expect(new Set(server.requests.map(({ method }) => method))).toEqual(new Set(['GET']))
  })
})
