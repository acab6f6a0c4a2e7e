import { type ByteSource, isBytes, toBytes } from '../../message/byte-source.ts'
import type { RequestBody } from '../../pipeline/http-call.ts'

/** Bytes are copied into blocks: a producer may reuse its buffer, and tiny chunks cost more than they hold. */
const BLOCK = 32 * 1024

/** A one-shot request body, recorded as the client pulls it, so that each attempt can start from byte 0. */
export class Recording implements RequestBody {
  readonly isOneShot = true
  /** Bytes have gone out that were not kept. */
  isSpent = false
  /** The source itself failed. */
  broken: { error: unknown } | undefined
  private readonly source: ByteSource
  private limit: number
  private blocks: Uint8Array[] = []
  private size = 0
  /** Pulled from the source, and not yet taken by an attempt. */
  private next: Uint8Array | undefined
  private pulling: Promise<void> | undefined
  private ended = false
  /** The source has broken off, though no read may have met that yet. */
  private closed = false
  /** Only the latest attempt reads. */
  private active: ByteSource | undefined
  private paused: Promise<void> | undefined
  private unpause: (() => void) | undefined
  private last = false
  /** Why the client cancelled the latest attempt's body. */
  private reason: unknown
  /** The latest attempt's, which a time limit fires too. */
  private signal: AbortSignal | undefined

  constructor(source: ByteSource, limit: number) {
    this.source = source
    this.limit = limit
    source.broke?.then(() => {
      this.closed = true
    })
  }

  get failed(): boolean {
    return this.closed || this.broken !== undefined
  }

  /** The body for a new attempt. An earlier one now fails to read, and so never ends as if it were whole. */
  replay(signal?: AbortSignal): ByteSource {
    this.signal = signal
    let offset = 0
    const reader: ByteSource = {
      broke: this.source.broke,
      read: async (asGiven) => {
        for (;;) {
          if (this.paused) await this.paused
          if (this.active !== reader) throw new Error('This attempt was abandoned')
          if (offset < this.size) {
            const stored = this.stored(offset)
            offset += stored.length
            return stored
          }
          const chunk = this.take()
          offset = this.size
          if (chunk) return asGiven ? chunk : toBytes(chunk)
          if (this.broken) throw this.broken.error
          if (this.ended) return undefined
          await this.pull()
        }
      },
      cancel: (reason) => {
        if (this.active !== reader) return
        this.active = undefined
        this.reason = reason
        if (this.last) this.close()
      },
    }
    this.active = reader
    this.reason = undefined
    this.resume()
    return reader
  }

  /** Stops a failed attempt from reading on, which could use the body up while the call waits. */
  pause(): void {
    this.paused ??= new Promise((resume) => {
      this.unpause = resume
    })
  }

  resume(): void {
    this.unpause?.()
    this.paused = undefined
  }

  /** No attempt follows. The latest may read to the end, as a server can answer before it has read it all. */
  finish(): void {
    this.last = true
    this.limit = 0
    if (this.active) this.resume()
    else this.close()
  }

  /** The call has ended with an error. Unless its attempt was aborted, the source is left as the client leaves it. */
  abandon(): void {
    if (this.signal?.aborted) this.close()
    this.finish()
    this.source.release?.()
  }

  close(reason: unknown = this.reason): void {
    this.active = undefined
    this.blocks = []
    this.resume()
    if (!this.ended) this.source.cancel(reason)
  }

  private pull(): Promise<void> {
    this.pulling ??= this.source.read(true).then(
      (chunk) => {
        this.pulling = undefined
        this.next = chunk
        this.ended = !chunk
      },
      (error) => {
        this.broken = { error }
      },
    )
    return this.pulling
  }

  private stored(offset: number): Uint8Array {
    const start = offset % BLOCK
    // A copy, since some runtimes take over the buffer of a chunk that they send.
    return (this.blocks[(offset - start) / BLOCK] as Uint8Array).slice(start, start + this.size - offset)
  }

  private take(): Uint8Array | undefined {
    const given = this.next
    if (!given) return undefined
    this.next = undefined
    // What bytes any other chunk stands for, if any, depends on the client.
    const isKnown = isBytes(given) || typeof given === 'string' || (given as object) instanceof ArrayBuffer
    const chunk = toBytes(isKnown ? given : '')
    if (!isKnown || this.size + chunk.length > this.limit) {
      this.isSpent = true
      this.blocks = []
    }
    for (let done = 0; !this.isSpent && done < chunk.length; ) {
      const start = (this.size + done) % BLOCK
      if (!start) this.blocks.push(new Uint8Array(BLOCK))
      const part = chunk.subarray(done, done + BLOCK - start)
      this.blocks.at(-1)?.set(part, start)
      done += part.length
    }
    this.size += chunk.length
    return given
  }
}
