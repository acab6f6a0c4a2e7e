import { historyOf, logRetries, subscribe } from '@mulligan/core'
import type { PolicyOptions } from '@mulligan/http'
import axios from 'axios'
import { installRetry } from 'mulligan/axios'
import { wrapFetch } from 'mulligan/fetch'
import { retryInterceptor } from 'mulligan/undici'
import { Agent, request } from 'undici'
import { describe, expect, it, onTestFinished } from 'vitest'
import { serve } from '../../../test/conformance/harness/serve.ts'
import { answer, reset, type Step } from '../../../test/fault-server/index.ts'
import { startSdk } from '../test/sdk.ts'

type Send = (url: string, method?: 'GET' | 'POST') => Promise<unknown>
const headers = { authorization: 'Token SECRET' }

/** Each gives the response or the error, with the body read. */
const clients: Record<string, (options: PolicyOptions) => Send> = {
  fetch(options) {
    const retrying = wrapFetch(fetch, options)
    return async (url, method) => {
      const response = await retrying(url, { method, headers })
      await response.text()
      return response
    }
  },
  axios(options) {
    const instance = axios.create({ proxy: false })
    installRetry(instance, options)
    return (url, method) => instance({ url, method, headers }).catch((error) => error)
  },
  undici(options) {
    // One connection, so that a call is answered on a socket that another call opened.
    const agent = new Agent({ connections: 1 })
    onTestFinished(() => agent.destroy())
    const dispatcher = agent.compose(retryInterceptor(options))
    return async (url, method) => {
      const response = await request(url, { method, headers, dispatcher })
      await response.body.dump()
      return response
    }
  },
}

/** A server's URL, and the attributes that name it. */
async function serveNamed(script: Step | Step[]) {
  const { url, port } = await serve(script)
  return { url, server: { 'server.address': '127.0.0.1', 'server.port': port } }
}

describe.each(Object.entries(clients))('%s', (_, connect) => {
  it('puts each retry on the span of its own call, in the words of the HTTP conventions', async () => {
    const sdk = startSdk()
    const { url, server } = await serveNamed([200, 503, 200, 502, 200])
    const send = connect({ delay: 1 })
    expect(await sdk.eventsOf(() => send(url))).toEqual([])
    for (const status of [503, 502]) {
      expect(
        (await sdk.eventsOf(() => send(url)))?.map(({ name, attributes }) => [name, attributes]),
      ).toEqual([
        [
          'mulligan.retry',
          {
            ...server,
            'http.request.method': 'GET',
            'http.request.resend_count': 1,
            'http.response.status_code': status,
            'error.type': `${status}`,
            'mulligan.attempt.number': 1,
            'mulligan.wait.duration': 0.001,
            'mulligan.why': `status ${status} (a transient status); retrying in 1 ms`,
          },
        ],
      ])
    }
  })

  it('counts a write that was not resent, by its reason', async () => {
    const sdk = startSdk()
    const { url, server } = await serveNamed(reset)
    await connect({})(url, 'POST').catch(() => {})
    expect(await sdk.points('mulligan.give_ups')).toEqual([
      [
        { ...server, 'http.request.method': 'POST', 'error.type': 'ECONNRESET', 'mulligan.reason': 'unsafe' },
        1,
      ],
    ])
  })

  it('shows a breaker that has opened', async () => {
    const sdk = startSdk()
    const { url, server } = await serveNamed(500)
    await connect({ delay: 1, breaker: { minCalls: 2, window: '1h', openFor: '1h' } })(url)
    expect(await sdk.points('mulligan.breakers')).toEqual([
      [{ ...server, 'mulligan.breaker.state': 'open' }, 1],
      [{ ...server, 'mulligan.breaker.state': 'half-open' }, 0],
    ])
  })

  it("lets no secret and none of the server's text into spans, metrics, events, logs or the history", async () => {
    const sdk = startSdk()
    const sent = { 'retry-after': 'SECRET', 'set-cookie': 'id=SECRET' }
    const { url } = await serve([reset, answer(503, 'SECRET\nforged', sent)])
    const seen: unknown[] = []
    onTestFinished(subscribe((event) => seen.push(event)))
    const send = connect({ delay: 1, onFailure: logRetries((line) => seen.push(line)) })
    let result: unknown
    const events = await sdk.eventsOf(async () => {
      result = await send(`${url}/users?token=SECRET`)
    })
    expect([events?.length, historyOf(result)?.attempts.length]).toEqual([3, 3])
    expect(seen).toContain(
      `Attempt 2/3 of GET ${url}/users failed: status 503 (a transient status); retrying in 1 ms`,
    )
    const metrics = await sdk.points('mulligan.wait.duration')
    expect(JSON.stringify([seen, events, metrics, historyOf(result)])).not.toMatch(/SECRET|forged/)
  })
})
