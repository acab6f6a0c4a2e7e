import type { Readable, ReadableOptions } from 'node:stream'
import { ignore } from '@mulligan/core/internal'
import type { ByteSource } from './byte-source.ts'
import { nodeBuiltin } from './node-builtin.ts'
import { FOR_BROWSER } from './platform.ts'

type Stream = ReadableStream<Uint8Array> | AsyncIterable<Uint8Array>

/** The source as an async iterable. Leaving it early cancels the source, even during a read. */
export function toIterable(source: ByteSource): AsyncIterableIterator<Uint8Array> {
  const iterator: AsyncIterableIterator<Uint8Array> = {
    [Symbol.asyncIterator]: () => iterator,
    async next() {
      const value = await source.read(true)
      return value ? { done: false, value } : { done: true, value }
    },
    async return() {
      source.cancel()
      return { done: true, value: undefined }
    },
  }
  return iterator
}

/** The source as a web stream that reads no further ahead than its consumer. */
export function toWebStream(source: ByteSource): ReadableStream<Uint8Array> {
  return new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        const chunk = await source.read(true)
        if (chunk) controller.enqueue(chunk)
        else controller.close()
      },
      cancel: (reason) => source.cancel(reason),
    },
    { highWaterMark: 0 },
  )
}

/** The source as a response's stream, which takes a BYOB reader where the runtime has byte streams. */
export function toResponseStream(source: ByteSource): ReadableStream<Uint8Array> {
  if (typeof ReadableByteStreamController === 'undefined') return toWebStream(source)
  return new ReadableStream({
    type: 'bytes',
    async pull(controller) {
      let chunk = await source.read()
      while (chunk?.length === 0) chunk = await source.read()
      // A copy, since a byte stream takes over the whole buffer behind a chunk.
      if (chunk) return controller.enqueue(new Uint8Array(chunk))
      controller.close()
      controller.byobRequest?.respond(0)
    },
    cancel: (reason) => source.cancel(reason),
  })
}

/**
 * The source as a Node stream, where Node's module is there. It fails or closes as soon as the source does, and
 * whoever destroys it cancels the source with the same error.
 */
export function toNodeStream(source: ByteSource, options?: ReadableOptions): Readable {
  const { Readable } = nodeBuiltin('stream') as typeof import('node:stream')
  let { broke } = source
  let sourceFailed = false
  const fail = (error: unknown): void => {
    sourceFailed = true
    stream.destroy(error as Error)
  }
  const pull = async (): Promise<void> => {
    let chunk = await source.read(stream.readableObjectMode)
    // Pushing an empty chunk would not be followed by another `read`.
    while (!stream.readableObjectMode && chunk?.length === 0) chunk = await source.read()
    stream.push(chunk ?? null)
  }
  const stream: Readable = new Readable({
    ...options,
    read() {
      // Not before the first read, when a client may not be listening yet.
      broke?.then((error) => {
        stream.on('error', ignore)
        fail(error)
      })
      broke = undefined
      pull().catch(fail)
    },
    destroy(error, done) {
      if (!this.readableEnded && !sourceFailed) source.cancel(error ?? undefined)
      done(error)
    },
  })
  return stream
}

/**
 * A Node stream if `model` is one, or else what `otherwise` makes. node-fetch and axios's http adapter know no
 * other kind of stream.
 */
export function streamLike(
  model: unknown,
  source: ByteSource,
  otherwise: (source: ByteSource) => Stream = toWebStream,
): Stream {
  if (FOR_BROWSER || !('pipe' in Object(model) && nodeBuiltin('stream'))) return otherwise(source)
  return toNodeStream(source, { objectMode: (model as Readable).readableObjectMode, highWaterMark: 0 })
}
