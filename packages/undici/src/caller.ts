import { EventEmitter } from 'node:events'
import { errors } from 'undici'
import type { Fields, Flow, Handler, Progress } from './handler.ts'
import type { Downstream } from './request.ts'

/**
 * The caller's handler, spoken to in its own interface. This object is also the one controller that the
 * handler holds for the whole call, so that an abort is heard between attempts too.
 * As in undici, a handler that throws aborts its request, and hears nothing after its end or its error.
 */
export class Caller implements Flow {
  declare readonly handler: Handler
  declare readonly legacy: boolean
  /** The call is a hop of one that a redirect has taken off its origin. */
  declare crossOrigin: boolean
  declare byFetch: boolean
  /** Where abort, pause and resume go at present. */
  declare flow: Flow | undefined
  declare aborted: boolean
  declare reason: unknown
  declare paused: boolean
  declare rawHeaders: unknown
  declare rawTrailers: unknown
  /** The handler has been told of the end, or of an error. */
  declare finished: boolean
  /** Without the `query` option. */
  declare readonly url: string
  declare private readonly downstream: Downstream

  constructor(handler: Handler, legacy: boolean, url: string, downstream: Downstream) {
    this.handler = handler
    this.legacy = legacy
    this.url = url
    this.downstream = downstream
    this.crossOrigin = false
    this.byFetch = false
    this.flow = undefined
    this.aborted = false
    this.reason = null
    this.paused = false
    this.rawHeaders = null
    this.rawTrailers = null
    this.finished = false
  }

  abort(reason: unknown): void {
    if (this.aborted || this.finished) return
    this.aborted = true
    this.reason = reason ?? new errors.RequestAbortedError()
    this.flow?.abort(this.reason)
  }

  pause(): void {
    this.paused = true
    this.flow?.pause()
  }

  resume(): void {
    if (!this.paused) return
    this.paused = false
    this.flow?.resume()
  }

  start(context: unknown): void {
    if (this.aborted || this.finished) return
    try {
      if (this.legacy) this.handler.onConnect?.((reason) => this.abort(reason), context)
      else this.handler.onRequestStart?.(this, context)
    } catch (error) {
      this.abort(error)
    }
  }

  progress(name: keyof Progress, chunk?: unknown): void {
    if (this.aborted || this.finished) return
    try {
      if (name === 'onBodySent') this.handler.onBodySent?.(chunk)
      else this.handler[name]?.()
    } catch (error) {
      this.abort(error)
    }
  }

  head(status: number, headers: Fields, statusText: string | undefined, rawHeaders: unknown): void {
    if (this.aborted || this.finished) return
    if (status >= 300 && status < 400) this.downstream.trail.expect(this.url, headers, this)
    try {
      if (!this.legacy) {
        this.rawHeaders = rawHeaders
        this.handler.onResponseStart?.(this, status, headers, statusText)
      } else if (this.handler.onHeaders?.(status, headers, () => this.resume(), statusText) === false) {
        if (status >= 200) this.pause()
      }
    } catch (error) {
      this.abort(error)
    }
  }

  data(chunk: Uint8Array): void {
    try {
      if (!this.legacy) this.handler.onResponseData?.(this, chunk)
      else if (this.handler.onData?.(chunk) === false) this.pause()
    } catch (error) {
      this.abort(error)
    }
  }

  end(trailers: Fields | undefined, rawTrailers: unknown): void {
    if (this.finished) return
    this.finished = true
    try {
      if (this.legacy) {
        this.handler.onComplete?.(trailers ?? [])
      } else {
        this.rawTrailers = rawTrailers
        this.handler.onResponseEnd?.(this, trailers ?? {})
      }
    } catch (error) {
      this.finished = false
      this.fail(error)
    }
  }

  fail(error: unknown): void {
    if (this.finished) return
    this.finished = true
    try {
      if (this.legacy) this.handler.onError?.(error)
      else this.handler.onResponseError?.(this, error)
    } catch (thrown) {
      // undici emits this on its Client, which makes it an uncaught exception unless someone listens there.
      process.nextTick(() => (this.downstream.events ?? new EventEmitter()).emit('error', thrown))
    }
  }
}
