import type { Readable } from 'node:stream'
import { setImmediate } from 'node:timers'
import { ignore } from '@mulligan/core/internal'
import {
  type ByteSource,
  isOneShot,
  sourceOf,
  sourceOfPipe,
  toIterable,
  toNodeStream,
} from '@mulligan/http/internal'
import type { Options } from './dispatch.ts'
import { mayBeFetch } from './redirect-trail.ts'

function isStream(body: object): body is Readable {
  const { pipe, on } = body as Partial<Readable>
  return typeof pipe === 'function' && typeof on === 'function'
}

/** Beyond what other clients take, undici sends sync iterables and streams of the oldest kind. */
function isSpentBySending(body: unknown): body is object {
  if (typeof body !== 'object' || body === null || ArrayBuffer.isView(body) || Array.isArray(body))
    return false
  if (isOneShot(body) || isStream(body)) return true
  return Symbol.iterator in body && (body as Record<symbol, unknown>)[Symbol.toStringTag] !== 'FormData'
}

/** The body of this request, if sending uses it up. */
export function oneShotBody(options: Options): object | undefined {
  if (options.body == null) return undefined
  if (isSpentBySending(options.body)) return options.body
  const passedOn = options.__mockAgentBodyForDispatch
  return isOneShot(passedOn) ? passedOn : undefined
}

/** fetch hides the caller's stream behind a generator. One with a `data` listener flows away until that is read. */
function begun(source: ByteSource): ByteSource {
  let first: ReturnType<ByteSource['read']> | undefined = source.read(true)
  first.catch(ignore)
  return {
    read() {
      const next = first ?? source.read(true)
      first = undefined
      return next
    },
    cancel: (reason) => source.cancel(reason),
  }
}

/** Listening to a stream makes it read ahead, and so changes whether it has ended when undici looks. */
function openedOnNeed(body: Readable): ByteSource {
  if (body.readableFlowing !== null) return sourceOf(body)
  let source: ByteSource | undefined
  let onBreak: (broke: unknown) => void = ignore
  const open = (): ByteSource => {
    if (source) return source
    body.off('newListener', onListener)
    source = sourceOf(body)
    source.broke?.then(onBreak)
    return source
  }
  // Another reader would make it flow away.
  const onListener = (event: string): unknown => event === 'data' && open()
  body.on('error', ignore).on('newListener', onListener)
  return {
    broke: new Promise((resolve) => {
      onBreak = resolve
    }),
    read: (asGiven) => open().read(asGiven),
    cancel: (reason) => open().cancel(reason),
    release: () => open().release?.(),
  }
}

async function drain(source: ByteSource): Promise<void> {
  while (await source.read(true));
}

/** A body that sending uses up, and the stand-ins that its attempts send. */
export class Upload {
  readonly #body: object
  #isRead = false
  /** The chunks of a Node stream that had ended before anything was read from it. */
  #whole: unknown[] | undefined

  /** `body` is what `oneShotBody` found. */
  constructor(body: object) {
    this.#body = body
  }

  /** The source for the recording. */
  open(): ByteSource {
    const body = this.#body
    if (!isStream(body)) return begun(sourceOf(body as Iterable<unknown>))
    const source = isOneShot(body) ? openedOnNeed(body) : sourceOfPipe(body)
    return {
      ...source,
      read: (asGiven) => {
        this.#lookAhead()
        return source.read(asGiven)
      },
      // The handler of request() destroys the stream with the call's error, and must come first.
      cancel: (reason) => (reason ? source.cancel(reason) : void setImmediate(() => source.cancel())),
    }
  }

  /**
   * A recorded body for one attempt. The redirect interceptor of undici 6 and 7 can tell only of a Node stream
   * that it is used up, and would follow a 307 with an empty body. fetch turns that interceptor off.
   */
  replay(recorded: ByteSource, options: Options): AsyncIterable<Uint8Array> {
    if (mayBeFetch(options)) return toIterable(recorded)
    const objectMode = (this.#body as Partial<Readable>).readableObjectMode !== false
    // undici reports the stream's error as the attempt's, but listens only while the request runs.
    const stream = toNodeStream(recorded, { objectMode, highWaterMark: 0 }).on('error', ignore)
    const { _read: read } = stream
    // As it writes the headers, undici calls `read(0)`, and sends a Content-Length if the stream has then ended.
    stream._read = (size) => {
      stream._read = read
      this.#lookAhead()
      if (!this.#whole) return read.call(stream, size)
      for (const chunk of this.#whole) stream.push(chunk)
      stream.push(null)
      drain(recorded).catch(ignore)
    }
    return stream
  }

  #lookAhead(): void {
    if (this.#isRead) return
    this.#isRead = true
    const body = this.#body as Readable & {
      _readableState?: { ended: boolean }
      readableBuffer?: Iterable<unknown>
    }
    if (body.readableObjectMode !== false || body.destroyed || !body.readableBuffer) return
    body.read(0)
    // From Node 21, the buffer keeps an empty place for each chunk that was read.
    if (body._readableState?.ended) this.#whole = [...body.readableBuffer].filter(Boolean)
  }
}
