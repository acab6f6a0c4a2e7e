import fc from 'fast-check'
import { wrapFetch } from 'mulligan/fetch'
import { expect, test, vi } from 'vitest'
import { answer, stallBody } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { EVENTS, live } from '../harness/live.ts'
import { chainOf, eventually, readAll, rejection } from '../harness/observe.ts'
import { serve } from '../harness/serve.ts'

/** Whether a reader that follows the HTML standard, 9.2.6, has dispatched an event after these bytes. */
function dispatches(bytes: Uint8Array): boolean {
  const lines = new TextDecoder()
    .decode(bytes)
    .split(/\r\n|\n|\r/)
    .slice(0, -1)
  const data = lines.findIndex((line) => line.split(':')[0] === 'data')
  return data >= 0 && lines.includes('', data)
}

const line = fc.constantFrom(
  ...['', '', '', ':', ': data: no', 'data', 'data:', 'data: é😀', 'data:data', 'event: ping', 'id: 1'],
  ...['event', 'event:  two', 'event:a:b', 'data:  two', `data: ${'long'.repeat(70)}`],
  ...[' data: no', 'Data: no', 'database: no', 'data : no', 'dat', '\uFEFFdata: first line only', ' '],
)
const streams = fc
  .tuple(
    fc.constantFrom('', '\uFEFF'),
    fc.array(fc.tuple(line, fc.constantFrom('\n', '\r', '\r\n')), { maxLength: 14, size: 'max' }),
  )
  .map(([mark, lines]) => Buffer.from(mark + lines.flat().join('')))

function split(bytes: Buffer, sizes: number[]): Buffer[] {
  const chunks: Buffer[] = []
  for (let at = 0; at < bytes.length; at += chunks[chunks.length - 1].length)
    chunks.push(bytes.subarray(at, at + sizes[chunks.length % sizes.length]))
  return chunks
}
const sizes = fc.oneof(fc.constant([1]), fc.array(fc.integer({ min: 1, max: 20 }), { minLength: 1 }))

test('a stream is handed over with the chunk that completes its first event, however it is split', async () => {
  let withEvents = 0
  const property = fc.asyncProperty(streams, sizes, async (bytes, sizes) => {
    const chunks = split(bytes, sizes)
    const last = chunks.findIndex((_, index) => dispatches(Buffer.concat(chunks.slice(0, index + 1))))
    if (last >= 0) withEvents++
    let pulled = 0
    const source = new ReadableStream(
      { pull: (stream) => (pulled < chunks.length ? stream.enqueue(chunks[pulled++]) : stream.close()) },
      { highWaterMark: 0 },
    )
    const send = wrapFetch(async () => new Response(source, { headers: EVENTS }), { waitFor: 'first-event' })
    const response = await send('https://a.example/')
    expect(pulled).toBe(last < 0 ? chunks.length : last + 1)
    expect(Buffer.from(await response.arrayBuffer())).toEqual(bytes)
  })
  await fc.assert(property, { seed: 15, numRuns: 1000 })
  expect(withEvents).toBeGreaterThan(200)
})

/** The events that such a reader dispatches. */
function eventsIn(bytes: Uint8Array) {
  const events = []
  let [type, data] = ['', '']
  for (const line of new TextDecoder()
    .decode(bytes)
    .split(/\r\n|\n|\r/)
    .slice(0, -1)) {
    const [field, ...rest] = line.split(':')
    const value = rest.join(':').replace(/^ /, '')
    if (field === 'event') type = value
    if (field === 'data') data += `${value}\n`
    if (line) continue
    if (data) events.push({ type: type || 'message', data: data.slice(0, -1) })
    ;[type, data] = ['', '']
  }
  return events
}

test('a function is given each event until it is true, however the stream is split', async () => {
  let withSeveral = 0
  const long = fc.array(streams, { minLength: 4, maxLength: 4 }).map((parts) => Buffer.concat(parts))
  const property = fc.asyncProperty(
    long,
    sizes,
    fc.integer({ min: 1, max: 4 }),
    async (bytes, sizes, nth) => {
      const given = []
      const respond = async () => new Response(ReadableStream.from(split(bytes, sizes)), { headers: EVENTS })
      const send = wrapFetch(respond, { waitFor: (event) => given.push(event) === nth })
      expect(Buffer.from(await (await send('https://a.example/')).arrayBuffer())).toEqual(bytes)
      expect(given).toEqual(eventsIn(bytes).slice(0, nth))
      if (given.length > 1) withSeveral++
    },
  )
  await fc.assert(property, { seed: 15, numRuns: 300 })
  expect(withSeveral).toBeGreaterThan(100)
})

