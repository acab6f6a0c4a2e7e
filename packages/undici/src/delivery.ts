import { setImmediate } from 'node:timers'
import type { Caller } from './caller.ts'
import type { Flow } from './handler.ts'
import type { HeldAttempt, HeldResponse } from './held-attempt.ts'
import type { PushedBody } from './pushed-body.ts'

/**
 * Gives the final response to the caller. What has arrived goes out in one tick, as it does from a socket, and the
 * rest as it comes. Otherwise the fetch of Node 20 hangs on a body that fails to decompress.
 */
export class Delivery implements Flow {
  readonly #caller: Caller
  readonly #attempt: HeldAttempt
  readonly #body: PushedBody
  /** The handler is being called, or is about to be told of an error. */
  #busy = true

  constructor(caller: Caller, attempt: HeldAttempt, body: PushedBody) {
    this.#caller = caller
    this.#attempt = attempt
    this.#body = body
  }

  begin({ status, rawFields, statusText, rawHeaders }: HeldResponse): void {
    const caller = this.#caller
    const body = this.#body
    const { ending } = body
    if (caller.aborted) {
      this.abort(caller.reason)
      return
    }
    caller.flow = this
    body.reader = this
    caller.head(status, rawFields, statusText, rawHeaders)
    if (typeof ending === 'object') {
      this.#flush()
      // A body that broke while it was held fails only once fetch has made its Response, a few ticks on.
      setImmediate(() => caller.fail(ending.error))
    } else {
      this.#busy = false
      this.wake()
    }
  }

  abort(reason: unknown): void {
    this.#body.cancel(reason)
    this.#caller.fail(reason)
  }

  pause(): void {
    this.#body.pause()
  }

  resume(): void {
    this.wake()
  }

  wake(): void {
    if (this.#busy) return
    this.#busy = true
    this.#flush()
    this.#busy = false
    const caller = this.#caller
    const { ending } = this.#body
    if (typeof ending === 'object') caller.fail(ending.error)
    else if (caller.paused) return
    else if (ending) caller.end(this.#attempt.trailers, this.#attempt.rawTrailers)
    else this.#body.resume()
  }

  #flush(): void {
    while (!this.#caller.paused) {
      const chunk = this.#body.take()
      if (!chunk) return
      this.#caller.data(chunk)
    }
  }
}
