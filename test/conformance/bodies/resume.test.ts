import { gzipSync } from 'node:zlib'
import { historyOf } from 'mulligan'
import { describe, expect, test } from 'vitest'
import {
  answer,
  cut,
  type Fault,
  patterned,
  type RangeOptions,
  ranged,
  redirect,
  reset,
  type Step,
} from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { axiosLacks } from '../drivers/axios.ts'
import type { Received } from '../drivers/driver.ts'
import { eventually, plateau, quiet, readAll, rejection } from '../harness/observe.ts'
import { sent, serve } from '../harness/serve.ts'

const file = patterned(400_000)
const other = patterned(400_000, 2)
const breaks = (options?: RangeOptions) => ranged(file, { cutAfter: 150_000, ...options })
const resume = { resume: true }
const offsetOf = (range: unknown) => Number(/^bytes=(\d+)-/.exec(String(range))?.[1])

/** Answers each `Range` with at most 100,000 bytes, as RFC 9110 allows. */
const inParts: Fault = ({ seen }) => {
  const start = offsetOf(seen.headers.range)
  const part = file.subarray(start, start + 100_000)
  const range = `bytes ${start}-${start + part.length - 1}/${file.length}`
  return answer(206, part, { etag: '"v1"', 'content-range': range })
}

forEachClient(({ connect, bare, needs, driver }) => {
  describe.each([
    ['read whole', async (url: string) => (await connect(resume).send(url)).bytes],
    ['read as a stream', async (url: string) => readAll((await connect(resume).open(url)).body)],
  ])('a download that broke off, %s', (_, download) => {
    test('goes on from where it broke, as often as it breaks', async () => {
      const server = await serve([breaks(), breaks({ cutAfter: 200_000 }), ranged(file)])
      expect((await download(server.url)).equals(file)).toBe(true)
      const [first, second, third] = sent(server, 'range')
      expect(first).toBeUndefined()
      expect(offsetOf(second)).toBeGreaterThan(0)
      expect(offsetOf(third)).toBeGreaterThan(offsetOf(second))
      expect(sent(server, 'if-range')).toEqual([undefined, '"v1"', '"v1"'])
    })

    test.each<[string, Step]>([
      ['a 503', 503],
      ['a reset', reset],
    ])('outlasts %s on the way', async (_, fault) => {
      const server = await serve([breaks(), fault, ranged(file)])
      expect((await download(server.url)).equals(file)).toBe(true)
    })

    test('goes on when each 206 has only a part of the rest', async () => {
      const server = await serve([breaks(), inParts])
      expect((await download(server.url)).equals(file)).toBe(true)
      expect(sent(server, 'range').filter((range) => !range)).toHaveLength(1)
    })

    test('fails in the end when the server makes no progress', async () => {
      const server = await serve([breaks(), breaks({ cutAfter: 0 })])
      await rejection(download(server.url))
      expect(server.requests.length).toBeLessThan(10)
    })

    const v2 = { etag: '"v2"' }
    const weak = { etag: 'W/"v1"' }
    const longer = Buffer.concat([other, other])
    test.each<[string, Step, Step, Buffer]>([
      ['the server ignores Range', breaks(), ranged(file, { ignoreRange: true }), file],
      ['the file has changed', breaks(), ranged(other, { headers: v2 }), other],
      ['a 206 has another ETag', breaks(), ranged(other, { headers: v2, ignoreIfRange: true }), other],
      ['a 206 starts too early', breaks(), ranged(file, { shift: -7 }), file],
      ['a 206 starts too late', breaks(), ranged(file, { shift: 7 }), file],
      ['a 206 has another length', breaks(), ranged(longer), longer],
      ['there is no validator', breaks({ headers: {} }), ranged(other, { headers: {} }), other],
      ['the validator is weak', breaks({ headers: weak }), ranged(other, { headers: weak }), other],
    ])('is one whole version or an error when %s', async (_, first, then, whole) => {
      const server = await serve([first, then])
      const bytes = await download(server.url).catch(() => undefined)
      // A client that buffers has handed nothing over, so it may start again and get the newer version.
      expect(bytes === undefined || bytes.equals(whole)).toBe(true)
    })

    test('is byte-exact or an error when it is gzipped', async () => {
      const packed = gzipSync(file.toString('hex'))
      const headers = { etag: '"v1"', 'content-encoding': 'gzip' }
      const server = await serve([
        ranged(packed, { headers, cutAfter: 150_000 }),
        ranged(packed, { headers }),
      ])
      const bytes = await download(server.url).catch(() => undefined)
      expect(bytes === undefined || bytes.equals((await bare().send(server.url)).bytes)).toBe(true)
    })
  })

  describe('resume', () => {
    test('is off by default', async () => {
      const server = await serve([breaks(), ranged(file)])
      await rejection(readAll((await connect().open(server.url)).body))
      expect(server.requests).toHaveLength(1)
    })

    test('asks for the next part with no wait and no try', async () => {
      const server = await serve([breaks({ cutAfter: 5000 }), inParts])
      let retries = 0
      const client = connect({ ...resume, tries: 2, onRetry: () => void retries++ })
      expect((await client.send(server.url)).bytes.equals(file)).toBe(true)
      expect([retries, server.requests.length]).toEqual([1, 5])
    })

    test('goes on from a 206 that leaves out Last-Modified', async ({ skip }) => {
      const blind = driver.name === 'axios fetch' && axiosLacks('env.fetch', 12)
      if (blind) skip(blind)
      const dated = { 'last-modified': 'Mon, 01 Jan 2024 00:00:00 GMT' }
      const rest = ranged(file, { headers: {}, ignoreIfRange: true })
      const server = await serve([breaks({ headers: dated }), rest])
      // Without redirects, every client shows that both answers are from one URL.
      const { body } = await connect(resume).open(server.url, { follow: false })
      expect((await readAll(body)).equals(file)).toBe(true)
      expect(sent(server, 'if-range')).toEqual([undefined, dated['last-modified']])
    })

    test.each<[string, Step[]]>([
      ['ignores Range', [breaks(), ranged(file, { ignoreRange: true })]],
      ['status 404', [breaks(), 404]],
      ['the same ETag', [breaks(), ranged(other, { headers: { etag: '"v2"' }, ignoreIfRange: true })]],
      ['bytes from', [breaks(), ranged(file, { shift: 7 })]],
      ['ETag is not strong', [breaks({ headers: { etag: 'W/"v1"' } })]],
      ['no ETag', [breaks({ headers: {} })]],
    ])('says why it gave up: %s', async (why, script) => {
      const server = await serve(script)
      const error = await rejection(readAll((await connect(resume).open(server.url)).body))
      expect(historyOf(error)?.why).toContain(why)
    })

    test('is not tried for a POST', async () => {
      const server = await serve([breaks(), ranged(file)])
      await rejection(connect(resume).send(server.url, { method: 'POST' }))
      expect(server.requests).toHaveLength(1)
    })

    test('keeps the status and headers of the first answer', async () => {
      const server = await serve([breaks({ headers: { etag: '"v1"', 'x-from': 'first' } }), ranged(file)])
      const { status, headers } = await connect(resume).send(server.url)
      expect(status).toBe(200)
      expect(headers).toMatchObject({ 'x-from': 'first', 'content-length': '400000' })
      expect(headers).not.toHaveProperty('content-range')
    })

    test("sends the caller's headers again", async () => {
      const server = await serve([breaks(), ranged(file)])
      await connect(resume).send(server.url, { headers: { authorization: 'Bearer a' } })
      expect(sent(server, 'authorization')).toEqual(['Bearer a', 'Bearer a'])
    })

    test('goes on behind a redirect, and leaks no credentials to its target', async () => {
      needs('redirects')
      const target = await serve([breaks(), ranged(file)])
      const server = await serve(redirect(302, `${target.url}/file`))
      const call = { headers: { authorization: 'Bearer a' } }
      const { bytes, raw } = await connect(resume).send(server.url, call)
      expect(bytes.equals(file)).toBe(true)
      if (raw instanceof Response) expect(raw).toMatchObject({ url: `${target.url}/file`, redirected: true })
      await bare().send(server.url, call)
      const [, resumed, model] = sent(target, 'authorization')
      expect(resumed).toBe(model)
    })

    test('does not go on from another file with the same date and length', async () => {
      const dated = { 'last-modified': 'Mon, 01 Jan 2024 00:00:00 GMT' }
      const rest = answer(206, 'BBBBB', { ...dated, 'content-range': 'bytes 5-9/10' })
      const server = await serve([
        redirect(302, '/file?id=1'),
        cut(200, 'AAAAAAAAAA', 5, dated),
        redirect(302, '/file?id=2'),
        rest,
        404,
      ])
      const text = await connect(resume)
        .send(server.url)
        .then(({ text }) => text, String)
      expect(text).not.toContain('AAAAABBBBB')
    })

    test('is exact or an error for a range that the caller asked for', async () => {
      const server = await serve([breaks(), ranged(file)])
      const call = { headers: { range: 'bytes=1000-299999' } }
      const received = await connect(resume)
        .send(server.url, call)
        .catch(() => undefined)
      expect(received === undefined || received.bytes.equals(file.subarray(1000, 300_000))).toBe(true)
    })

    test('loses nothing when the reader starts after the break', async () => {
      const server = await serve([breaks({ cutAfter: 5000 }), ranged(file)])
      const { body } = await connect(resume).open(server.url)
      await eventually(() => expect(server.requests[0]?.closed).toBe(true))
      await quiet()
      expect((await readAll(body)).equals(file)).toBe(true)
    })

    test('passes a pause on to the new connection, and closes it when the reader leaves', async () => {
      const large = Buffer.alloc(128 * 2 ** 20)
      const server = await serve([ranged(large, { cutAfter: 5000 }), ranged(large)])
      const reader = await readPast(5000, await connect(resume).open(server.url))
      const second = await server.arrived(2)
      expect(await plateau(() => second.written)).toBeLessThan(large.length / 2)
      await reader.return?.()
      await eventually(() => expect(second.closed).toBe(true))
      expect(server.requests).toHaveLength(2)
    })

    test('passes an abort on to the new connection', async () => {
      const server = await serve([breaks({ cutAfter: 5000 }), ranged(file, { stallAfter: 5000 })])
      const controller = new AbortController()
      const failed = rejection(connect(resume).send(server.url, { signal: controller.signal }))
      await eventually(() => expect(server.requests[1]?.written).toBe(5000))
      controller.abort()
      await failed
      await eventually(() => expect(server.requests[1]?.closed).toBe(true))
      await quiet()
      expect(server.requests).toHaveLength(2)
    })
  })
})

async function readPast(offset: number, { body }: Received) {
  const reader = (body as AsyncIterable<Uint8Array>)[Symbol.asyncIterator]()
  for (let read = 0; read <= offset; ) read += (await reader.next()).value.length
  return reader
}
