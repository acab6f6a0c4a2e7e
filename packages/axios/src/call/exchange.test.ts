import { Readable } from 'node:stream'
import axios from 'axios'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { clients, connect, failureOf } from '../clients.fixture.ts'
import { installRetry } from '../index.ts'

describe.each(clients)('$name, under timeout', (client) => {
  test.each([200, 404])("gives back the caller's config with a %i, with no signal in it", async (status) => {
    const { api } = await connect(client, status, { policy: { timeout: '1m' } })
    const call = api.get('/')
    const { config, response = { config } } = status === 200 ? await call : await failureOf(call)
    expect(config.signal).toBeUndefined()
    expect(response.config).toBe(config)
  })
})

test('an adapter that queues past the timeout finds its request aborted, and its answer is let go', async () => {
  vi.useFakeTimers()
  onTestFinished(() => void vi.useRealTimers())
  const data = new Readable({ read() {} })
  let aborted: boolean
  const adapter = async (config) => {
    await new Promise((resume) => setTimeout(resume, 2000))
    aborted = config.signal.aborted
    return { status: 200, headers: {}, data, config }
  }
  const api = axios.create({ adapter })
  installRetry(api, { tries: 1, timeout: 1000 })
  const failed = failureOf(api.get('https://a.test/'))
  await vi.advanceTimersByTimeAsync(1000)
  expect(await failed).toMatchObject({ name: 'AttemptTimeoutError', config: { url: 'https://a.test/' } })
  await vi.advanceTimersByTimeAsync(1000)
  expect([aborted, data.destroyed]).toEqual([true, true])
})

describe.each([{}, { timeout: 60_000 }, { deadline: 60_000 }])('a custom adapter, under %o', (limit) => {
  function stamping(header) {
    const stamps = []
    const adapter = async (config) => {
      config.headers[header] ??= `${stamps.length + 1}`
      stamps.push(config.headers[header])
      return { status: 500, headers: {}, data: '', config }
    }
    const api = axios.create({ adapter })
    installRetry(api, { delay: 0, ...limit })
    return { api, stamps }
  }

  test('does not find what it wrote on an earlier attempt', async () => {
    const { api, stamps } = stamping('x-nonce')
    await api.get('https://a.test/')
    expect(stamps).toEqual(['1', '2', '3'])
  })

  test('does not make a POST safe with a key that it makes for each attempt', async () => {
    const { api, stamps } = stamping('idempotency-key')
    await api.post('https://a.test/', 'pay 10')
    expect(stamps).toEqual(['1'])
  })
})

test('shows a response interceptor what a custom adapter noted in its config, under a limit too', async () => {
  const adapter = async (config) => ({
    status: 200,
    headers: {},
    config: Object.assign(config, { cached: true }),
  })
  const api = axios.create({ adapter })
  installRetry(api, { timeout: '1m' })
  expect((await api.get('https://a.test/')).config).toMatchObject({ cached: true })
})

test('gives a custom adapter the very body of the caller, and a retry what that body then held', async () => {
  const adapter = vi.fn(async (config) => ({ status: 503, headers: {}, config }))
  const api = axios.create({ adapter })
  installRetry(api, { tries: 2, delay: 0 })
  const form = new FormData()
  form.set('user', '1')
  const call = api.put('https://a.test/', form)
  form.set('user', '2')
  await call
  const [[first], [retry]] = adapter.mock.calls
  expect([first.data === form, retry.data.get('user')]).toEqual([true, '1'])
})

describe.each(clients)('$name', (client) => {
  test('keeps the params of each queued call when a loop reuses them', async () => {
    const { api, server } = await connect(client, 200, { policy: { concurrency: 1 } })
    const params = new URLSearchParams()
    const calls = ['1', '2', '3', '4'].map((user) => {
      params.set('user', user)
      return api.post('/', undefined, { params })
    })
    await Promise.all(calls)
    expect(server.requests.map(({ path }) => path.slice(-1))).toEqual(['1', '2', '3', '4'])
  })
})
