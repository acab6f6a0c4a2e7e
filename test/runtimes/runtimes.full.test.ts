import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'
import {
  after,
  answer,
  gzipped,
  hangUp,
  patterned,
  ranged,
  redirect,
  reset,
  type ServerOptions,
  type Step,
  stall,
  stallBody,
} from '../fault-server/index.ts'
import { scratch } from '../packaging/workspace.ts'
import { serve } from './cors-server.ts'
import { CONTENT, type Order } from './inside/call.ts'
import { type Session, startBun, startChromium, startDeno, startWorkerd } from './runtimes.ts'

/**
 * `seesRefusal`: the runtime's error tells a refused connection from one that broke later.
 * `copiesReason`: its fetch rejects with a copy of the reason for an abort.
 */
const RUNTIMES = [
  { name: 'fetch on Bun', start: startBun, seesRefusal: true },
  { name: 'fetch on Deno', start: startDeno, seesRefusal: true },
  { name: 'fetch on workerd', start: startWorkerd, copiesReason: true },
  { name: 'fetch in Chromium', start: startChromium, browser: true },
  { name: "axios's XHR adapter in Chromium", start: startChromium, browser: true, xhr: true },
]

const POST = { init: { method: 'POST' }, body: 'string' } as const

function testRuntime({ start, seesRefusal, copiesReason, browser, xhr }: (typeof RUNTIMES)[number]) {
  const folder = scratch(afterAll)
  let session: Session
  beforeAll(async () => {
    session = await start(folder)
    return () => session.stop()
  }, 300_000)

  const call = (order: Order) => session.call({ client: xhr ? 'xhr' : 'wrapped', ...order })

  async function play(script: Step[], order: Partial<Order> = {}, options?: ServerOptions) {
    const { url, requests } = await serve(script, options)
    return { ...(await call({ url, ...order })), sent: requests().length, requests: requests() }
  }

  describe('retrying', () => {
    test('recovers from transient statuses, and keeps the history', async () => {
      expect(await play([503, 502, 200])).toMatchObject({ text: 'status 200', sent: 3, attempts: 3 })
    })

    test.each([
      ['reset', reset],
      ['closed', hangUp],
    ])('recovers from a connection that is %s', async (_, fault) => {
      expect(await play([fault, 200])).toMatchObject({ status: 200, sent: 2, waits: [1] })
    })

    test('tries a refused connection again', async () => {
      expect(await play([200], {}, { down: true })).toMatchObject({ reason: 'tries', attempts: 3 })
    })

    test('ends with the last response, its body readable', async () => {
      expect(await play([500])).toMatchObject({ status: 500, text: 'status 500', sent: 3, reason: 'tries' })
    })

    test('does not retry a 404', async () => {
      expect(await play([404, 200])).toMatchObject({ status: 404, sent: 1 })
    })

    test('does not retry a bad URL', async () => {
      expect(await call({ url: 'http://127.0.0.1:99999' })).toMatchObject({
        error: expect.any(String),
        waits: [],
      })
    })

    test('waits as long as the server asks', async () => {
      const { status, waits } = await play([answer(429, '', { 'retry-after-ms': '50' }), 200])
      expect(status).toBe(200)
      expect(waits[0]).toBeGreaterThanOrEqual(50)
    })

    test('gives an attempt that times out a successor', async () => {
      expect(await play([stall, 200], { policy: { timeout: '1s', tries: 10 } })).toMatchObject({
        status: 200,
      })
    })

    test('is not held up by a failed response that never ends', async ({ skip }) => {
      skip(Boolean(xhr), 'XHR gives no response before its end')
      expect(await play([stallBody(503, 'start'), 200])).toMatchObject({ status: 200, sent: 2 })
    })

    test('matches a compressed body, and still hands it over', async () => {
      const script = [gzipped(200, 'try later'), gzipped(200, 'done')]
      expect(await play(script, { policy: { on: { body: 'later' } } })).toMatchObject({
        text: 'done',
        sent: 2,
      })
    })

    test.skipIf(xhr)('resumes a download that broke off', async () => {
      const text = patterned(100_000).toString('base64')
      // Cut only once: a stream that fails drops its unread chunks, so a second cut might find no progress.
      const script = [ranged(Buffer.from(text), { cutAfter: 70_000 }), ranged(Buffer.from(text))]
      const report = await play(script, { policy: { resume: true } })
      expect(report.error).toBeUndefined()
      expect(report.text === text).toBe(true)
    })

    test('follows the policy of the host, and the options of the call', async () => {
      const policy = { hosts: { '127.0.0.1': { tries: 5 } } }
      expect(await play([503], { policy })).toMatchObject({ sent: 5 })
      expect(await play([503], { policy, init: { mulligan: false } })).toMatchObject({ sent: 1 })
    })

    test.skipIf(xhr)('replaces the global fetch', async () => {
      expect(await play([503, 200], { client: 'global' })).toMatchObject({ status: 200, sent: 2 })
    })
  })

  describe('writes', () => {
    test.each([
      ['a reset', reset],
      ['a closed connection', hangUp],
      ['a 500', 500],
    ])('does not resend a POST that was read before %s', async (_, fault) => {
      expect(await play([fault, 200], POST)).toMatchObject({ sent: 1, reason: 'unsafe' })
    })

    test('does not take a reset for a refusal where redirects are ruled out', async () => {
      const order = { ...POST, init: { method: 'POST', redirect: 'manual' } } as const
      expect(await play([reset, 200], order)).toMatchObject({ sent: 1, reason: 'unsafe' })
    })

    test('adds no attempt when a reused connection dies under a POST', async () => {
      const { url } = await serve([answer(200, '', { connection: 'keep-alive' }), hangUp])
      await call({ url, ...POST })
      expect(await call({ url, ...POST })).toMatchObject({ waits: [], reason: 'unsafe' })
    })

    // XHR does not show whether an answer came from the target of a redirect.
    test(`${xhr ? 'cannot resend' : 'resends'} a POST that was answered 429`, async () => {
      const expected = xhr ? { status: 429, sent: 1, reason: 'unsafe' } : { status: 200, sent: 2 }
      expect(await play([429, 200], POST)).toMatchObject(expected)
    })

    test('resends a POST under one idempotency key', async () => {
      const { status, requests } = await play([reset, 200], { ...POST, policy: { idempotencyKey: true } })
      const [first, second] = requests.map(({ headers }) => headers['idempotency-key'])
      expect(status).toBe(200)
      expect(first).toMatch(/.{16}/)
      expect(second).toBe(first)
    })

    test.each([
      ['refuses the connection', { down: true }],
      ['answers 429', {}],
    ])('does not resend a POST whose redirect target %s', async (_, options) => {
      const target = await serve([429], options)
      expect(await play([redirect(303, target.url)], POST)).toMatchObject({ sent: 1, reason: 'unsafe' })
    })

    test(`${seesRefusal ? 'retries' : 'cannot retry'} a refused POST with redirect: manual`, async () => {
      const order = { ...POST, init: { method: 'POST', redirect: 'manual' } } as const
      const { reason } = await play([200], order, { down: true })
      expect(reason).toBe(seesRefusal ? 'tries' : 'unsafe')
    })
  })

  describe('request bodies', () => {
    const kinds: [Order['body'], Order['client']?][] = [
      ['string'],
      ['bytes'],
      ['Blob'],
      ['URLSearchParams'],
      ['FormData'],
    ]
    if (!xhr) kinds.push(['string', 'Request'], ['FormData', 'Request'])
    // Chromium streams an upload only over HTTP/2.
    if (!browser) kinds.push(['stream'], ['stream', 'Request'])

    for (const [body, client] of kinds) {
      test(`sends ${body} again${client ? ' from a Request' : ''}`, async () => {
        const order = { init: { method: 'PUT' }, body, ...(client && { client }) }
        const { status, requests } = await play([503, 200], order)
        const contents = requests.map(async ({ text, headers }) => {
          const type = headers['content-type'] ?? ''
          if (body !== 'FormData' && body !== 'URLSearchParams') return text
          const field = (await new Response(text, { headers: { 'content-type': type } }).formData()).get(
            'field',
          )
          return new Response(field).text()
        })
        expect(status).toBe(200)
        expect(await Promise.all(contents)).toEqual([CONTENT, CONTENT])
      })
    }

    test.skipIf(xhr).each(['string', 'long'] as const)(
      'keeps the length of a Request with a %s body',
      async (body) => {
        const { requests } = await play([503, 200], { client: 'Request', init: { method: 'PUT' }, body })
        const length = `${CONTENT.length * (body === 'long' ? 20_000 : 1)}`
        expect(requests.map(({ headers }) => headers['content-length'])).toEqual([length, length])
      },
    )
  })

  describe('aborting', () => {
    test('sends nothing if the signal has fired', async () => {
      expect(await play([200], { abort: 'before' })).toMatchObject({ aborted: true, sent: 0 })
    })

    test("ends an attempt with the bare client's error, and starts no other", async () => {
      async function abortAttempt(order: Partial<Order>) {
        const { url, requests, server } = await serve([stall])
        const cue = await serve([after(server.arrived(), 200)])
        const report = await call({ url, abort: cue.url, ...order })
        await vi.waitFor(() => expect(requests()).toMatchObject([{ closed: true }]), 10_000)
        return report
      }
      const expected = { aborted: !copiesReason, waits: [], reason: 'aborted' }
      const { error, ...report } = await abortAttempt({})
      expect(report).toMatchObject(expected)
      expect(error).toBe(xhr ? 'CanceledError: canceled' : (await abortAttempt({ client: 'bare' })).error)
    })

    test('ends a wait', async () => {
      const order = { abort: 'in the wait', policy: { delay: '10m' } } as const
      expect(await play([503], order)).toMatchObject({ aborted: true, sent: 1, reason: 'aborted' })
    })

    test.skipIf(xhr)('stops the body of a response that came from a retry', async () => {
      const endless = stallBody(200, 'start', { 'content-type': 'application/json' })
      const { error } = await play([endless], { abort: 'after the response', client: 'bare' })
      expect(error).toBeDefined()
      expect(await play([503, endless], { abort: 'after the response' })).toMatchObject({
        status: 200,
        error,
      })
    })
  })
}

for (const runtime of RUNTIMES) describe(runtime.name, () => testRuntime(runtime))
