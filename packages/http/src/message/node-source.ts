import type { Readable } from 'node:stream'
import { ignore } from '@mulligan/core/internal'

/** A `ByteSource`, but for `next` in place of `read`. */
interface Chunks {
  next(): Promise<IteratorResult<unknown>>
  cancel(reason?: unknown): void
  release(): void
  readonly broke: Promise<unknown>
}

/** What Node's own iterator throws for a stream that closes before its end. */
const prematureClose = (): Error =>
  Object.assign(new Error('Premature close'), { code: 'ERR_STREAM_PREMATURE_CLOSE' })

/** The chunks of a Node stream, as they are. Gives nothing for any other kind of body. */
export function nodeChunks(body: object): Chunks | undefined {
  if (!('readableFlowing' in body && 'readableEnded' in body)) return undefined
  const stream = body as Readable
  const chunks: unknown[] = []
  let end: { error?: unknown } | undefined = stream.readableEnded ? {} : undefined
  let wake: () => void = ignore
  // While this listens, a `data` listener of the caller's cannot make the stream flow away.
  const onReadable = (): void => wake()
  // Chunks are taken from this event, as a pipe takes them, so that two readers of one stream each get them all.
  const onData = (chunk: unknown): void => {
    chunks.push(chunk)
    wake()
  }
  const release = (): void => void stream.off('data', onData).off('readable', onReadable)
  stream.on('readable', onReadable).on('data', onData)
  stream.on('end', () => {
    end ??= {}
    wake()
  })

  return {
    broke: new Promise((resolve) => {
      const breakOff = (error?: unknown): void => {
        if (end) return
        end = { error: error ?? prematureClose() }
        resolve(error)
        wake()
      }
      stream.on('error', breakOff).on('close', () => breakOff())
      if (stream.destroyed) breakOff(stream.errored ?? undefined)
    }),
    async next() {
      for (;;) {
        if (end?.error) throw end.error
        if (!chunks.length && !stream.destroyed) stream.read()
        if (chunks.length) return { value: chunks.shift() }
        if (end) return { done: true, value: undefined }
        await new Promise<void>((resolve) => {
          wake = resolve
        })
      }
    },
    release,
    cancel(reason) {
      // An answer to this process's own request has a `method` of `null`.
      const isServerRequest = 'httpVersion' in body && typeof Reflect.get(body, 'method') === 'string'
      if (!isServerRequest) return void stream.destroy(reason instanceof Error ? reason : undefined)
      // Destroying it would close the socket on which its answer has yet to go.
      end = { error: new Error('The rest of the body was discarded') }
      wake()
      release()
      stream.resume()
    },
  }
}
