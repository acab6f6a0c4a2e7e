import { ignore } from '@mulligan/core/internal'
import { nodeBuiltin } from './node-builtin.ts'
import { nodeChunks } from './node-source.ts'
import { FOR_BROWSER } from './platform.ts'

/** A body that is read by pulling, so that backpressure reaches whatever produces it. */
export interface ByteSource {
  /**
   * The next chunk, or `undefined` at the end. Rejects if the body broke off. One read at a time. With `asGiven`,
   * the chunk may be whatever the producer gave, for a client to take or refuse by its own rules.
   */
  read(asGiven?: boolean): Promise<Uint8Array | undefined>
  /** Closes the producer, even during a read. Never throws, and may be called twice. */
  cancel(reason?: unknown): void
  /** Stops listening to a Node stream, and leaves it open. */
  release?: (() => void) | undefined
  /** Resolves as soon as a Node stream breaks off, read or not: with its error, or with nothing if it only closed. */
  readonly broke?: Promise<unknown> | undefined
}

/** Whether sending this body uses it up: a web stream, a Node stream or an async iterable. */
export function isOneShot(body: unknown): body is ReadableStream | AsyncIterable<unknown> {
  return typeof body === 'object' && body !== null && (Symbol.asyncIterator in body || 'getReader' in body)
}

/** Whether someone has read from a stream or locked it, so that fetch refuses it as a body. */
export function isUsed(body: object): boolean {
  if ((body as Partial<ReadableStream>).locked) return true
  const node = FOR_BROWSER ? undefined : nodeBuiltin<{ isDisturbed?(body: object): boolean }>('stream')
  if (node?.isDisturbed) return node.isDisturbed(body)
  // The standard has no property for it, only this refusal.
  try {
    if ('getReader' in body) new Response(body as ReadableStream)
    return false
  } catch {
    return true
  }
}

/** Test runners replace the global classes, so that `instanceof` misses the runtime's own. */
export const isBytes = (chunk: unknown): chunk is Uint8Array =>
  (chunk as Uint8Array | undefined)?.[Symbol.toStringTag] === 'Uint8Array'

export function toBytes(chunk: unknown): Uint8Array {
  if (isBytes(chunk)) return chunk
  if (typeof chunk === 'string') return new TextEncoder().encode(chunk)
  if (ArrayBuffer.isView(chunk)) return new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength)
  if (chunk instanceof ArrayBuffer) return new Uint8Array(chunk)
  throw new TypeError(`A body stream must give bytes or strings, but gave a chunk of type ${typeof chunk}`)
}

/** An empty value cannot be given as it is, since it would read as the end. */
function chunkOf(
  { done, value }: { done?: boolean; value?: unknown },
  asGiven?: boolean,
): Uint8Array | undefined {
  return done ? undefined : asGiven && value ? (value as Uint8Array) : toBytes(value)
}

/** Reads any stream or iterable. A web stream is locked at once: Node cancels a free one whose Response is collected. */
export function sourceOf(body: ReadableStream | AsyncIterable<unknown> | Iterable<unknown>): ByteSource {
  if ('getReader' in body) return webSource(body)
  const node = FOR_BROWSER ? undefined : nodeChunks(body)
  return node
    ? { ...node, read: async (asGiven) => chunkOf(await node.next(), asGiven) }
    : iterableSource(body)
}

function webSource(body: ReadableStream): ByteSource {
  // If someone else holds the lock, the first read reports that.
  const own = body.locked ? undefined : body.getReader()
  return {
    read: async (asGiven) => chunkOf(await (own ?? body.getReader()).read(), asGiven),
    cancel: (reason) => void own?.cancel(reason).catch(ignore),
  }
}

function iterableSource(body: AsyncIterable<unknown> | Iterable<unknown>): ByteSource {
  // It may be a stream of another library, which would crash the process if it failed before the first read.
  const stream = body as { destroy?(): void; on?(event: string, listener: () => void): void }
  if (!FOR_BROWSER) for (const event of ['error', 'readable']) stream.on?.(event, ignore)
  let iterator: AsyncIterator<unknown> | Iterator<unknown> | undefined
  const iterate = (): AsyncIterator<unknown> | Iterator<unknown> => {
    iterator ??= Symbol.asyncIterator in body ? body[Symbol.asyncIterator]() : body[Symbol.iterator]()
    return iterator
  }
  // A stream's iterator is closed only after its pending read, which may never end.
  const close = async (): Promise<unknown> =>
    !FOR_BROWSER && stream.destroy ? stream.destroy() : iterate().return?.()
  return {
    async read(asGiven) {
      const chunk = chunkOf(await iterate().next(), asGiven)
      // A generator may refill its buffer for the next chunk, and the client's stream reads ahead.
      return isBytes(chunk) ? new Uint8Array(chunk) : chunk
    },
    cancel: () => void close().catch(ignore),
  }
}
