import { startTimer } from '@mulligan/core/internal'
import type { ByteSource } from './byte-source.ts'
import { FOR_BROWSER } from './platform.ts'

/** A chunk costs far more than one byte of memory, so a run of this many is joined if they are small. */
const RUN = 512
const SMALL = 1024

function join(chunks: readonly Uint8Array[], size: number): Uint8Array {
  // undici's handlers count on a Buffer.
  const scope = globalThis as { Buffer?: { alloc(size: number): Uint8Array } }
  const joined = (!FOR_BROWSER && scope.Buffer?.alloc(size)) || new Uint8Array(size)
  let offset = 0
  for (const chunk of chunks) {
    if (offset < size) joined.set(chunk.subarray(0, size - offset), offset)
    offset += chunk.length
  }
  return joined
}

/** A response body that can be read ahead, and still be handed over whole. */
export class HeldBody implements ByteSource {
  /** The source has nothing more to give, so its connection is free. */
  ended = false
  /** Why it ended, if it broke off. */
  failure: { error: unknown } | undefined
  size = 0
  readonly #source: ByteSource
  readonly #chunks: Uint8Array[] = []
  #sizeBeforeRun = 0
  #pulling: Promise<Uint8Array | undefined> | undefined
  #stopWaiting: (() => void) | undefined
  /** How far to read ahead. It falls to 0 once someone reads or cancels. */
  #wanted = 0
  #run = 0

  constructor(source: ByteSource) {
    this.#source = source
  }

  #keep(chunk: Uint8Array): void {
    const chunks = this.#chunks
    chunks.push(chunk)
    this.size += chunk.length
    if (++this.#run < RUN) return
    const size = this.size - this.#sizeBeforeRun
    if (this.#wanted && size < RUN * SMALL) chunks.push(join(chunks.splice(-RUN), size))
    this.#run = 0
    this.#sizeBeforeRun = this.size
  }

  #pull(): Promise<Uint8Array | undefined> {
    this.#pulling ??= this.#source.read().then(
      (chunk) => {
        this.#pulling = undefined
        this.ended = !chunk
        if (chunk?.length) this.#keep(chunk)
        return chunk
      },
      (error) => {
        this.ended = true
        this.failure ??= { error }
        return undefined
      },
    )
    return this.#pulling
  }

  /** Reads ahead until `limit` bytes are held, the body ends, or a new chunk is `enough`. Only `enough` can make it reject. */
  async fill(limit: number, enough?: (chunk: Uint8Array) => boolean): Promise<void> {
    this.#wanted = limit
    while (!this.ended && this.size < this.#wanted) {
      const chunk = await this.#pull()
      if (chunk && enough?.(chunk)) return
    }
  }

  /** As `fill`, but for no longer than `patience` milliseconds. */
  async fillWithin(limit: number, patience: number): Promise<void> {
    await new Promise<void>((resolve) => {
      const stop = startTimer(patience, resolve)
      this.#stopWaiting = () => {
        stop()
        resolve()
      }
      this.fill(limit).then(this.#stopWaiting)
    })
    this.#wanted = 0
  }

  /** Up to `limit` bytes from the start of what is held. */
  start(limit: number): Uint8Array {
    return join(this.#chunks, Math.min(this.size, limit))
  }

  /** What is held and what follows, until `limit` bytes are held. It takes nothing from the reader. */
  async *ahead(limit: number): AsyncGenerator<Uint8Array> {
    this.#wanted = limit
    yield* [...this.#chunks]
    while (!this.ended && this.size < this.#wanted) {
      const chunk = await this.#pull()
      if (chunk) yield chunk
    }
  }

  async read(): Promise<Uint8Array | undefined> {
    this.#wanted = 0
    while (!this.#chunks.length && !this.ended) await this.#pull()
    if (!this.#chunks.length && this.failure) throw this.failure.error
    return this.#chunks.shift()
  }

  cancel(reason?: unknown): void {
    this.#wanted = 0
    this.#chunks.length = 0
    this.#stopWaiting?.()
    if (!this.ended) this.#source.cancel(reason)
  }
}
