import http from 'node:http'
import axios from 'axios'
import { historyOf } from 'mulligan'
import { installRetry } from 'mulligan/axios'
import { wrapFetch } from 'mulligan/fetch'
import { refreshAuth } from 'mulligan/http'
import { describe, expect, test } from 'vitest'
import { redirect } from '../../fault-server/index.ts'
import { axiosLacks } from '../drivers/axios.ts'
import { serve } from '../harness/serve.ts'

const writesTo = (server) => server.requests.filter(({ method }) => method === 'POST').length
const rules = [refreshAuth(() => ({ authorization: 'Bearer new' }))]
/** Each POST is carried out and redirected, and the hop after it gets `status`. */
const redirecting = (location, status) =>
  serve(({ seen }) => (seen.method === 'POST' ? redirect(303, location) : status))

async function followingFetch(input, init?) {
  const response = await fetch(input, { ...init, redirect: 'manual' })
  const location = response.headers.get('location')
  return location ? fetch(new URL(location, response.url), { redirect: 'manual' }) : response
}

function post(url, defaults, policy = {}) {
  const api = axios.create({ proxy: false, validateStatus: null, ...defaults })
  installRetry(api, { delay: 1, ...policy })
  return api.post(url, 'x').catch((error) => error)
}

describe.each(['http', 'fetch'])('a custom axios adapter on top of %s', (name) => {
  const unavailable = Boolean(
    name === 'fetch' ? axiosLacks('a fetch adapter', 7) : axiosLacks('getAdapter', 5),
  )
  const send = (config) => axios.getAdapter(name)(config)
  const next = (config, { headers }) => ({
    method: 'get',
    data: undefined,
    url: new URL(headers.location, config.url).href,
  })

  describe.skipIf(unavailable).each([
    {
      style: 'in a copy of the config',
      async adapter(config) {
        const first = await send({ ...config, maxRedirects: 0 })
        if (!first.headers.location) return first
        config.headers.delete('content-length')
        return Object.assign(await send({ ...config, ...next(config, first) }), { config })
      },
    },
    {
      style: 'in the config itself',
      async adapter(config) {
        const { method, url, data } = config
        const first = await send(Object.assign(config, { maxRedirects: 0 }))
        if (!first.headers.location) return first
        config.headers.delete('content-length')
        return send(Object.assign(config, next(config, first))).finally(() =>
          Object.assign(config, { method, url, data }),
        )
      },
    },
  ])('that follows a 303 $style', ({ adapter }) => {
    test.each([
      ['/receipt', 429],
      ['/', 429],
      ['/receipt', 401],
    ])('writes once when %s answers %i', async (location, status) => {
      const server = await redirecting(location, status)
      const response = await post(server.url, { adapter }, { rules })
      // The rule for 401 does not apply where the adapter hides which origin answered.
      const reason = status === 401 ? expect.stringMatching(/^(unsafe|not-retriable)$/) : 'unsafe'
      expect([response.status, historyOf(response)?.reason, writesTo(server)]).toEqual([status, reason, 1])
    })

    test('writes once when the next hop refuses the connection', async () => {
      const server = await redirecting((await serve(200, { down: true })).url, 200)
      expect(historyOf(await post(server.url, { adapter }))?.reason).toBe('unsafe')
      expect(writesTo(server)).toBe(1)
    })
  })

  test.skipIf(unavailable)('is retried when it passes on the request that was turned away', async () => {
    const server = await serve([429, 429, 201])
    const response = await post('/a b', {
      adapter: (config) => send(config),
      baseURL: server.url,
      params: { q: 1 },
    })
    expect(response.status).toBe(201)
  })

  test.skipIf(unavailable)('is retried when it passes on the request that was refused', async () => {
    const server = await serve(201, { down: true })
    const response = await post(
      server.url,
      { adapter: (config) => send(config) },
      { beforeRetry: () => server.up() },
    )
    expect(response.status).toBe(201)
  })

  test.skipIf(unavailable)('gives no proof by a POST to another origin', async () => {
    const other = await serve(429)
    const server = await serve(redirect(307, other.url))
    const adapter = async (config) =>
      send({ ...config, url: (await send({ ...config, maxRedirects: 0 })).headers.location })
    await post(server.url, { adapter })
    expect(writesTo(server)).toBe(1)
  })
})

test("an imitation of XMLHttpRequest's responseURL is no proof", async () => {
  const server = await redirecting('/', 429)
  const adapter = (config) =>
    new Promise((resolve) => {
      const answer = ({ statusCode: status }) =>
        resolve({ status, config, request: { responseURL: config.url } })
      http
        .request(config.url, { method: 'POST', agent: false }, () =>
          http.get(config.url, { agent: false }, answer),
        )
        .end()
    })
  expect((await post(server.url, { adapter })).status).toBe(429)
  expect(writesTo(server)).toBe(1)
})

test.skipIf(axiosLacks('getAdapter', 5))(
  "axios gives no proof once follow-redirects' private count is gone",
  async () => {
    const server = await redirecting('/receipt', 429)
    const adapter = async (config) => {
      const response = await axios.getAdapter('http')(config)
      delete response.request._redirectable
      return response
    }
    await post(server.url, { adapter: Object.assign(adapter, { adapterName: 'http' }) })
    expect(writesTo(server)).toBe(1)
  },
)

describe.each(
  [
    {
      name: 'wrapFetch',
      post: (url, inner) => wrapFetch(inner, { delay: 1, rules })(url, { method: 'POST', body: 'x' }),
    },
    {
      name: "axios's fetch adapter",
      post: (url, fetch) => post(url, { adapter: 'fetch', env: { fetch } }, { rules }),
      unavailable: axiosLacks('env.fetch', 12),
    },
  ].filter(({ unavailable }) => !unavailable),
)('under $name', (client) => {
  test.each([
    ['/receipt', 429],
    ['/', 429],
    ['/receipt', 401],
  ])('a fetch that follows a 303 by hand writes once when %s answers %i', async (location, status) => {
    const server = await redirecting(location, status)
    expect((await client.post(server.url, followingFetch)).status).toBe(status)
    expect(writesTo(server)).toBe(1)
  })

  test('a fetch that rewrites the path is retried', async () => {
    const server = await serve([429, 201])
    const rewriting = () => fetch(`${server.url}/gateway`, { method: 'POST' })
    expect((await client.post(`${server.url}/orders`, rewriting)).status).toBe(201)
  })
})
