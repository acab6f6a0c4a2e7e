import { setImmediate } from 'node:timers'
import { onAbort, shared } from '@mulligan/core/internal'
import {
  type ByteSource,
  type Exchange,
  type HeaderRecord,
  LightSignal,
  type Outcome,
  type Plan,
  type Route,
} from '@mulligan/http/internal'
import type { Caller } from './caller.ts'
import { Delivery } from './delivery.ts'
import type { Options } from './dispatch.ts'
import { type Flow, handlerFor, type Progress } from './handler.ts'
import { readHeaders } from './headers.ts'
import { HeldAttempt, type HeldResponse, type Observer } from './held-attempt.ts'
import { pushedFrom } from './pushed-body.ts'
import { keepForNextHop, lostItsBody } from './redirect-hops.ts'
import { copyOptions, type Downstream, optionsFor, urlOf } from './request.ts'
import { oneShotBody, Upload } from './upload.ts'

/** A call whose attempts are judged before the caller sees one. The caller steers it as it would a request. */
export class HeldCall implements Exchange<HeldAttempt, unknown>, Flow, Observer {
  readonly method: string
  readonly upload: (() => ByteSource) | undefined
  readonly #downstream: Downstream
  readonly #caller: Caller
  readonly #upload: Upload | undefined
  readonly #abort = new LightSignal()
  /** undici reads its options during `dispatch`, so a caller is free to change them for its next request. */
  readonly #options: Options
  /** The caller's own options, until its `dispatch` returns. */
  #given: Options | undefined
  /** What `dispatch` returns: whether the dispatcher has room for more. */
  #hasRoom = true
  #latest: HeldAttempt | undefined
  /** The attempt whose start the handler was told of, or `null` if it was told before any. */
  #started: HeldAttempt | null | undefined
  #isDelivered = false
  #unlisten: (() => void) | undefined

  constructor(downstream: Downstream, options: Options, caller: Caller) {
    this.#downstream = downstream
    this.#given = options
    this.#options = copyOptions(options)
    this.#caller = caller
    this.method = options.method.toUpperCase()
    const body = oneShotBody(options)
    this.#upload = body && new Upload(body)
    this.upload = this.#upload?.open.bind(this.#upload)
    caller.flow = this
  }

  get signal(): AbortSignal {
    return this.#abort.signal
  }

  /** Begins the call, and gives what `dispatch` is to return. */
  run(route: Route): boolean {
    // The body is read at once, and fetch reports its failure only through the controller.
    if (this.#upload && this.#caller.byFetch) this.#startEarly()
    void route.run(this.#downstream.installation, this)
    this.#given = undefined
    if (!this.#latest) {
      this.#listen()
      this.#startEarly()
    }
    return this.#hasRoom
  }

  createController(): AbortController {
    return new LightSignal(this.#abort)
  }

  url(): string {
    return this.#options.query ? urlOf(this.#options, this.#downstream) : this.#caller.url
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
    // An interceptor underneath may change what it is given.
    const given = this.#given ?? copyOptions(this.#options)
    this.#given = undefined
    const options = optionsFor(given, this.#downstream, plan, this.#upload)
    if (plan.attempt === 1 && plan.headers) keepForNextHop(this.#caller.handler, given, plan.headers)
    const attempt = new HeldAttempt(this, plan.progress)
    this.#latest = attempt
    attempt.obey(plan.signal ?? this.signal)
    try {
      this.#hasRoom = this.#downstream.dispatch(options, handlerFor(attempt, this.#caller.legacy))
    } catch (error) {
      // A MockAgent throws when no mock matches.
      attempt.fail(error)
    }
    attempt.dispatched = true
    // Under a time limit an abort ends the call at once, which undici does not do while it waits for a connection.
    if (plan.signal) this.#listen()
    return attempt.outcome
  }

  deliver({ raw: attempt, error }: Outcome<HeldAttempt>, body: ByteSource | undefined): unknown {
    const response = attempt?.response
    if (!attempt || !response) throw error
    this.#isDelivered = true
    this.#unlisten?.()
    const caller = this.#caller
    // request() returns the context, which is where historyOf looks. So a call with a history needs its own.
    const context = shared.histories.has(attempt) ? { ...(attempt.context as object) } : attempt.context
    if (context && (attempt !== this.#started || context !== attempt.context)) caller.start(context)
    if (body) {
      void pushedFrom(body, attempt.complete).then((pushed) =>
        new Delivery(caller, attempt, pushed).begin(response),
      )
    } else {
      new Delivery(caller, attempt, response.pushed).begin(response)
    }
    return context
  }

  reject(error: unknown): void {
    this.#unlisten?.()
    this.#caller.fail(error)
  }

  onStart(attempt: HeldAttempt): void {
    if (this.#started === undefined) this.#started = attempt
    if (this.#started === attempt) this.#caller.start(attempt.context)
  }

  onProgress(name: keyof Progress, attempt: HeldAttempt, chunk?: unknown): void {
    // A server may answer before the upload is over.
    if (!this.#isDelivered || attempt.response?.pushed.reader instanceof Delivery)
      this.#caller.progress(name, chunk)
  }

  onInfo({ status, rawFields, statusText, rawHeaders }: HeldResponse): void {
    if (!this.#isDelivered) this.#caller.head(status, rawFields, statusText, rawHeaders)
  }

  onFailure(): void {
    if (this.#isDelivered) return
    this.#listen()
    // A handler whose call ends here is never started, as in undici.
    if (this.#started === undefined) setImmediate(() => this.#startEarly())
  }

  abort(reason: unknown): void {
    this.#abort.abort(reason)
  }

  /** `Delivery` looks at `caller.paused`. */
  pause(): void {}

  resume(): void {}

  /** fetch has no other way to abort than the controller, so it must have one during a wait. */
  #startEarly(): void {
    if (this.#started !== undefined || this.#isDelivered) return
    this.#started = null
    this.#caller.start(null)
  }

  /** An interceptor above may keep the controller from the handler, as the cache does while it revalidates. */
  #listen(): void {
    const { signal } = this.#options
    if (this.#unlisten || this.#isDelivered || this.#caller.finished || !(signal instanceof AbortSignal))
      return
    if (signal.aborted) this.#caller.abort(signal.reason)
    else this.#unlisten = onAbort(signal, () => this.#caller.abort(signal.reason))
  }
}
