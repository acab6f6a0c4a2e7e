import { IdleTimeoutError } from 'mulligan/http'
import { describe, expect, test } from 'vitest'
import { answer, endless, patterned, ranged, stallBody } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { MINUTE, useClock } from '../harness/clock.ts'
import { live, reader } from '../harness/live.ts'
import { chainOf, eventually, plateau, quiet, readAll, rejection } from '../harness/observe.ts'
import { sent, serve } from '../harness/serve.ts'

const idleTimeout = 2 * MINUTE
const content = patterned(1_000_000)

forEachClient(({ connect, driver }) => {
  const expectIdleError = (error: unknown) => {
    // fetch wraps whatever its dispatcher fails with.
    expect(driver.name === 'fetch through undici' ? chainOf(error).at(-1) : error).toBeInstanceOf(
      IdleTimeoutError,
    )
    if (driver.name.startsWith('axios'))
      expect(error).toMatchObject({
        isAxiosError: true,
        code: expect.stringMatching(/ECONNABORTED|ETIMEDOUT/),
      })
  }

  /** Lets `idleTimeout` pass, again and again, until the work is over. */
  async function inSilence<T>(clock: ReturnType<typeof useClock>, work: Promise<T>): Promise<T> {
    let isOver = false
    const done = work.finally(() => {
      isOver = true
    })
    for (await quiet(60); !isOver; await quiet(60)) clock.jump(idleTimeout)
    return done
  }

  describe('idleTimeout', () => {
    test('fails the read of a body that goes silent, closes it, and sends nothing again', async () => {
      const clock = useClock()
      const server = await serve(stallBody(200, 'so far'))
      const { next } = reader((await connect({ idleTimeout }).open(server.url)).body)
      expect(await next()).toBe('so far')
      expectIdleError(await inSilence(clock, rejection(next())))
      await eventually(() => expect(server.requests.map((seen) => seen.closed)).toEqual([true]))
      expect(clock.pending).toBe(0)
    })

    test.each(['send', 'open'] as const)(
      'fails the attempt while the body is held, under %s',
      async (way) => {
        const clock = useClock()
        const server = await serve(stallBody(200, 'so far'))
        const client = connect({ idleTimeout, waitFor: 'body', tries: 2, maxElapsed: Infinity })
        expectIdleError(await inSilence(clock, rejection(client[way](server.url))))
        expectIdleError(await inSilence(clock, rejection(client[way](server.url, { method: 'POST' }))))
        expect([server.requests.length, client.reasons]).toEqual([3, ['tries', 'unsafe']])
      },
    )

    test.each(['send', 'open'] as const)('lets a download continue with resume, under %s', async (way) => {
      const clock = useClock()
      const text = Buffer.from('0123456789')
      const server = await serve([
        ranged(text, { stallAfter: 3 }),
        ranged(text, { stallAfter: 3 }),
        ranged(text),
      ])
      const call = connect({ idleTimeout, resume: true, maxElapsed: Infinity })[way](server.url)
      const reading = call.then((got) => ('bytes' in got ? got.bytes : readAll(got.body)))
      for (const count of [1, 2]) {
        await eventually(() => expect(server.requests[count - 1]?.written).toBe(3))
        await quiet(60)
        await clock.advance(idleTimeout)
      }
      expect(await reading).toEqual(text)
      expect(sent(server, 'range')).toEqual([undefined, 'bytes=3-', 'bytes=6-'])
    })

    test('measures each silence, not the whole body', async () => {
      const clock = useClock()
      const slow = live()
      const server = await serve(slow.step)
      const { next } = reader((await connect({ idleTimeout }).open(server.url)).body)
      for (const part of 'abcd') {
        const reading = next()
        await clock.advance(idleTimeout - 1)
        await slow.write(part)
        expect(await reading).toBe(part)
      }
    })

    test('is not tripped by a slow reader', async () => {
      const clock = useClock()
      const server = await serve(endless(200))
      const { next } = reader((await connect({ idleTimeout }).open(server.url)).body)
      for (let count = 0; count < 3; count++) {
        expect(await next()).toMatch(/^x+$/)
        await eventually(() => expect(clock.pending).toBe(0))
        await plateau(() => server.requests[0].written)
        expect(clock.pending).toBe(0)
        clock.jump(10 * idleTimeout)
      }
      expect(server.requests[0].closed).toBe(false)
    })

    test('is not tripped by a reader that keeps the process busy', async () => {
      const slow = live()
      const server = await serve(slow.step)
      slow.write('a')
      const { next } = reader((await connect({ idleTimeout: 300 }).open(server.url)).body)
      await next()
      const reading = next()
      await quiet(1)
      await slow.end('b')
      await new Promise((resolve) => setImmediate(resolve))
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 350)
      expect(await reading).toBe('b')
    })

    test.each([10, content.length])('keeps no timer for %i bytes that nobody reads', async (size) => {
      const clock = useClock()
      const server = await serve(answer(200, content.subarray(0, size)))
      const { body } = await connect({ idleTimeout }).open(server.url)
      await quiet(40)
      await eventually(() => expect(clock.pending).toBe(0))
      clock.jump(10 * idleTimeout)
      expect((await readAll(body)).equals(content.subarray(0, size))).toBe(true)
      expect(clock.pending).toBe(0)
    })

    test('does not count a silence during which nobody reads', async ({ skip }) => {
      skip(driver.name.includes('undici'), "a dispatcher cannot tell its client's read-ahead from a reader")
      const clock = useClock()
      const slow = live()
      const server = await serve(slow.step)
      const { body } = await connect({ idleTimeout }).open(server.url)
      const { next } = reader(body)
      for (const part of 'ab') {
        await quiet()
        expect(clock.pending).toBe(0)
        clock.jump(10 * idleTimeout)
        await slow.write(part)
        expect(await next()).toBe(part)
      }
    })

    test('keeps no timer for a Node stream that is paused', async ({ skip }) => {
      skip(!/^(axios http|undici)$/.test(driver.name), 'its body is a web stream')
      const clock = useClock()
      const server = await serve(answer(200, content))
      const body = (await connect({ idleTimeout }).open(server.url)).body as import('node:stream').Readable
      const first = await new Promise<Buffer>((resolve) =>
        body.once('data', (chunk) => resolve(body.pause() && chunk)),
      )
      await quiet(40)
      await eventually(() => expect(clock.pending).toBe(0))
      clock.jump(10 * idleTimeout)
      expect(Buffer.concat([first, await readAll(body)]).equals(content)).toBe(true)
    })

    test('leaves no timer when the reader leaves', async () => {
      const clock = useClock()
      const server = await serve(stallBody(200, 'so far'))
      for await (const _ of (await connect({ idleTimeout }).open(server.url)).body) break
      await eventually(() => expect([clock.pending, server.requests[0].closed]).toEqual([0, true]))
    })
  })
})
