import type { PolicyOptions } from 'mulligan/http'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { answer } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { recordWaits, useClock } from '../harness/clock.ts'
import { eventually, quiet, rejection } from '../harness/observe.ts'
import { serve } from '../harness/serve.ts'

const BACKOFF = 400

forEachClient(({ connect }) => {
  /** The one wait between an answer with these headers and a 200. */
  async function waitAfter(
    status: number,
    headers: Record<string, string | string[] | undefined>,
    options?: PolicyOptions,
  ) {
    const server = await serve([answer(status, '', headers), 200])
    const { waits, sleep } = recordWaits()
    expect((await connect({ delay: BACKOFF, sleep, ...options }).send(server.url)).status).toBe(200)
    expect(waits).toHaveLength(1)
    return waits[0] as number
  }

  function expectJittered(wait: number, asked: number) {
    expect(wait).toBeGreaterThanOrEqual(asked)
    expect(wait).toBeLessThanOrEqual(asked * 1.2)
  }

  describe("the server's wait", () => {
    test.each([['0'], ['Sun, 06 Nov 1994 08:49:37 GMT'], ['soon'], [''], ['-3'], [['0', '0']]])(
      'falls back on the backoff for Retry-After: %j',
      async (value) => expectJittered(await waitAfter(503, { 'retry-after': value }), BACKOFF),
    )

    test('is the first of two Retry-After headers', async () => {
      expectJittered(await waitAfter(503, { 'retry-after': ['2', '3'] }), 2000)
    })

    test.each([
      [503, { 'retry-after': '7' }],
      [429, { 'retry-after-ms': '7000', 'retry-after': '30' }],
      [429, { ratelimit: '"default";r=0;t=7' }],
      [429, { 'ratelimit-reset': '7' }],
      [403, { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': '7' }],
      [429, { 'x-ms-retry-after-ms': '7000' }],
      [503, { 'x-amz-retry-after': '7000' }],
      [429, { 'x-ratelimit-reset-after': '7.0' }],
      [503, { ratelimit: 'r=0;t=7' }],
      [429, { 'x-ratelimit-reset': '0m7s' }],
      [429, { 'x-ratelimit-reset': '2026-01-05T10:00:07Z', date: 'Mon, 05 Jan 2026 10:00:00 GMT' }],
    ])('is read from a %i with %j', async (status, headers) => {
      expectJittered(await waitAfter(status, headers), 7000)
    })

    test.each([
      'Sun, 06 Nov 1994 08:49:37 GMT',
      'Sunday, 06-Nov-94 08:49:37 GMT',
      'Sun Nov  6 08:49:37 1994',
    ])("is read from %s as GMT, against the server's own clock", async (date) => {
      vi.stubEnv('TZ', 'Asia/Kolkata')
      onTestFinished(() => void vi.unstubAllEnvs())
      const headers = { 'retry-after': date, date: 'Sun, 06 Nov 1994 08:49:07 GMT' }
      expectJittered(await waitAfter(503, headers), 30_000)
    })

    test('is not the reset of a quota that has requests left', async () => {
      const quota = { 'x-ratelimit-remaining': '4000', 'x-ratelimit-reset': '3000' }
      expectJittered(await waitAfter(429, quota), BACKOFF)
    })

    test('does not make a write safe when a 503 only reports a spent quota', async () => {
      const server = await serve([answer(503, '', { ratelimit: 'r=0;t=0' }), 200])
      const client = connect()
      expect((await client.send(server.url, { method: 'POST', body: 'pay 10' })).status).toBe(503)
      expect(client.reasons).toEqual(['unsafe'])
    })

    test.each([
      [409, 'true', 200],
      [500, 'false', 500],
    ])('gives way on a %i to stripe-should-retry: %s', async (status, advice, final) => {
      const server = await serve([answer(status, '', { 'stripe-should-retry': advice }), 200])
      expect((await connect().send(server.url)).status).toBe(final)
    })

    test('ends the call at once when it is above the maximum', async () => {
      const server = await serve(answer(429, 'come back', { 'retry-after': '9999999999' }))
      const client = connect()
      expect(await client.send(server.url)).toMatchObject({ status: 429, text: 'come back' })
      expect(client.reasons).toEqual(['wait-too-long'])
    })

    test('is cut to the maximum with clamp', async () => {
      const options = { retryAfter: { max: '5s', clamp: true } } as const
      expectJittered(await waitAfter(429, { 'retry-after': '9999999999' }, options), 5000)
    })

    test('does not start if it would end after maxElapsed', async () => {
      const server = await serve(answer(429, '', { 'retry-after': '50' }))
      const client = connect({ maxElapsed: '40s' })
      expect((await client.send(server.url)).status).toBe(429)
      expect(client.reasons).toEqual(['elapsed'])
    })

    test('does not make a 401 with quota headers a rate limit', async () => {
      const quota = { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': '1', 'retry-after': '0' }
      const server = await serve([answer(401, '', quota), 200])
      expect((await connect().send(server.url)).status).toBe(401)
    })
  })

  describe('delay', () => {
    test('as a list gives the waits and the number of tries', async () => {
      const server = await serve(503)
      const { waits, sleep } = recordWaits()
      await connect({ delay: [10, '1s', '1m', 5], sleep }).send(server.url)
      expect(waits).toEqual([10, 1000, 60_000, 5])
      expect(server.requests).toHaveLength(5)
    })

    test('above 2^31 ms is waited for in full', async () => {
      const clock = useClock()
      const server = await serve([503, 200])
      const call = connect({ delay: 2 ** 31 + 10 ** 6, maxElapsed: 2 ** 33 }).send(server.url)
      await clock.advance(2 ** 31)
      await eventually(() => expect(clock.pending).toBe(1))
      await quiet()
      expect(server.requests).toHaveLength(1)
      await clock.advance(2 * 10 ** 6)
      expect((await call).status).toBe(200)
    })

    test('as a function that gives NaN ends the call with an error that names it', async () => {
      const server = await serve(503)
      const error = await rejection(connect({ delay: () => Number.NaN }).send(server.url))
      const { message, cause } = error as Error
      expect(`${message} ${cause}`).toMatch(/delay.*NaN/s)
      expect(server.requests).toHaveLength(1)
    })
  })
})
