import axios from 'axios'
import { AttemptTimeoutError, DeadlineError, historyOf } from 'mulligan'
import { installRetry } from 'mulligan/axios'
import { CircuitOpenError } from 'mulligan/http'
import { errors } from 'undici'
import { describe, expect, test } from 'vitest'
import { answer, cut, hangUp, redirect, reset, stall } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { axiosLacks } from '../drivers/axios.ts'
import { MINUTE, useClock } from '../harness/clock.ts'
import { rejection } from '../harness/observe.ts'
import { resolveEveryName, serve } from '../harness/serve.ts'

/** All that a caller can tell an error or a response by. */
function traitsOf(value) {
  if (typeof value !== 'object' || value === null) return value
  return {
    class: value.constructor,
    name: value.name,
    code: value.code,
    status: value.status ?? value.statusCode,
    cause: traitsOf(value.cause),
    guards: [
      axios.isAxiosError(value),
      axios.isCancel(value),
      value instanceof axios.AxiosError,
      value instanceof errors.UndiciError,
      value instanceof DOMException,
      value instanceof Response,
    ],
  }
}

async function settled(send) {
  try {
    return (await send()).raw
  } catch (error) {
    return error
  }
}

const garbage = ({ request }) => void request.socket.end('not HTTP\r\n\r\n')
const abortOnArrival = (reason?) => async () => {
  const controller = new AbortController()
  const { url } = await serve(() => controller.abort(reason))
  return { url, signal: controller.signal }
}
const served = (script, options?) => async () => ({ url: (await serve(script, options)).url })

const endings = {
  '200': served(200),
  '404': served(404),
  '503': served(503),
  'a wait that is too long': served(answer(429, '', { 'retry-after': '3600' })),
  'a refused connection': served(200, { down: true }),
  'a reset': served(reset),
  'a hang-up': served(hangUp),
  'a body that is cut': served(cut(200, 'abcdef', 3)),
  'a failure whose body is cut': served(cut(503, 'abcdef', 3)),
  'a body that does not decompress': served(answer(200, 'plain', { 'content-encoding': 'gzip' })),
  'an answer that is not HTTP': served(garbage),
  'endless redirects': served(redirect(302, '/')),
  'an unknown certificate': served(200, { http2: true }),
  'a name that does not resolve': async () => {
    resolveEveryName(Infinity)
    return { url: 'http://nowhere.test' }
  },
  'a URL that is not one': async () => ({ url: 'http://' }),
  'a header that is not allowed': async () => ({ ...(await served(200)()), headers: { 'a b': 'c' } }),
  'an abort beforehand': async () => ({ ...(await served(200)()), signal: AbortSignal.abort() }),
  'an abort': abortOnArrival(),
  'an abort with a reason': abortOnArrival(new RangeError('mine')),
}

/** The first is sent as it was given, and the second by way of the engine. */
const policies = { 'the defaults': {}, 'a timeout and a deadline': { timeout: '1h', deadline: '2h' } }

forEachClient(({ connect, bare, needs, driver }) => {
  describe.each(Object.keys(policies))('under %s', (policy) => {
    describe.each(['GET', 'POST'])('a %s', (method) => {
      test.each(Object.keys(endings))('ends on %s as with the bare client', async (ending) => {
        if (ending === 'a URL that is not one') needs('badUrls')
        const end = async (client) => {
          const { url, ...call } = await endings[ending]()
          return traitsOf(await settled(() => client.send(url, { ...call, method })))
        }
        expect(await end(connect(policies[policy]))).toEqual(await end(bare()))
      })
    })
  })

  test.each([
    { type: AttemptTimeoutError, policy: { timeout: '2m', tries: 1 }, reason: 'tries' },
    { type: DeadlineError, policy: { deadline: '2m' }, reason: 'elapsed' },
  ])('$type.name keeps its class, name and history', async ({ type, policy, reason }) => {
    needs('history')
    const clock = useClock()
    const server = await serve(stall)
    const failure = rejection(connect(policy).send(server.url))
    await server.arrived()
    await clock.advance(2 * MINUTE)
    const error = await failure
    expect(error).toBeInstanceOf(type)
    expect(error).toBeInstanceOf(Error)
    expect([error.name, error.constructor, historyOf(error)?.reason]).toEqual([type.name, type, reason])
    expect(axios.isAxiosError(error)).toBe(driver.name.startsWith('axios'))
  })

  test('CircuitOpenError keeps its class, name, origin and history', async () => {
    needs('history')
    const server = await serve(503)
    const client = connect({ breaker: true, tries: 1 })
    let error: unknown
    for (let calls = 0; calls < 200 && !(error instanceof CircuitOpenError); calls++)
      error = await settled(() => client.send(server.url))
    expect(error).toBeInstanceOf(CircuitOpenError)
    expect([error.name, error.origin, historyOf(error)?.reason]).toEqual([
      'CircuitOpenError',
      server.url,
      'circuit-open',
    ])
    const isAxios = driver.name.startsWith('axios')
    expect([axios.isAxiosError(error), error.code]).toEqual([
      isAxios,
      isAxios ? 'ERR_CIRCUIT_OPEN' : undefined,
    ])
  })
})

describe.each([
  { adapter: 'http' },
  { adapter: 'http', transitional: { clarifyTimeoutError: true } },
  { adapter: 'http', timeoutErrorMessage: 'too slow' },
  { adapter: 'fetch' },
])('axios with %j', (defaults) => {
  const unavailable =
    defaults.adapter === 'fetch' && axiosLacks('a request in the error of a fetch timeout', 22)
  const seenBy = (error) => ({
    guards: [axios.isAxiosError(error), axios.isCancel(error), error instanceof axios.AxiosError],
    code: error.code,
    json: error.toJSON().code,
    url: error.config.url,
    ownMessage: error.message === 'too slow',
    request: typeof error.request,
    response: error.response,
  })

  test.skipIf(unavailable).each([{ timeout: 50, tries: 1 }, { timeout: 50, tries: 2 }, { deadline: 50 }])(
    "takes %j for axios's own timeout",
    async (policy) => {
      const { url } = await serve(stall)
      const api = axios.create({ proxy: false, ...defaults })
      const own = await rejection(api.get(url, { timeout: 50 }))
      installRetry(api, { delay: 1, ...policy })
      expect(await api.get(url).catch(seenBy)).toEqual(seenBy(own))
    },
  )
})

test("axios leaves the reason of a policy's signal as it is", async () => {
  const reason = new DeadlineError(1)
  const api = axios.create({ proxy: false })
  installRetry(api, { signal: AbortSignal.abort(reason) })
  expect(await rejection(api.get((await serve(200)).url))).toBe(reason)
  expect(axios.isAxiosError(reason)).toBe(false)
})
