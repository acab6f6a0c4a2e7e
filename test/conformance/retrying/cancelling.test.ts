import { getEventListeners, setMaxListeners } from 'node:events'
import { describe, expect, test } from 'vitest'
import { stall, stallBody } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { useClock } from '../harness/clock.ts'
import {
  collectWarnings,
  eventually,
  gate,
  quiet,
  readAll,
  rejection,
  shapeOf,
  times,
} from '../harness/observe.ts'
import { serve } from '../harness/serve.ts'

const reasons: [string, unknown][] = [
  ['no reason', undefined],
  ['a string', 'the user left'],
  ['an error that looks transient', Object.assign(new Error('stop'), { code: 'ECONNRESET' })],
  ['the reason of AbortSignal.timeout', new DOMException('The operation timed out', 'TimeoutError')],
]

forEachClient(({ driver, connect, bare, needs }) => {
  describe.each(reasons)('an abort with %s', (_, reason) => {
    async function bareRejection(moment: 'before' | 'in flight') {
      const server = await serve(stall)
      const controller = new AbortController()
      if (moment === 'before') controller.abort(reason)
      const failed = rejection(bare().send(server.url, { signal: controller.signal }))
      if (moment === 'in flight') await server.arrived()
      controller.abort(reason)
      return shapeOf(await failed)
    }

    /** Checks that the call rejects as the bare client does at one of these moments. */
    async function expectUsualRejection(call: Promise<unknown>, ...moments: ('before' | 'in flight')[]) {
      const error = shapeOf(await rejection(call))
      expect(error).toBeOneOf(await Promise.all(moments.map(bareRejection)))
    }

    test('before the call sends nothing', async () => {
      const server = await serve(200)
      await expectUsualRejection(connect().send(server.url, { signal: AbortSignal.abort(reason) }), 'before')
      expect(server.requests).toEqual([])
    })

    test.each([1, 2])('in attempt %i closes it, and leaves no timer', async (attempt) => {
      const clock = useClock()
      const server = await serve([...times(attempt - 1, () => 503), stall])
      const controller = new AbortController()
      const call = connect({ timeout: '5m', deadline: '9m' }).send(server.url, { signal: controller.signal })
      const seen = await server.arrived(attempt)
      expect(clock.pending).toBeGreaterThan(0)
      controller.abort(reason)
      await expectUsualRejection(call, 'in flight')
      await eventually(() => expect(seen.closed).toBe(true))
      expect(clock.pending).toBe(0)
      expect(server.requests).toHaveLength(attempt)
    })

    test('in a first attempt with no options set is not retried', async () => {
      const server = await serve(stall)
      const controller = new AbortController()
      const call = connect().send(server.url, { signal: controller.signal })
      await server.arrived()
      controller.abort(reason)
      await expectUsualRejection(call, 'in flight')
      await quiet()
      expect(server.requests).toHaveLength(1)
    })

    test('in the wait ends it, and leaves no timer', async () => {
      const clock = useClock()
      const server = await serve(503)
      const controller = new AbortController()
      const client = connect({ delay: '5m' })
      const call = client.send(server.url, { signal: controller.signal })
      await eventually(() => expect(clock.pending).toBe(1))
      controller.abort(reason)
      await expectUsualRejection(call, 'before', 'in flight')
      expect(clock.pending).toBe(0)
      expect(server.requests).toHaveLength(1)
      expect(client.reasons).toEqual(['aborted'])
    })

    test.each(['onFailure', 'onRetry', 'beforeRetry'])('in %s does not wait for the hook', async (hook) => {
      const server = await serve(503)
      const controller = new AbortController()
      const hookEnd = gate()
      const abortAndHang = () => {
        controller.abort(reason)
        return hookEnd.opened
      }
      await expectUsualRejection(
        connect({ [hook]: abortAndHang }).send(server.url, { signal: controller.signal }),
        'before',
        'in flight',
      )
      hookEnd.open()
      await quiet()
      expect(server.requests).toHaveLength(1)
    })
  })

  test.each([
    ['at once', [], {}],
    ['after a retry', [503], {}],
    ['under a timeout', [503], { timeout: '5m' } as const],
  ])('an abort still stops the body of a response that came %s', async (_, failures, options) => {
    const server = await serve([...failures, stallBody(200, 'start')])
    const controller = new AbortController()
    const { body } = await connect(options).open(server.url, { signal: controller.signal })
    const failed = rejection(readAll(body))
    controller.abort()
    expect(await failed).toBeInstanceOf(Error)
    await eventually(() => expect(server.requests.at(-1)?.closed).toBe(true))
  })

  test("the caller's own AbortSignal.timeout is not retried", async () => {
    const server = await serve(stall)
    let retries = 0
    const client = connect({ onRetry: () => void retries++ })
    await rejection(client.send(server.url, { signal: AbortSignal.timeout(20) }))
    await quiet()
    expect(retries).toBe(0)
  })

  test('1,000 calls on one signal leave no listener, and raise no warning', async () => {
    needs('ownSignal')
    const warnings = collectWarnings()
    const server = await serve(({ seen }) => (seen.path === '/0' ? 503 : 200))
    const { signal } = new AbortController()
    // undici's request() adds a listener of its own for each running call.
    if (driver.name === 'undici') setMaxListeners(25 + 1, signal)
    // With a timeout each attempt has its own signal, so any listener on the caller's is Mulligan's.
    const client = connect({ tries: 2, timeout: '5m' })
    const worker = async (id: number) => {
      for (let count = 0; count < 40; count++) await client.send(`${server.url}/${id}`, { signal })
    }
    await Promise.all(times(25, worker))
    expect(server.requests).toHaveLength(1040)
    expect(getEventListeners(signal, 'abort')).toEqual([])
    expect(warnings).toEqual([])
  }, 120_000)
})
