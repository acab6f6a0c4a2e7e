import { setImmediate } from 'node:timers'
import type { ByteSource } from '@mulligan/http/internal'
import type { Flow } from './handler.ts'

/** As much as `request()` buffers. A small body thus frees its socket without being read. */
const HIGH_WATER_MARK = 64 * 1024

export type Ending = { error: unknown } | 'complete'

/** A response body that undici pushes and Mulligan pulls. It pauses the connection when it is full. */
export class PushedBody implements ByteSource {
  /** Set once nothing more will be pushed. */
  ending: Ending | undefined = undefined
  /** Told of each chunk, and of the ending. */
  reader: { wake(): void } | undefined = undefined
  readonly #flow: Flow
  #chunks: Uint8Array[] = []
  #size = 0

  constructor(flow: Flow) {
    this.#flow = flow
  }

  push(chunk: Uint8Array): void {
    if (this.ending || chunk.byteLength === 0) return
    this.#chunks.push(chunk)
    this.#size += chunk.byteLength
    this.reader?.wake()
    if (this.#size >= HIGH_WATER_MARK) this.pause()
  }

  /** What has come so far is still read first. */
  close(ending: Ending): void {
    this.ending ??= ending
    this.reader?.wake()
  }

  /** After the ending, the connection may be serving another request, and is left alone. */
  pause(): void {
    if (!this.ending) this.#flow.pause()
  }

  resume(): void {
    if (!this.ending) this.#flow.resume()
  }

  /** The next chunk, if it is here already. */
  take(): Uint8Array | undefined {
    // Mostly there is one, and `shift` is slow.
    const chunk = this.#chunks.length > 1 ? this.#chunks.shift() : this.#chunks.pop()
    if (chunk) this.#size -= chunk.byteLength
    return chunk
  }

  async read(): Promise<Uint8Array | undefined> {
    while (this.#chunks.length === 0 && !this.ending) {
      await new Promise<void>((wake) => {
        this.reader = { wake }
        this.resume()
      })
    }
    const chunk = this.take()
    if (!chunk && typeof this.ending === 'object') throw this.ending.error
    return chunk
  }

  cancel(reason: unknown = new Error('The response was discarded')): void {
    const live = !this.ending
    this.#chunks = []
    this.#size = 0
    this.ending = { error: reason }
    if (live) this.#flow.abort(reason)
    this.reader?.wake()
  }
}

/** Pushes what `source` gives. A `whole` one, which has arrived in full, is read to its end before this resolves. */
export async function pushedFrom(source: ByteSource, whole: boolean): Promise<PushedBody> {
  let paused = false
  let wake: (() => void) | undefined
  const resume = (): void => {
    paused = false
    wake?.()
  }
  const body = new PushedBody({
    pause() {
      paused = !whole
    },
    resume,
    abort(reason) {
      source.cancel(reason)
      resume()
    },
  })
  const pump = async (): Promise<void> => {
    try {
      for (let chunk = await source.read(); chunk && !body.ending; chunk = await source.read()) {
        body.push(chunk)
        while (paused) {
          await new Promise<void>((resolve) => {
            wake = resolve
          })
        }
      }
      body.close('complete')
    } catch (error) {
      source.cancel(error)
      // fetch misses an error that comes before it has made its Response, a few ticks after the headers.
      setImmediate(() => body.close({ error }))
    }
  }
  const pumped = pump()
  if (whole) await pumped
  return body
}
