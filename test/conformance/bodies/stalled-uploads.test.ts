import { Readable } from 'node:stream'
import { IdleTimeoutError } from 'mulligan/http'
import { retryInterceptor } from 'mulligan/undici'
import { Agent, request } from 'undici'
import { describe, expect, onTestFinished, test } from 'vitest'
import { after, certificate, heldUpload, patterned, readMore, stallUpload } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { axiosLacks } from '../drivers/axios.ts'
import { type Clock, MINUTE, useClock } from '../harness/clock.ts'
import { generated, MIB } from '../harness/generated.ts'
import { chainOf, eventually, gate, quiet, rejection } from '../harness/observe.ts'
import { serve } from '../harness/serve.ts'

const LIMIT = 8 * MINUTE
const options = { idleTimeout: { upload: LIMIT }, maxElapsed: Infinity, replayLimit: '32 MiB' }

/** More than the buffers of a loopback connection hold. */
const SIZE = 10 * MIB
const content = Buffer.alloc(SIZE, patterned(MIB / 16))

const BODIES = {
  bytes: () => ({ body: content }),
  'a stream': () => ({ body: generated(SIZE) }),
  'a made stream': () => ({ mulligan: { body: () => generated(SIZE) } }),
}

/** Moves the time on by quarters of the limit, which is how often an upload is looked at. */
function pass(clock: Clock, ms: number): void {
  for (let passed = 0; passed < ms; passed += LIMIT / 4) clock.jump(LIMIT / 4)
}

/** Lets time pass until `isOver`. */
async function passUntil(clock: Clock, isOver: () => unknown): Promise<void> {
  for (await quiet(30); !isOver(); await quiet(30)) pass(clock, LIMIT / 2)
}

