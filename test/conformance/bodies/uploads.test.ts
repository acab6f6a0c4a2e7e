import { PassThrough } from 'node:stream'
import { describe, expect, test } from 'vitest'
import { early, type Fault, patterned, stall } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { useClock } from '../harness/clock.ts'
import { generated, MIB } from '../harness/generated.ts'
import { chainOf, eventually, plateau, quiet, rejection } from '../harness/observe.ts'
import { serve } from '../harness/serve.ts'

/** A stream that has given its start, and waits for the test to give the rest. */
function started() {
  const source = new PassThrough()
  source.write('start,')
  return source
}

const put = (body: unknown) => ({ method: 'PUT', body })

forEachClient(({ connect, needs }) => {
  describe('an upload that is still running', () => {
    test('reaches the server before its source has ended', async () => {
      const server = await serve(200)
      const source = started()
      const call = connect().send(server.url, put(source))
      await eventually(() => expect(server.requests[0]?.text).toBe('start,'))
      source.end('end')
      expect((await call).status).toBe(200)
    })

    test.each<[string, Fault]>([
      ['answers 503', early(503)],
      ['resets', ({ request }) => void request.socket.resetAndDestroy()],
    ])('is sent whole by the retry when the server %s', async (_, fault) => {
      const server = await serve([fault, 200])
      const source = started()
      const call = connect().send(server.url, put(source))
      await server.arrived(2)
      source.end('end')
      expect((await call).status).toBe(200)
      expect(server.requests[1]).toMatchObject({ text: 'start,end', complete: true })
      const [first] = server.requests
      expect(first?.complete && first.text !== 'start,end', 'a part was passed off as the whole').toBe(false)
    })

    test('is read no faster than the server takes it', async () => {
      const server = await serve(({ request }) => void request.pause())
      const source = generated(256 * MIB)
      const controller = new AbortController()
      // follow-redirects, under axios, takes a body as fast as it comes.
      const call = { ...put(source), follow: false, signal: controller.signal }
      const failed = rejection(connect({ replayLimit: 512 * MIB }).send(server.url, call))
      await server.arrived()
      expect(await plateau(() => source.made)).toBeLessThan(64 * MIB)
      controller.abort()
      await failed
    })

    test("fails with the source's error, and is not retried even if that looks like a network fault", async () => {
      const server = await serve(200)
      const source = started()
      const failed = rejection(connect().send(server.url, put(source)))
      await server.arrived()
      const error = Object.assign(new Error('the source broke'), { code: 'ECONNRESET' })
      source.destroy(error)
      expect(chainOf(await failed)).toContain(error)
      await quiet()
      expect(server.requests).toMatchObject([{ complete: false }])
    })

    test('has its source closed when the caller aborts an attempt', async () => {
      needs('ownBody')
      const server = await serve(stall)
      const source = started()
      const controller = new AbortController()
      const failed = rejection(connect().send(server.url, { ...put(source), signal: controller.signal }))
      const seen = await server.arrived()
      controller.abort()
      await failed
      await eventually(() => expect(seen.closed).toBe(true))
      await eventually(() => expect(source.destroyed).toBe(true))
      expect(server.requests).toMatchObject([{ complete: false }])
    })

    test('has its source closed when its last attempt times out', async () => {
      needs('ownBody')
      const clock = useClock()
      const server = await serve(stall)
      const source = started()
      const failed = rejection(
        connect({ tries: 2, timeout: '5m' }).send(server.url, { ...put(source), method: 'POST' }),
      )
      await server.arrived()
      await clock.advance(300_000)
      await failed
      await eventually(() => expect(source.destroyed).toBe(true))
    })

    test('has its source closed when the caller aborts the wait', async () => {
      needs('ownBody')
      const clock = useClock()
      const server = await serve(early(503))
      const source = started()
      const controller = new AbortController()
      const call = { ...put(source), signal: controller.signal }
      const failed = rejection(connect({ delay: '5m' }).send(server.url, call))
      await eventually(() => expect(clock.pending).toBe(1))
      controller.abort()
      await failed
      await eventually(() => expect(source.destroyed).toBe(true))
    })
  })

  describe('replayLimit', () => {
    test('lets a longer stream through unharmed, and hands over its 503', async () => {
      const server = await serve([503, 200])
      const client = connect()
      expect(await client.send(server.url, put(generated(9 * MIB)))).toMatchObject({
        status: 503,
        text: 'status 503',
      })
      expect(server.requests).toMatchObject([{ size: 9 * MIB, complete: true }])
      expect(client.reasons).toEqual(['body-spent'])
    })

    test.each([
      [MIB, 200],
      [MIB - 1, 503],
    ])('of %i bytes ends a 1 MiB upload with %i', async (replayLimit, status) => {
      const server = await serve([503, 200])
      expect((await connect({ replayLimit }).send(server.url, put(generated(MIB)))).status).toBe(status)
      expect(server.requests.at(-1)?.size).toBe(MIB)
    })

    test('never lets a body with a hole in it through, when it is passed during a retry', async () => {
      const server = await serve([early(503), 200])
      const source = started()
      const rest = patterned(MIB)
      const call = connect({ replayLimit: 1024 }).send(server.url, put(source))
      const second = await server.arrived(2)
      source.end(rest)
      expect((await call).status).toBe(200)
      expect(second.body.equals(Buffer.concat([Buffer.from('start,'), rest]))).toBe(true)
    })
  })
})
