import { Readable } from 'node:stream'
import { AttemptTimeoutError, historyOf } from '@mulligan/core'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { MINUTE, useClock } from '../../../test/conformance/harness/clock.ts'
import { answer, gzipped, redirect, stall } from '../../../test/fault-server/index.ts'
import { majors, owned, quick, serve } from '../test/majors.ts'
import { RetryDispatcher, retryInterceptor } from './index.ts'

describe.each(majors)('undici $major', ({ major, undici }) => {
  const { interceptors } = undici

  describe.each(['inside', 'outside'])('with another interceptor %s', (place) => {
    function beside(other, policy = {}) {
      const chain = [other, retryInterceptor({ ...quick, ...policy })]
      return owned(new undici.Agent()).compose(place === 'inside' ? chain : chain.reverse())
    }
    const following = () => beside(interceptors.redirect({ maxRedirections: 3 }))

    it('follows a redirect and keeps its history', async () => {
      const target = await serve([503, 200])
      const server = await serve(redirect(302, `${target.url}/b`))
      const response = await undici.request(server.url, { dispatcher: following() })
      expect(response.statusCode).toBe(200)
      expect(response.context.history.map(String)).toEqual([`${server.url}/`, `${target.url}/b`])
    })

    it.each([
      { fault: 'refuses the connection', down: true },
      { fault: 'answers 429', down: false },
    ])('does not resend a redirected POST whose target $fault', async ({ down }) => {
      const target = await serve(429, { down })
      const server = await serve(redirect(303, target.url))
      const call = undici.request(server.url, { dispatcher: following(), method: 'POST', body: 'x' })
      const result = await call.catch((error) => error)
      expect(result.code ?? result.statusCode).toBe(down ? 'ECONNREFUSED' : 429)
      expect(server.requests).toHaveLength(1)
    })

    it.each([{}, { deadline: '1h' }])(
      'does not resend a redirected POST that times out under a safe rule: %o',
      async (limit) => {
        const clock = useClock()
        const server = await serve([redirect(303, '/b'), stall, 200])
        const mulligan = { timeout: '2m', ...limit, rules: [{ on: AttemptTimeoutError, safe: true }] }
        const settled = Promise.allSettled([
          undici.request(server.url, { dispatcher: following(), method: 'POST', body: 'x', mulligan }),
        ])
        await server.arrived(2)
        await clock.advance(3 * MINUTE)
        await settled
        expect(server.requests.filter((seen) => seen.method === 'POST')).toHaveLength(1)
      },
    )

    it('resends a POST that was turned away with no redirect', async () => {
      const server = await serve([429, 200])
      const response = await undici.request(server.url, {
        dispatcher: following(),
        method: 'POST',
        body: 'x',
      })
      expect(response.statusCode).toBe(200)
    })

    it('does not follow a 307 with a stream that is used up', async () => {
      const server = await serve([redirect(307, '/b'), 200])
      const body = Readable.from(['abc'])
      const response = await undici.request(server.url, { dispatcher: following(), method: 'PUT', body })
      expect([response.statusCode, server.requests.length]).toEqual([307, 1])
    })

    it('does not send what the body option makes after a 303', async () => {
      const server = await serve([redirect(303, '/b'), 200])
      await undici.request(server.url, {
        dispatcher: following(),
        method: 'PUT',
        mulligan: { body: () => 'abc' },
      })
      expect(server.requests.map((seen) => `${seen.method} ${seen.text}`)).toEqual(['PUT abc', 'GET '])
    })

    it('makes no body for the hop after a 303, since nothing would close it', async () => {
      const server = await serve([redirect(303, '/b'), 200])
      const body = vi.fn(() => Readable.from(['abc']))
      await undici.request(server.url, { dispatcher: following(), method: 'PUT', mulligan: { body } })
      expect(body).toHaveBeenCalledOnce()
    })

    it('keeps one idempotency key through a 307, and makes another for the next call', async () => {
      const server = await serve([503, redirect(307, '/b'), 200])
      const options = {
        dispatcher: following(),
        method: 'POST',
        body: 'x',
        mulligan: { idempotencyKey: true },
      }
      await undici.request(server.url, options)
      await undici.request(server.url, options)
      const keys = server.requests.map((seen) => seen.headers['idempotency-key'])
      expect(keys.map((key) => keys.indexOf(key))).toEqual([0, 0, 0, 3])
    })

    it('finds the host policy by name under dns', async () => {
      const server = await serve(503)
      const lookup = (_host, _options, done) => done(null, [{ address: '127.0.0.1', family: 4, ttl: 1000 }])
      const dispatcher = beside(interceptors.dns({ lookup }), { hosts: { localhost: { tries: 4 } } })
      await undici.request(`http://localhost:${server.port}`, { dispatcher })
      expect(server.requests).toHaveLength(4)
    })

    it.runIf(major > 6)('gives the final response decompressed', async () => {
      const server = await serve([gzipped(503, 'no'), gzipped(200, 'done')])
      const { body } = await undici.request(server.url, { dispatcher: beside(interceptors.decompress()) })
      expect(await body.text()).toBe('done')
    })

    it.runIf(major > 6)('caches the final response', async () => {
      const server = await serve([503, answer(200, 'done', { 'cache-control': 'max-age=600' })])
      const dispatcher = beside(interceptors.cache())
      const read = async () => (await undici.request(server.url, { dispatcher })).body.text()
      expect([await read(), await read(), server.requests.length]).toEqual(['done', 'done', 2])
    })

    it.runIf(major > 6)('judges the status that responseError turns into an error', async () => {
      const server = await serve([503, answer(404, 'gone', { 'content-type': 'text/plain' })])
      const call = undici.request(server.url, { dispatcher: beside(interceptors.responseError()) })
      await expect(call).rejects.toMatchObject({ statusCode: 404, body: 'gone' })
    })

    it('does not multiply with a second Mulligan layer', async () => {
      const server = await serve(503)
      await undici.request(server.url, { dispatcher: beside(retryInterceptor({ ...quick, tries: 2 })) })
      expect(server.requests).toHaveLength(place === 'inside' ? 3 : 2)
    })
  })

  it('does not multiply with a second layer behind an async interceptor', async () => {
    const server = await serve(503)
    const later = (dispatch) => (options, handler) => Boolean(setImmediate(dispatch, options, handler))
    const dispatcher = owned(new undici.Agent()).compose(
      retryInterceptor(quick),
      later,
      retryInterceptor(quick),
    )
    await undici.request(server.url, { dispatcher })
    expect(server.requests).toHaveLength(3)
  })

  describe('on a MockAgent', () => {
    const origin = 'http://mocked.invalid'
    function mocked() {
      const agent = new undici.MockAgent()
      agent.disableNetConnect()
      onTestFinished(() => agent.close())
      return { agent, pool: agent.get(origin), dispatcher: new RetryDispatcher(agent, quick) }
    }

    it.each(['request', 'fetch'])('matches the body of each attempt of %s()', async (api) => {
      const { agent, pool, dispatcher } = mocked()
      for (const status of [503, 200])
        pool.intercept({ path: '/', method: 'PUT', body: 'abc' }).reply(status, 'x')
      const response = await undici[api](origin, { dispatcher, method: 'PUT', body: 'abc' })
      expect(response.status ?? response.statusCode).toBe(200)
      agent.assertNoPendingInterceptors()
    })

    it('does not retry a missing mock', async () => {
      const error = await undici.request(origin, { dispatcher: mocked().dispatcher }).catch((error) => error)
      expect(error.code).toBe('UND_MOCK_ERR_MOCK_NOT_MATCHED')
      expect(historyOf(error).attempts).toHaveLength(1)
    })

    it.each([
      { code: 'ECONNRESET', result: 'ECONNRESET' },
      { code: 'ECONNREFUSED', result: 200 },
    ])('treats a POST with a mocked $code as with a real one', async ({ code, result }) => {
      const { pool, dispatcher } = mocked()
      pool.intercept({ path: '/', method: 'POST' }).replyWithError(Object.assign(new Error(code), { code }))
      pool.intercept({ path: '/', method: 'POST' }).reply(200, '')
      const outcome = await undici.request(origin, { dispatcher, method: 'POST' }).catch((error) => error)
      expect(outcome.code ?? outcome.statusCode).toBe(result)
    })

    it('replays the body of a fetch that it lets through', async () => {
      const server = await serve([503, 200])
      const { agent, dispatcher } = mocked()
      agent.enableNetConnect(`127.0.0.1:${server.port}`)
      await undici.fetch(server.url, { dispatcher, method: 'PUT', body: 'abc' })
      expect(server.requests.map((seen) => seen.text)).toEqual(['abc', 'abc'])
    })
  })
})