forEachClient(({ connect, driver, needs }) => {
  // Older axios ends its request only once the bytes are written, unless it follows no redirect.
  const follow = !(driver.name === 'axios http' && axiosLacks('a request that ends at once', 13))

  /** Sends a body to a server that stalls it, and lets time pass until that attempt has failed. */
  async function stalled(call: object, extra = {}, transport = {}, before: number[] = []) {
    const clock = useClock()
    const server = await serve([...before, stallUpload, 200], transport)
    const errors: unknown[] = []
    const onFailure = ({ error }) => void errors.push(chainOf(error).at(-1))
    const client = connect({ ...options, ...extra, onFailure }, transport)
    const earlier = before.map(() => client.send(server.url, { method: 'PUT', body: 'small' }))
    const result = client.send(server.url, { method: 'PUT', follow, ...call }).catch((error) => error)
    await Promise.all([...earlier, server.arrived(before.length + 1)])
    await passUntil(clock, () => errors.length)
    expect(errors).toEqual([expect.any(IdleTimeoutError)])
    return { result: await result, requests: server.requests, client, clock }
  }

  describe('idleTimeout.upload', () => {
    test.each(['bytes', 'a stream', 'a made stream'])(
      'sends %s again when the upload stalls',
      async (kind) => {
        if (kind === 'a made stream') needs('perCall')
        const { result, requests, clock } = await stalled(BODIES[kind]())
        expect([result.status, requests.length, clock.pending]).toEqual([200, 2, 0])
        expect(requests[1].body.equals(content)).toBe(true)
      },
    )

    test.each([
      ['bytes', false, SIZE],
      ['a stream of one chunk over HTTP/2', true, MIB],
    ])('lets a slow upload of %s take longer than the limit', async (_, http2, size) => {
      if (http2) needs('http2')
      const clock = useClock()
      const { step, turn } = heldUpload()
      const server = await serve([step, 500], { http2 })
      const bytes = content.subarray(0, size)
      const body = http2 ? Readable.from([bytes]) : bytes
      const sending = connect(options, { http2 }).send(server.url, { method: 'PUT', follow, body })
      const slow = await Promise.race([turn, sending as never])
      for (let count = 0; count < 2; count++) {
        await readMore(slow, size / 4)
        await quiet(30)
        pass(clock, LIMIT * 0.75)
      }
      await readMore(slow, Infinity)
      slow.response.end()
      expect([(await sending).status, server.requests.length]).toEqual([200, 1])
      expect(slow.seen.body.equals(bytes)).toBe(true)
    })

    test('does not resend a POST, part of which the server has read', async () => {
      const { result, requests, client } = await stalled({ method: 'POST', body: content })
      expect(chainOf(result).at(-1)).toMatchObject({
        name: 'IdleTimeoutError',
        message: `The upload made no progress for ${LIMIT} ms`,
      })
      expect([requests.length, client.reasons]).toEqual([1, ['unsafe']])
    })

    test('ends a stream that is sent only once, over HTTP/2', async () => {
      needs('http2')
      const { result, requests } = await stalled({ body: generated(MIB) }, { tries: 1 }, { http2: true })
      expect([chainOf(result).at(-1), requests.length]).toEqual([expect.any(IdleTimeoutError), 1])
    })

    test('sees a stream stall over HTTP/2', async () => {
      needs('http2')
      const { result } = await stalled({ body: generated(MIB) }, {}, { http2: true })
      expect(result.status).toBe(200)
    })

    test('resends a POST with a key that stalls after its wait for a connection', async () => {
      needs('poolOfOne')
      const call = { method: 'POST', body: content }
      const { result, requests } = await stalled(call, { idempotencyKey: true }, { poolOfOne: true }, [200])
      const [, first, second] = requests.map(({ headers }) => headers['idempotency-key'])
      expect([result.status, first, second]).toEqual([200, expect.any(String), first])
    })

    test("does not count the wait for the body's source", async () => {
      const clock = useClock()
      const server = await serve(200)
      const { opened, open } = gate()
      async function* parts() {
        yield Buffer.from('first ')
        await opened
        yield Buffer.from('second')
      }
      const sending = connect(options).send(server.url, { method: 'PUT', body: Readable.from(parts()) })
      await Promise.race([sending, eventually(() => expect(server.requests[0]?.text).toBe('first '))])
      pass(clock, 3 * LIMIT)
      open()
      await sending
      expect(server.requests.map(({ text }) => text)).toEqual(['first second'])
    })

    test('does not count the wait for the answer', async () => {
      const clock = useClock()
      const { opened, open } = gate()
      const server = await serve(after(opened, 200))
      const client = connect(options)
      const calls = Promise.all(
        [content, generated(MIB)].map((body) => client.send(server.url, { method: 'PUT', body })),
      )
      const areRead = () => expect(server.requests.map(({ complete }) => complete)).toEqual([true, true])
      await Promise.race([calls, eventually(areRead)])
      pass(clock, 3 * LIMIT)
      open()
      expect((await calls).map(({ status }) => status)).toEqual([200, 200])
      expect(server.requests.length).toBe(2)
    })

    test('leaves no timer after an abort', async () => {
      const clock = useClock()
      const server = await serve(stallUpload)
      const controller = new AbortController()
      const call = { method: 'PUT', body: 'small', signal: controller.signal }
      const sending = connect(options).send(server.url, call)
      await Promise.race([sending, server.arrived()])
      expect(clock.pending).toBe(1)
      controller.abort()
      await rejection(sending)
      await eventually(() => expect(clock.pending).toBe(0))
    })
  })
})

test('tells a slow upload of bytes from a stalled one under TLS', async () => {
  const clock = useClock()
  const { step, turn } = heldUpload()
  const server = await serve(step, { http2: true })
  const agent = new Agent({ allowH2: false, connect: { ca: certificate().cert } })
  onTestFinished(() => agent.destroy())
  const dispatcher = agent.compose(retryInterceptor(options))
  let failure: unknown
  request(server.url, { method: 'POST', body: Buffer.alloc(2 * SIZE), dispatcher }).catch((error) => {
    failure = error
  })
  for (let count = 0; count < 2; count++) {
    await readMore(await turn, 2.5 * MIB)
    await quiet(30)
    pass(clock, LIMIT * 0.75)
  }
  await quiet(30)
  expect(failure).toBeUndefined()
  await passUntil(clock, () => failure)
  expect(failure).toBeInstanceOf(IdleTimeoutError)
})

test("sees bytes stall that have waited in undici's pool", async () => {
  const clock = useClock()
  const server = await serve(({ seen }) => (seen.method === 'GET' ? 200 : stallUpload))
  const agent = new Agent({ connections: 2 })
  onTestFinished(() => agent.destroy())
  const dispatcher = agent.compose(retryInterceptor(options))
  const ahead = [1, 2].map(async () => (await request(server.url, { dispatcher })).body.text())
  let failure: unknown
  request(server.url, { method: 'POST', body: content, dispatcher }).catch((error) => {
    failure = error
  })
  await Promise.all(ahead)
  await passUntil(clock, () => failure)
  expect(failure).toBeInstanceOf(IdleTimeoutError)
})
