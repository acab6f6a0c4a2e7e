import { type ByteSource, isBytes, toBytes } from '../../message/byte-source.ts'
import type { Progress, ProgressOptions, UploadProgress } from '../../message/exchange.ts'
import { FOR_BROWSER } from '../../message/platform.ts'
import { SocketWrites } from './socket-writes.ts'

/** A longer chunk is handed over in parts, or a slow upload of it would look stalled. */
const PART = 64 * 1024

/** How far the request body of one attempt has got, by every sign that its client gives. */
export class UploadPosition implements UploadProgress {
  readonly #sockets: SocketWrites | undefined
  #moves = 0
  #hasMore = false

  constructor(method: string) {
    this.#sockets = FOR_BROWSER ? undefined : new SocketWrites(method)
  }

  /** Changes whenever the upload moves. It is empty while the client has nothing to send. */
  position(): string {
    const queued = this.#sockets?.position() ?? ''
    return queued || this.#hasMore ? `${this.#moves} ${queued}` : ''
  }

  /** Watches the sockets that `send` writes to. */
  during<T>(send: () => T): T {
    return this.#sockets ? this.#sockets.during(send) : send()
  }

  writing(): void {
    this.#sockets?.claimNext()
  }

  listenTo<Event extends Progress>(options: ProgressOptions<Event>): void {
    const { data, onUploadProgress } = options
    // A listener for the upload makes a browser send a CORS preflight.
    if (!data) return
    options.onUploadProgress = (event) => {
      this.#moved(event.loaded < (event.total ?? 0))
      onUploadProgress?.(event)
    }
  }

  #moved(hasMore: boolean): void {
    this.#moves++
    this.#hasMore = hasMore
  }

  /** A client asks for the next chunk when it has room for it. */
  track(source: ByteSource): ByteSource {
    let rest: Uint8Array | undefined
    let isCancelled = false
    return {
      broke: source.broke,
      read: async (asGiven) => {
        this.#moved(false)
        const chunk = rest ?? (await source.read(asGiven))
        this.#moved(!isCancelled && chunk !== undefined)
        rest = undefined
        if (!(isBytes(chunk) || typeof chunk === 'string') || chunk.length <= PART) return chunk
        const bytes = toBytes(chunk)
        rest = bytes.subarray(PART)
        // A copy, since some runtimes take over the buffer of a chunk that they send.
        return new Uint8Array(bytes.subarray(0, PART))
      },
      cancel: (reason) => {
        isCancelled = true
        this.#moved(false)
        source.cancel(reason)
      },
    }
  }
}
