import { setImmediate } from 'node:timers'
import { historyOf } from '@mulligan/core'
import { onAbort } from '@mulligan/core/internal'
import type { ByteSource, Exchange, HeaderRecord, Outcome, Plan, Route } from '@mulligan/http/internal'
import { errors } from 'undici'
import type { Caller } from './caller.ts'
import type { Options } from './dispatch.ts'
import { type Flow, handlerFor, type Progress } from './handler.ts'
import { readHeaders } from './headers.ts'
import { type Head, HeldAttempt, type Observer } from './held-attempt.ts'
import { keepForNextHop, lostItsBody } from './redirect-hops.ts'
import { type Downstream, optionsFor, urlOf } from './request.ts'
import { knownLength, oneShotBody, readUpload } from './upload.ts'

async function chunksOf(body: ByteSource): Promise<Uint8Array[]> {
  const chunks: Uint8Array[] = []
  for (let chunk = await body.read(); chunk; chunk = await body.read()) chunks.push(chunk)
  return chunks
}

/** A call whose attempts are judged before the caller sees one. The caller steers it as it would a request. */
export class HeldCall implements Exchange<HeldAttempt, unknown>, Flow, Observer {
  readonly method: string
  readonly signal: AbortSignal
  readonly upload: (() => ByteSource) | undefined
  readonly #downstream: Downstream
  readonly #options: Options
  readonly #caller: Caller
  readonly #controller = new AbortController()
  #length: number | undefined
  #latest: HeldAttempt | undefined
  /** The body on its way to the caller. */
  #delivered: ByteSource | undefined
  #wake: (() => void) | undefined

  constructor(downstream: Downstream, options: Options, caller: Caller) {
    this.#downstream = downstream
    this.#options = options
    this.#caller = caller
    this.method = options.method.toUpperCase()
    this.signal = this.#controller.signal
    const body = oneShotBody(options)
    this.upload =
      body &&
      (() => {
        this.#length = knownLength(body)
        return readUpload(body)
      })
    caller.flow = this
  }

  /** Runs the call to its end. `first` is an attempt that was sent before there was any need to hold it. */
  async run(route: Route, first?: { started: number; attempt: HeldAttempt }): Promise<void> {
    if (this.#caller.aborted) this.abort(this.#caller.reason)
    first?.attempt.obey(this.signal)
    // An interceptor above may keep the controller from the handler, as the cache does while it revalidates.
    const { signal } = this.#options
    const unlisten =
      signal instanceof AbortSignal && !signal.aborted
        ? onAbort(signal, () => this.abort(signal.reason))
        : undefined
    try {
      if (signal instanceof AbortSignal && signal.aborted) this.abort(signal.reason)
      // fetch has no other way to abort than the controller, so it must have one before the first wait.
      if (!first?.attempt.started) this.#tell(() => this.#caller.start(null))
      // The await also leaves undici's callback, where its parser is still running.
      const begun = first && { started: first.started, outcome: await first.attempt.outcome }
      await route.run(this.#downstream.installation, this, begun)
    } catch (error) {
      this.#caller.fail(error)
    } finally {
      unlisten?.()
    }
  }

  createController(): AbortController {
    const controller = new AbortController()
    const { signal } = this
    if (signal.aborted) controller.abort(signal.reason)
    else onAbort(signal, () => controller.abort(signal.reason))
    return controller
  }

  url(): string {
    return urlOf(this.#options, this.#downstream)
  }

  body(): unknown {
    return this.#options.body
  }

  headers(): HeaderRecord {
    return readHeaders(this.#options.headers)
  }

  get lostItsBody(): boolean {
    return lostItsBody(this.#options)
  }

  wasRedirected(): boolean {
    return this.#latest?.redirected === true
  }

  send(plan: Plan): Promise<Outcome<HeldAttempt>> {
    const options = optionsFor(this.#options, this.#downstream, plan, this.#length)
    if (plan.attempt === 1 && plan.headers) keepForNextHop(this.#caller.handler, this.#options, plan.headers)
    const attempt = new HeldAttempt(this)
    this.#latest = attempt
    this.#downstream.dispatch(options, handlerFor(attempt, this.#caller.legacy))
    attempt.dispatched = true
    attempt.obey(plan.signal ?? this.signal)
    return attempt.outcome
  }

  deliver({ raw: attempt, error }: Outcome<HeldAttempt>, body: ByteSource | undefined): unknown {
    if (!attempt?.response) throw error
    this.#delivered = body ?? attempt.response.body
    // request() returns the context, which is where historyOf looks. So a call with a history needs its own.
    const context = historyOf(attempt) ? { ...(attempt.context as object) } : attempt.context
    if (context) this.#tell(() => this.#caller.start(context))
    void this.#pump(attempt.response.head, this.#delivered, attempt)
    return context
  }

  get progress(): Progress | undefined {
    return this.#delivered ? undefined : this.#caller.handler
  }

  inform(head: Head): void {
    if (!this.#delivered) this.#show(head)
  }

  abort(reason: unknown): void {
    this.#controller.abort(reason ?? new errors.RequestAbortedError())
    this.#delivered?.cancel(this.signal.reason)
    this.#wake?.()
  }

  /** The pump looks at `caller.paused`. */
  pause(): void {}

  resume(): void {
    this.#wake?.()
  }

  #show({ status, headers, statusText, rawHeaders }: Head): void {
    this.#tell(() => this.#caller.head(status, headers, statusText, rawHeaders))
  }

  /** As in undici, a handler that throws aborts its request. */
  #tell(callback: () => void): void {
    try {
      if (!this.signal.aborted) callback()
    } catch (error) {
      this.abort(error)
    }
  }

  async #pump(head: Head, body: ByteSource, attempt: HeldAttempt): Promise<void> {
    const { signal } = this
    const caller = this.#caller
    try {
      // A response that is all here goes out in one tick, as it does from a socket. Otherwise the fetch of
      // Node 20 stops listening for errors at its end, and hangs on a body that fails to decompress.
      const whole = attempt.complete ? await chunksOf(body) : undefined
      this.#show(head)
      for (;;) {
        signal.throwIfAborted()
        const chunk = whole ? whole.shift() : await body.read()
        while (chunk && caller.paused && !signal.aborted) {
          await new Promise<void>((resolve) => {
            this.#wake = resolve
          })
        }
        signal.throwIfAborted()
        if (!chunk) break
        caller.data(chunk)
      }
      caller.end(attempt.trailers, attempt.rawTrailers)
    } catch (error) {
      body.cancel(error)
      if (signal.aborted) caller.fail(signal.reason)
      // A body that broke while it was held fails only once fetch has made its Response, a few ticks on.
      else setImmediate(() => caller.fail(error))
    }
  }
}
