import { Agent } from 'node:http'
import axios, {
  type AxiosAdapter,
  type AxiosError,
  type AxiosInstance,
  type CreateAxiosDefaults,
} from 'axios'
import { installRetry } from 'mulligan/axios'
import { type PolicyOptions, refreshAuth } from 'mulligan/http'
import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest'
import { answer, json, patterned, ranged, stall } from '../../fault-server/index.ts'
import { axiosLacks } from '../drivers/axios.ts'
import { useClock } from '../harness/clock.ts'
import { formOf } from '../harness/multipart.ts'
import { eventually, quiet, rejection } from '../harness/observe.ts'
import { sent, serve } from '../harness/serve.ts'

describe.each(['http', 'fetch'] as const)('axios %s', (adapter) => {
  const unavailable = adapter === 'fetch' ? axiosLacks('a fetch adapter', 7) : undefined
  beforeEach(({ skip }) => skip(unavailable !== undefined, unavailable))

  const create = (config?: CreateAxiosDefaults) => axios.create({ adapter, proxy: false, ...config })
  function installed(options?: PolicyOptions, config?: CreateAxiosDefaults): AxiosInstance {
    const instance = create(config)
    installRetry(instance, { delay: 1, ...options })
    return instance
  }

  test.each(['before', 'after'])(
    'runs interceptors and transforms added %s the install once a call',
    async (order) => {
      const server = await serve([503, 503, json(200, { id: 7 })])
      const calls: string[] = []
      const noting =
        <In, Out>(name: string, change: (value: In) => Out) =>
        (value: In) => {
          calls.push(name)
          return change(value)
        }
      const instance = create({
        baseURL: `${server.url}/v1`,
        params: { page: 2 },
        transformRequest: noting('transformRequest', (data) => JSON.stringify({ wrapped: data })),
        transformResponse: noting('transformResponse', (text: string) => JSON.parse(text)),
      })
      if (order === 'after') installRetry(instance, { delay: 1 })
      instance.interceptors.request.use(
        noting('request', (config) => ({ ...config, url: `${config.url}/signed` })),
      )
      instance.interceptors.response.use(noting('response', (response) => response.data))
      if (order === 'before') installRetry(instance, { delay: 1 })

      expect(await instance.put('/items', 'a')).toEqual({ id: 7 })
      expect(calls).toEqual(['request', 'transformRequest', 'transformResponse', 'response'])
      const first = {
        path: '/v1/items/signed?page=2',
        text: '{"wrapped":"a"}',
        headers: server.requests[0]?.headers,
      }
      expect(server.requests.map(({ path, text, headers }) => ({ path, text, headers }))).toEqual([
        first,
        first,
        first,
      ])
    },
  )

  test.each(['before', 'after'])(
    'retries through an adapter set by an interceptor added %s the install',
    async (order) => {
      const server = await serve([503, 200])
      const instance = create()
      const custom = vi.fn<AxiosAdapter>((config) => create().request({ url: config.url as string }))
      if (order === 'after') installRetry(instance, { delay: 1 })
      instance.interceptors.request.use((config) => Object.assign(config, { adapter: custom }))
      if (order === 'before') installRetry(instance, { delay: 1 })
      expect((await instance.get(server.url)).status).toBe(200)
      expect(custom).toHaveBeenCalledTimes(2)
    },
  )

  test('retries when validateStatus accepts everything', async () => {
    const server = await serve([503, 200])
    expect((await installed({}, { validateStatus: () => true }).get(server.url)).status).toBe(200)
  })

  test('rejects with the last AxiosError, its JSON parsed', async () => {
    const server = await serve(json(500, { error: 'broken' }))
    const error = await rejection(installed().get(server.url))
    expect(axios.isAxiosError(error) && error.response?.data).toEqual({ error: 'broken' })
  })

  test('matches on a body that it then parses as JSON', async () => {
    const server = await serve([json(200, { state: 'pending' }), json(200, { state: 'done' })])
    expect((await installed({ on: { body: '"pending"' } }).get(server.url)).data).toEqual({ state: 'done' })
  })

  test('parses a resumed download as JSON', async () => {
    const value = { text: `é${patterned(5000).toString('hex')}` }
    const content = Buffer.from(JSON.stringify(value))
    // The cut falls inside the two bytes of the first letter.
    const server = await serve([ranged(content, { cutAfter: 10 }), ranged(content)])
    expect((await installed({ resume: true }).get(server.url)).data).toEqual(value)
  })

  test('nests no second layer when error.config is sent again', async () => {
    const server = await serve(503)
    const instance = installed({ tries: 2 })
    const error = (await rejection(instance.get(server.url))) as AxiosError
    await rejection(instance.request(error.config ?? {}))
    expect(server.requests).toHaveLength(4)
  })

  test('keeps one layer when installed twice, and none once removed', async () => {
    const server = await serve(503)
    const instance = installed({ tries: 5 })
    const uninstall = installRetry(instance, { tries: 2, delay: 1 })
    await rejection(instance.get(server.url))
    expect(server.requests).toHaveLength(2)
    uninstall()
    await rejection(instance.get(server.url))
    expect(server.requests).toHaveLength(3)
  })

  test('matches hosts against baseURL and url together', async () => {
    const server = await serve(503)
    const instance = installed(
      { hosts: { [`${server.url}/v1/search`]: { tries: 2 } } },
      { baseURL: `${server.url}/v1/` },
    )
    await rejection(instance.get('/search'))
    expect(server.requests).toHaveLength(2)
  })

  test('sends the fields of postForm again', async () => {
    const server = await serve([429, 200])
    const fields = { name: 'report', note: 'x'.repeat(70_000) }
    await installed().postForm(server.url, fields)
    expect(await Promise.all(server.requests.map(formOf))).toEqual([fields, fields])
  })

  test('applies its own timeout to each attempt', async () => {
    const server = await serve([stall, stall, 200])
    expect((await installed({ tries: 100 }, { timeout: 40 }).get(server.url)).status).toBe(200)
  })

  test('does not send a POST again after its own timeout', async () => {
    const server = await serve(stall)
    const onRetry = vi.fn()
    await rejection(installed({ onRetry }, { timeout: 40 }).post(server.url, 'pay 10'))
    expect(onRetry).not.toHaveBeenCalled()
  })

  test('tells tenants apart by the auth option', async () => {
    const server = await serve(({ seen }) => (seen.headers.authorization?.startsWith('Basic') ? 401 : 200))
    const renew = ({ request }) => ({ authorization: `Bearer ${request.headers.get('authorization')}` })
    const instance = installed({ rules: [refreshAuth(renew)] })
    const call = (username) =>
      instance.get(`${server.url}/${username}`, { auth: { username, password: 'p' } })
    await Promise.all(['a', 'b'].map(call))
    const tokens = (path) =>
      server.requests.filter((seen) => seen.path === path).map(({ headers }) => headers.authorization)
    expect(tokens('/a')).toEqual(['Basic YTpw', 'Bearer Basic YTpw'])
    expect(tokens('/b')).toEqual(['Basic Yjpw', 'Bearer Basic Yjpw'])
  })

  test('drops the auth option when beforeRetry moves to another origin', async () => {
    const [server, mirror] = [await serve(503), await serve(200)]
    const instance = installed({
      beforeRetry: ({ request }) => void Object.assign(request, { url: mirror.url }),
    })
    await instance.get(server.url, { auth: { username: 'a', password: 'b' }, params: { key: 'c' } })
    expect(sent(server, 'authorization')).toEqual(['Basic YTpi'])
    expect(mirror.requests.map(({ path, headers }) => [path, headers.authorization])).toEqual([
      ['/', undefined],
    ])
  })

  test.each([
    ['an attempt', stall, 0],
    ['the wait', 503, 1],
  ])('obeys a cancelToken during %s', async (_, step, timers) => {
    const clock = useClock()
    const server = await serve(step)
    const { token, cancel } = axios.CancelToken.source()
    const failed = rejection(installed({ delay: '5m' }).get(server.url, { cancelToken: token }))
    const seen = await server.arrived()
    await eventually(() => expect(clock.pending).toBe(timers))
    cancel('the user left')
    // The fetch adapter of axios 1.7 wraps the token's reason in an error of its own.
    const error = (await failed) as Error
    expect(error.cause ?? error).toBe(token.reason)
    await eventually(() => expect(seen.closed).toBe(true))
    expect([clock.pending, server.requests.length]).toEqual([0, 1])
  })

  test('sends nothing after a cancelToken has fired in a hook', async () => {
    const server = await serve(503)
    const { token, cancel } = axios.CancelToken.source()
    const instance = installed({ beforeRetry: () => cancel() })
    expect(axios.isCancel(await rejection(instance.get(server.url, { cancelToken: token })))).toBe(true)
    await quiet()
    expect(server.requests).toHaveLength(1)
  })

  test('reads a data: URL as without Mulligan', async () => {
    const url = 'data:text/plain;base64,aGVsbG8='
    expect((await installed().get(url)).data).toEqual((await create().get(url)).data)
  })

  test('does not retry a malformed URL', async () => {
    const onRetry = vi.fn()
    const error = (await rejection(installed({ onRetry }).get('http://'))) as Error
    expect(error.message).toBe(((await rejection(create().get('http://'))) as Error).message)
    expect(onRetry).not.toHaveBeenCalled()
  })
})

test("axios sends every attempt through the caller's agent", async () => {
  const server = await serve([503, 200])
  const httpAgent = new Agent({ keepAlive: false })
  onTestFinished(() => httpAgent.destroy())
  const connections = vi.spyOn(httpAgent, 'createConnection' as never)
  const instance = axios.create({ proxy: false, httpAgent })
  installRetry(instance, { delay: 1 })
  await instance.get(server.url)
  expect(connections).toHaveBeenCalledTimes(2)
})

test('axios does not retry an answer above maxContentLength', async () => {
  const server = await serve(answer(200, 'x'.repeat(1000)))
  const instance = axios.create({ proxy: false, maxContentLength: 10 })
  installRetry(instance, { delay: 1 })
  await rejection(instance.get(server.url))
  expect(server.requests).toHaveLength(1)
})
