import { ignore, startTimer } from '@mulligan/core/internal'
import { type ByteSource, isOneShot, isUsed, sourceOf, streamLike, toIterable } from '@mulligan/http/internal'

/** How far a body of unknown kind is read to see whether it ends at once. */
const READ_AHEAD = 1024 * 1024

/** A used stream goes on as it is, for fetch to refuse. */
export function openUpload(stream: unknown, signal: AbortSignal | undefined): ByteSource | undefined {
  if (!isOneShot(stream) || isUsed(stream)) return undefined
  const source = sourceOf(stream)
  // fetch cancels a web stream with the reason for an abort.
  return 'getReader' in stream
    ? { ...source, cancel: (reason) => source.cancel(reason ?? signal?.reason) }
    : source
}

/** A replay of the same kind as the caller's stream, since fetch has other rules for each kind. */
export const uploadLike = (stream: object, source: ByteSource): unknown =>
  streamLike(stream, source, 'getReader' in stream ? undefined : toIterable)

/** Not by way of a `Blob`: the global one may be a DOM imitation's. */
function joined(chunks: Uint8Array[], size: number): Uint8Array {
  const bytes = new Uint8Array(size)
  let at = 0
  for (const chunk of chunks) {
    bytes.set(chunk, at)
    at += chunk.length
  }
  return bytes
}

/** All the bytes, if the source ends within one turn of the event loop. Otherwise the source, still whole. */
export async function bytesIfAtHand(source: ByteSource): Promise<Uint8Array | ByteSource> {
  const chunks: Uint8Array[] = []
  let stop = ignore
  const late = new Promise<'late'>((resolve) => {
    stop = startTimer(0, () => resolve('late'))
  })
  let pending: ReturnType<ByteSource['read']> | undefined
  try {
    for (let size = 0; ; ) {
      pending = source.read()
      const chunk = await Promise.race([pending, late])
      if (!chunk) return joined(chunks, size)
      if (chunk === 'late' || size > READ_AHEAD) break
      // A copy, since the producer may reuse its buffer for the next chunk.
      chunks.push(new Uint8Array(chunk))
      size += chunk.length
    }
  } catch {
    // The client meets the same error when it gets to `pending`, and reports it in its own way.
  } finally {
    stop()
  }
  return {
    broke: source.broke,
    async read(asGiven) {
      if (chunks.length) return chunks.shift()
      const next = pending ?? source.read(asGiven)
      pending = undefined
      return next
    },
    cancel: (reason) => source.cancel(reason),
  }
}
