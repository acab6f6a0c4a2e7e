import { PassThrough, Readable } from 'node:stream'
import { text } from 'node:stream/consumers'
import { expect, it, vi } from 'vitest'
import { isOneShot, sourceOf } from './byte-source.ts'
import { toIterable, toNodeStream, toWebStream } from './streams.ts'

const parts = () => [
  'é',
  Buffer.from('b'),
  new DataView(Uint8Array.of(0, 99, 0).buffer, 1, 1),
  Uint8Array.of(100).buffer,
]
async function* generate() {
  yield* parts()
}

it('knows which bodies sending uses up', () => {
  expect([new ReadableStream(), new PassThrough(), generate()].every(isOneShot)).toBe(true)
  const reusable = [
    undefined,
    null,
    'a',
    Buffer.of(1),
    new Blob([]),
    new FormData(),
    new URLSearchParams(),
    {},
  ]
  expect(reusable.filter(isOneShot)).toEqual([])
})

it.each([
  ['a list', parts],
  ['an async generator', generate],
  ['a Node stream', () => Readable.from(parts())],
  ['a web stream', () => Readable.toWeb(Readable.from(parts())) as ReadableStream],
])('reads strings and every view of bytes from %s, as bytes or as given', async (_, make) => {
  expect(await text(toNodeStream(sourceOf(make())))).toBe('ébcd')
  expect(await Readable.from(toIterable(sourceOf(make()))).toArray()).toMatchObject(
    parts().with(1, { 0: 98 }),
  )
})

it('locks a web stream before the first read, so that Node does not cancel it with its Response', () => {
  const stream = new ReadableStream()
  sourceOf(stream)
  expect(stream.locked).toBe(true)
})

it('names a chunk that is not bytes', async () => {
  await expect(sourceOf([{}]).read()).rejects.toThrow('gave a chunk of type object')
})

it('reports the failure of a Node stream that came before the first read', async () => {
  const stream = new PassThrough()
  const source = sourceOf(stream)
  await new Promise((closed) => stream.destroy(new Error('gone')).on('close', closed))
  await expect(source.read()).rejects.toThrow('gone')
})

it('closes a stream during a read that would never end, and may be asked twice', async () => {
  const cancel = vi.fn()
  const node = new PassThrough()
  const sources = [sourceOf(new ReadableStream({ cancel })), sourceOf(node)]
  const reads = sources.map((source) => source.read())
  for (const source of [...sources, ...sources]) source.cancel('why')
  await Promise.allSettled(reads)
  expect([cancel.mock.calls, node.destroyed]).toEqual([[['why']], true])
})

it('reads no further than the consumer, and passes its leaving on', async () => {
  const source = { read: vi.fn(async () => Uint8Array.of(1)), cancel: vi.fn() }
  const reader = toWebStream(source).getReader()
  await reader.read()
  await new Promise(setImmediate)
  await reader.cancel('why')
  for await (const _ of toIterable(source)) break
  expect([source.read.mock.calls.length, source.cancel.mock.calls]).toEqual([2, [['why'], []]])
})
