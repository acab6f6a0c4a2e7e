import { Readable } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import { historyOf } from 'mulligan'
import { wrapFetch } from 'mulligan/fetch'
import type { PolicyOptions } from 'mulligan/http'
import nodeFetch, { AbortError, FetchError, Request, Response } from 'node-fetch'
import { describe, expect, test } from 'vitest'
import { rejection } from '../conformance/harness/observe.ts'
import { serve } from '../conformance/harness/serve.ts'
import { answer, endless, gzipped, patterned, ranged, redirect, reset, stall } from '../fault-server/index.ts'

const wrapped = (options: PolicyOptions = {}) => wrapFetch(nodeFetch, { delay: 1, ...options })

describe('node-fetch under wrapFetch', () => {
  test('has a status, a reset and a timeout retried', async () => {
    const server = await serve([503, reset, stall, answer(200, '{"ok":true}')])
    const response = await wrapped({ tries: 10, timeout: 500 })(server.url)
    expect(response).toBeInstanceOf(Response)
    expect(await response.json()).toEqual({ ok: true })
  })

  test('gives its own error after the last try', async () => {
    const server = await serve(reset)
    expect(await rejection(wrapped()(server.url))).toBeInstanceOf(FetchError)
    expect(server.requests).toHaveLength(3)
  })

  test.each<[string, (url: string) => Parameters<typeof nodeFetch>]>([
    ['a Node stream', (url) => [url, { method: 'PUT', body: Readable.from(['a=', '1']) }]],
    ['a Buffer', (url) => [url, { method: 'PUT', body: Buffer.from('a=1') }]],
    ['URLSearchParams', (url) => [url, { method: 'PUT', body: new URLSearchParams({ a: '1' }) }]],
    ['its Request with text', (url) => [new Request(url, { method: 'PUT', body: 'a=1' })]],
    [
      'its Request with a stream',
      (url) => [new Request(url, { method: 'PUT', body: Readable.from(['a=1']) })],
    ],
  ])('sends %s whole on each attempt', async (_, argumentsFor) => {
    const server = await serve([503, 200])
    expect((await wrapped()(...argumentsFor(server.url))).status).toBe(200)
    expect(server.requests.map(({ text }) => text)).toEqual(['a=1', 'a=1'])
  })

  test('keeps the length of a Request whose body is in memory', async () => {
    const server = await serve([503, 200])
    await wrapped()(new Request(server.url, { method: 'PUT', body: 'a=1' }))
    expect(server.requests.map(({ headers }) => headers['content-length'])).toEqual(['3', '3'])
  })

  test('has a rate-limited POST retried, but not one that was redirected to a closed port', async () => {
    const closed = await serve(200, { down: true })
    const server = await serve([429, redirect(303, closed.url), 200])
    const error = await rejection(wrapped({ tries: 5 })(server.url, { method: 'POST', body: 'order' }))
    expect(error).toMatchObject({ code: 'ECONNREFUSED' })
    expect(server.requests).toHaveLength(2)
  })

  test("has a refused POST retried under redirect: 'manual'", async () => {
    const server = await serve(201, { down: true })
    const send = wrapped({ onRetry: () => server.up() })
    expect((await send(server.url, { method: 'POST', body: 'order', redirect: 'manual' })).status).toBe(201)
  })

  test('gives a body that a matcher has read as a whole Node stream', async () => {
    const server = await serve([gzipped(200, 'pending'), gzipped(200, 'done')])
    const response = await wrapped({ on: { body: 'pending' } })(`${server.url}/job`)
    expect(response).toMatchObject({ url: `${server.url}/job`, status: 200, body: expect.any(Readable) })
    expect(await response.text()).toBe('done')
  })

  test('resumes a download that broke off', async () => {
    const content = patterned(500_000)
    const server = await serve([ranged(content, { cutAfter: 200_000 }), ranged(content)])
    const { body } = await wrapped({ resume: true })(server.url)
    expect((await buffer(body as Readable)).equals(content)).toBe(true)
    expect(server.requests[1].headers.range).toMatch(/^bytes=\d+-$/)
  })

  test('lets go of a discarded answer that has no end', async () => {
    const server = await serve([endless(503), 200])
    expect((await wrapped()(server.url)).status).toBe(200)
    await expect.poll(() => server.requests[0].closed, { timeout: 10_000 }).toBe(true)
  })

  test.each([
    ['an attempt', stall],
    ['a wait', 503],
  ])('rejects with its own AbortError during %s, and sends nothing more', async (during, step) => {
    const server = await serve(step)
    const controller = new AbortController()
    const abort = () => controller.abort(new RangeError('mine'))
    const send = wrapped({ delay: '5s', onRetry: () => void setImmediate(abort) })
    const call = rejection(send(server.url, { signal: controller.signal }))
    if (during === 'an attempt') await server.arrived().then(abort)
    const error = await call
    expect(error).toBeInstanceOf(AbortError)
    expect([historyOf(error)?.reason, server.requests.length]).toEqual(['aborted', 1])
  })

  test.each<PolicyOptions>([
    { idleTimeout: '1m' },
    { resume: true },
    { on: { body: 'pending' } },
    { waitFor: 'body' },
  ])('keeps its `size` limit under %j', async (options) => {
    const server = await serve(ranged(patterned(5000)))
    const response = await wrapped(options)(server.url, { size: 10 })
    expect(await rejection(response.text())).toMatchObject({ type: 'max-size' })
  })
})