test.each([7, /delta/, { type: 'delta' }, 'delta'])('waitFor: %s is refused', (waitFor) => {
  expect(() => wrapFetch(fetch, { waitFor } as never)).toThrow(/waitFor: use .* or a function/)
})

forEachClient(({ connect }) => {
  const OPENING = 'event: open\ndata: 1\n\n'
  const OUTPUT = 'data: 2\n\n'
  const waitFor = ({ type }) => type !== 'open'

  test('a cut before the event that a function waits for is retried unseen', async () => {
    const first = live(200, EVENTS)
    const server = await serve([first.step, stallBody(200, OPENING + OUTPUT, EVENTS)])
    const opening = connect({ waitFor }).open(server.url)
    await first.write(OPENING)
    await first.cut()
    const { body } = await opening
    expect(server.requests).toHaveLength(2)
    let text = ''
    for await (const chunk of body) {
      text += Buffer.from(chunk)
      if (text.endsWith(OUTPUT)) break
    }
    expect(text).toBe(OPENING + OUTPUT)
  })

  test.each([
    ['passes bufferLimit', stallBody(200, OPENING.repeat(10), EVENTS)],
    ['ends', answer(200, OPENING, EVENTS)],
    ['is no event stream', stallBody(200, '{')],
  ])('a body that %s is handed over without the event that a function waits for', async (_, step) => {
    const server = await serve(step)
    const { status, body } = await connect({ waitFor, bufferLimit: 100 }).open(server.url)
    expect([status, server.requests.length]).toEqual([200, 1])
    for await (const chunk of body) return void expect(chunk.length).toBeGreaterThan(0)
    expect.unreachable()
  })

  test.each([
    ['throws', () => JSON.parse('{'), 'SyntaxError'],
    [
      'throws what looks transient',
      () => {
        throw Object.assign(new Error('mine'), { code: 'ECONNRESET' })
      },
      'mine',
    ],
    ['is async', async () => true, 'the result of waitFor: return true or false'],
  ])(
    'a waitFor that %s fails the call, and frees its connection and its slot',
    async (_, waitFor, message) => {
      const closed = vi.fn()
      const server = await serve((turn) => {
        turn.response.on('close', closed)
        return stallBody(200, OUTPUT, EVENTS)(turn)
      })
      const client = connect({ waitFor, concurrency: 1 })
      for (const count of [1, 2]) {
        expect(chainOf(await rejection(client.open(server.url))).join()).toContain(message)
        expect(server.requests).toHaveLength(count)
        await eventually(() => expect(closed).toHaveBeenCalledTimes(count))
      }
    },
  )
})

test('a body that arrives byte by byte is held and handed over unchanged', async () => {
  const bytes = Buffer.from(JSON.stringify(Array.from({ length: 1000 }, (_, index) => index)))
  const json = vi.fn()
  const send = wrapFetch(async () => new Response(ReadableStream.from(split(bytes, [1]))), {
    waitFor: 'body',
    on: { json },
  })
  expect(Buffer.from(await (await send('https://a.example/')).arrayBuffer())).toEqual(bytes)
  expect(json.mock.calls[0][0]).toHaveLength(1000)
})

forEachClient(({ connect }) => {
  test("the caller's bytes equal the server's, whatever is held", async () => {
    let answer = live()
    const server = await serve(() => answer.step)
    const options = fc.record({
      waitFor: fc.constantFrom('headers', 'body', 'first-event', 'first-event'),
      bufferLimit: fc.constantFrom(0, 1, 10, 1000),
      idleTimeout: fc.constantFrom(undefined, '1m'),
      on: fc.constantFrom(undefined, { body: 'never' }, { json: { never: true } }),
    })
    const types = fc.constantFrom<Record<string, string>>(EVENTS, EVENTS, {
      'content-type': 'application/json',
    })
    const property = fc.asyncProperty(streams, sizes, options, types, async (bytes, sizes, options, type) => {
      answer = live(200, type)
      const reading = connect(options)
        .open(server.url)
        .then(({ body }) => readAll(body))
      for (const chunk of split(bytes, sizes)) await answer.write(chunk)
      await answer.end()
      expect(await reading).toEqual(bytes)
    })
    await fc.assert(property, { seed: 15, numRuns: 40 })
  })
})
