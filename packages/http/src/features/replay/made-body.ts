import { checked, field, type Parser } from '@mulligan/core/internal'
import { type ByteSource, isOneShot, isUsed, sourceOf } from '../../message/byte-source.ts'
import type { UploadProgress } from '../../message/exchange.ts'
import { closerOf } from '../../message/legacy-stream.ts'
import { FOR_BROWSER } from '../../message/platform.ts'
import { streamLike, toIterable, toWebStream } from '../../message/streams.ts'

const sent = new WeakSet<object>()

/** axios and undici would send a used stream as an empty body, in silence. */
const fresh: Parser<unknown> = (body, at) => {
  if (body == null) return at.refuse(body, 'return the request body')
  if (!isOneShot(body) && !field(body, 'pipe')) return body
  const used = sent.has(body as object) || isUsed(body as object)
  sent.add(body as object)
  return used ? at.refuse(body, 'make a new stream on every call; this one has been used') : body
}

/** What the `body` option gave for one attempt. */
export class MadeBody {
  /** For the client. A stream is wrapped, since its own failure can look just like the request's. */
  readonly body: unknown
  failed = false
  private source: Pick<ByteSource, 'cancel'> | undefined

  constructor(given: unknown, progress?: UploadProgress) {
    this.body = checked(fresh, given, 'the result of mulligan.body')
    if (!isOneShot(given)) {
      if (!FOR_BROWSER && field(given, 'pipe')) this.source = { cancel: closerOf(given as object) }
      return
    }
    const source = sourceOf(given)
    const noteFailure = (): void => {
      this.failed = this.source !== undefined
    }
    source.broke?.then(noteFailure)
    const watched: ByteSource = {
      broke: source.broke,
      read: (asGiven) =>
        source.read(asGiven).catch((error) => {
          noteFailure()
          throw error
        }),
      cancel: (reason) => this.close(reason),
    }
    this.source = source
    this.body = streamLike(
      given,
      progress?.track(watched) ?? watched,
      'getReader' in given ? toWebStream : toIterable,
    )
  }

  /** Not every client closes a stream that it could not send. */
  close(reason?: unknown): void {
    const { source } = this
    this.source = undefined
    source?.cancel(reason)
  }
}
