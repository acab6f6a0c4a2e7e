import axios from 'axios'
import MockAdapter from 'axios-mock-adapter'
import { createPolicy, historyOf } from 'mulligan'
import { installRetry } from 'mulligan/axios'
import { wrapFetch } from 'mulligan/fetch'
import { retryInterceptor } from 'mulligan/undici'
import nock from 'nock'
import { MockAgent, request } from 'undici'
import { afterAll, afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest'
import { forEachClient } from '../clients.ts'
import { axiosFetchDriver, axiosHttpDriver } from '../drivers/axios.ts'
import { fetchDriver } from '../drivers/fetch.ts'
import { rejection } from '../harness/observe.ts'
import { serve } from '../harness/serve.ts'

// A closed port of our own, so that a request which slips past a mock goes nowhere.
const closedOrigin = async () => (await serve(200, { down: true })).url

describe('nock', () => {
  beforeEach(() => nock.disableNetConnect())
  afterEach(() => nock.cleanAll())
  afterAll(() => nock.restore())

  forEachClient(
    ({ connect }) => {
      test('plays its replies and errors in turn', async () => {
        const origin = await closedOrigin()
        const reset = Object.assign(new Error('socket hang up'), { code: 'ECONNRESET' })
        nock(origin)
          .put('/', 'data')
          .reply(503)
          .put('/', 'data')
          .replyWithError(reset)
          .put('/', 'data')
          .reply(200, 'ok')
        expect((await connect().send(origin, { method: 'PUT', body: 'data' })).text).toBe('ok')
      })

      test.each(['path', 'host'])('has a missing mock for a %s not retried', async (missing) => {
        const origin = await closedOrigin()
        if (missing === 'path') nock(origin).get('/other').reply(200)
        const client = connect()
        await rejection(client.send(origin))
        expect(client.reasons).toEqual(['not-retriable'])
      })
    },
    [fetchDriver, axiosHttpDriver, axiosFetchDriver],
  )

  test('a refused POST under fetch names the proof that is missing, and is retried once it has that', async () => {
    const origin = await closedOrigin()
    const refused = Object.assign(new Error('connect ECONNREFUSED'), { code: 'ECONNREFUSED' })
    nock(origin).post('/').twice().replyWithError(refused).post('/').reply(201)
    const send = wrapFetch(fetch, { delay: 1 })
    const { attempts } = historyOf(await rejection(send(origin, { method: 'POST' })))
    expect(attempts[0].why).toContain('nothing shows that no redirect came first')
    expect((await send(origin, { method: 'POST', redirect: 'manual' })).status).toBe(201)
  })
})

describe('axios-mock-adapter', () => {
  test.each(['before', 'after'])('works when it is set up %s the install', async (order) => {
    const instance = axios.create()
    if (order === 'after') installRetry(instance, { delay: 1, tries: 5, on: { body: 'pending' } })
    const mock = new MockAdapter(instance as never)
    if (order === 'before') installRetry(instance, { delay: 1, tries: 5, on: { body: 'pending' } })
    mock.onGet('/job').replyOnce(503).onGet('/job').networkErrorOnce().onGet('/job').timeoutOnce()
    mock.onGet('/job').replyOnce(200, { state: 'pending' }).onGet('/job').replyOnce(200, { state: 'done' })
    expect((await instance.get('/job')).data).toEqual({ state: 'done' })
  })

  test.each([undefined, 'throwException'] as const)(
    'has a missing mock not retried (onNoMatch: %s)',
    async (onNoMatch) => {
      const instance = axios.create()
      const mock = new MockAdapter(instance as never, onNoMatch && { onNoMatch })
      installRetry(instance, { delay: 1 })
      await rejection(instance.get('/job'))
      expect(mock.history.get).toHaveLength(1)
    },
  )
})

describe("undici's MockAgent", () => {
  async function mocked(onRetry?: () => void) {
    const agent = new MockAgent()
    agent.disableNetConnect()
    onTestFinished(() => agent.close())
    const origin = await closedOrigin()
    return {
      origin,
      pool: agent.get(origin),
      dispatcher: agent.compose(retryInterceptor({ delay: 1, onRetry })),
    }
  }

  test('plays its replies and errors in turn', async () => {
    const { origin, pool, dispatcher } = await mocked()
    const expected = () => pool.intercept({ path: '/', method: 'PUT', body: 'data' })
    expected().reply(503, 'busy')
    expected().replyWithError(Object.assign(new Error('read ECONNRESET'), { code: 'ECONNRESET' }))
    expected().reply(200, 'ok')
    expect(await (await request(origin, { dispatcher, method: 'PUT', body: 'data' })).body.text()).toBe('ok')
  })

  test('has a missing mock not retried', async () => {
    const onRetry = vi.fn()
    const { origin, dispatcher } = await mocked(onRetry)
    expect(await rejection(request(origin, { dispatcher }))).toMatchObject({ name: 'MockNotMatchedError' })
    expect(onRetry).not.toHaveBeenCalled()
  })
})

test.each([{}, { timeout: '1m' }])(
  'fails a call whose mock has a status that throws, given %o',
  async (options) => {
    const policy = createPolicy(options)
    const send = wrapFetch(async () => Object.create(Response.prototype), policy)
    await expect(send('https://api.example/')).rejects.toThrow(TypeError)
    expect(policy.stats()['https://api.example'].inFlight).toBe(0)
  },
)
