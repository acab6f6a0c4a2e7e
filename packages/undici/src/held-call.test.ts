import { EventEmitter, getEventListeners } from 'node:events'
import { describe, expect, it, vi } from 'vitest'
import { answer, endless, patterned, ranged, stallBody } from '../../../test/fault-server/index.ts'
import { longWait, majors, retrying, serve } from '../test/majors.ts'

/** A response takes another way to the caller once its call has had a failure. */
const ways = [
  { way: 'at once', before: [] },
  { way: 'after a retry', before: [503] },
]

describe.each(majors)('undici $major', ({ major, undici }) => {
  it("leaves no listener on the caller's signal after a resumed download", async () => {
    const file = patterned(400_000)
    const server = await serve([ranged(file, { cutAfter: 150_000 }), 503, ranged(file)])
    const { signal } = new AbortController()
    const dispatcher = retrying(undici)
    const { body } = await undici.request(server.url, { dispatcher, signal, mulligan: { resume: true } })
    expect((await body.arrayBuffer()).byteLength).toBe(file.length)
    await vi.waitFor(() => expect(getEventListeners(signal, 'abort')).toEqual([]))
  })

  describe.each(ways)('a response that comes $way', ({ before }) => {
    it('keeps 1xx answers, trailers, raw headers and the status text', async () => {
      const server = await serve([
        ...before,
        ({ response }) => {
          response.writeEarlyHints({ link: '</a>; rel=preload' })
          response.writeHead(200, 'Fine', { 'X-Case': 'kept', trailer: 'x-sum' })
          response.addTrailers({ 'x-sum': '1' })
          response.end('done')
        },
      ])
      const onInfo = vi.fn()
      const options = { dispatcher: retrying(undici), onInfo, responseHeaders: 'raw' }
      const response = await undici.request(server.url, options)
      expect(await response.body.text()).toBe('done')
      expect(onInfo.mock.calls.map(([info]) => info.statusCode)).toEqual([103])
      expect(response.headers).toContain('X-Case')
      expect(response.trailers).toEqual({ 'x-sum': '1' })
      expect(response.statusText).toBe(major === 6 ? undefined : 'Fine')
    })

    it('keeps two Set-Cookie apart', async () => {
      // The fetch of Node takes a dispatcher of its own major or the next.
      const bundled = Number.parseInt(process.versions.undici, 10)
      for (const send of major === 7 || major === bundled ? [undici.fetch, fetch] : [undici.fetch]) {
        const server = await serve([...before, answer(200, '', { 'set-cookie': ['a=1', 'b=2'] })])
        const response = await send(server.url, { dispatcher: retrying(undici) })
        expect(response.headers.getSetCookie()).toEqual(['a=1', 'b=2'])
      }
    })

    it.runIf(major === 7)("fails the read of Node's fetch when its gzip is corrupt", async () => {
      const server = await serve([...before, answer(200, 'not gzip', { 'content-encoding': 'gzip' })])
      const response = await fetch(server.url, { dispatcher: retrying(undici) })
      await expect(response.text()).rejects.toThrow('terminated')
    })

    it('holds the server back while nobody reads, and closes when the body is destroyed', async () => {
      const server = await serve([...before, endless(200)])
      const { body } = await undici.request(server.url, { dispatcher: retrying(undici) })
      const seen = server.requests.at(-1)
      const counts = []
      const stands = () => expect(counts[counts.push(seen.written) - 2]).toBe(seen.written)
      await vi.waitFor(stands, { interval: 100, timeout: 10_000 })
      expect(body.readableLength).toBeLessThan(2 ** 20)
      body.on('error', () => {}).destroy()
      await vi.waitFor(() => expect(seen.closed).toBe(true))
    })

    it('reaches a slow reader byte for byte', async () => {
      const bytes = patterned(2 ** 21)
      const server = await serve([...before, answer(200, bytes)])
      const { body } = await undici.request(server.url, { dispatcher: retrying(undici) })
      const chunks = []
      for await (const chunk of body)
        chunks.push(await new Promise((resolve) => setImmediate(resolve, chunk)))
      expect(Buffer.concat(chunks).equals(bytes)).toBe(true)
    })

    it('is still stopped by an abort', async () => {
      const server = await serve([...before, stallBody(200, 'a')])
      const controller = new AbortController()
      const { body } = await undici.request(server.url, {
        dispatcher: retrying(undici),
        signal: controller.signal,
      })
      const read = body.text()
      controller.abort(new Error('enough'))
      await expect(read).rejects.toThrow('enough')
      await vi.waitFor(() => expect(server.requests.at(-1).closed).toBe(true))
    })

    it('fails the call when the handler throws', async () => {
      const server = await serve([...before, stallBody(200)])
      const call = undici.stream(server.url, { dispatcher: retrying(undici), method: 'GET' }, () => {
        throw new Error('no room')
      })
      await expect(call).rejects.toThrow('no room')
      await vi.waitFor(() => expect(server.requests.at(-1).closed).toBe(true))
    })
  })

  describe.each([
    { after: 'a 503', down: false },
    { after: 'a refused connection', down: true },
  ])('an abort in the wait after $after', ({ down }) => {
    async function setUp() {
      const { policy, waiting } = longWait()
      const onSettled = vi.fn()
      const { url } = await serve(503, { down })
      const settled = () => vi.waitFor(() => expect(onSettled).toHaveBeenCalledOnce())
      return { url, waiting, settled, dispatcher: retrying(undici, { ...policy, onSettled }) }
    }

    it.each(['request', 'fetch'])('ends the call of %s()', async (api) => {
      const { url, dispatcher, waiting, settled } = await setUp()
      const controller = new AbortController()
      const call = undici[api](url, { dispatcher, signal: controller.signal })
      await waiting
      controller.abort(new Error('enough'))
      await expect(call).rejects.toThrow('enough')
      await settled()
    })

    it('is heard from an EventEmitter', async () => {
      const { url, dispatcher, waiting } = await setUp()
      const signal = new EventEmitter()
      const call = undici.request(url, { dispatcher, signal })
      await waiting
      signal.emit('abort')
      await expect(call).rejects.toMatchObject({ code: 'UND_ERR_ABORTED' })
    })

    it('is heard when a pipeline is destroyed', async () => {
      const { url, dispatcher, waiting, settled } = await setUp()
      const duplex = undici.pipeline(url, { dispatcher, method: 'GET' }, ({ body }) => body).end()
      await waiting
      duplex.on('error', () => {}).destroy()
      await settled()
    })
  })
})
