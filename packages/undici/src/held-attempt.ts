import { decodeStart, type HeaderRecord, type Outcome, type Plan, type Reply } from '@mulligan/http/internal'
import type { Fields, Flow, Progress, Receiver } from './handler.ts'
import { readHeaders } from './headers.ts'
import { PushedBody } from './pushed-body.ts'

/** A response as undici gave it. */
export class HeldResponse implements Reply {
  readonly status: number
  readonly rawFields: Fields
  readonly statusText: string | undefined
  readonly rawHeaders: unknown
  readonly pushed: PushedBody
  url: string | undefined = undefined
  readonly decode: Reply['decode'] = decodeStart

  constructor(flow: Flow, status: number, fields: Fields, statusText: string | undefined) {
    this.status = status
    this.rawFields = fields
    this.statusText = statusText
    this.rawHeaders = flow?.rawHeaders
    this.pushed = new PushedBody(flow)
  }

  headers(): HeaderRecord {
    return readHeaders(this.rawFields)
  }

  body(): PushedBody {
    return this.pushed
  }
}

/** Takes what the caller hears of at once, even from an attempt that is discarded later. */
export interface Observer {
  onStart(attempt: HeldAttempt): void
  onProgress(name: keyof Progress, attempt: HeldAttempt, chunk?: unknown): void
  /** A 1xx answer. */
  onInfo(response: HeldResponse): void
  /** An error, or a status of 400 or more. A wait may follow. */
  onFailure(): void
}

const NO_HOPS: readonly unknown[] = []

/** What the responseError interceptor throws in place of a response. */
interface ResponseError {
  code?: unknown
  statusCode: number
  headers: unknown
  body: unknown
}

function replyIn({ statusCode, headers, body }: ResponseError): Reply {
  return {
    status: statusCode,
    headers: () => readHeaders(headers),
    body: () => (typeof body === 'string' ? body : JSON.stringify(body)),
  }
}

/** One request whose response is held back from the caller until it has been judged. */
export class HeldAttempt implements Receiver {
  readonly outcome: Promise<Outcome<HeldAttempt>>
  /** Whether `dispatch` has returned. */
  dispatched = false
  context: unknown
  response: HeldResponse | undefined
  /** The whole body has arrived. */
  complete = false
  trailers: Fields | undefined
  rawTrailers: unknown
  readonly #observer: Observer
  readonly #upload: Plan['progress']
  #settle!: (outcome: Outcome<HeldAttempt>) => void
  #flow: Flow | undefined
  #starts = 0
  #stopped: { reason: unknown } | undefined
  #signal: AbortSignal | undefined

  constructor(observer: Observer, upload: Plan['progress']) {
    this.#observer = observer
    this.#upload = upload
    this.outcome = new Promise((resolve) => {
      this.#settle = resolve
    })
  }

  /** Whether a request that has no answer yet is known to be past its first hop. */
  get redirected(): boolean {
    return this.#starts > 1 || this.#hops().length > 0
  }

  /** Stops the request, or its body, when `signal` fires. */
  obey(signal: AbortSignal): void {
    this.#signal = signal
    if (signal.aborted) this.handleEvent()
    else signal.addEventListener('abort', this)
  }

  handleEvent(): void {
    const reason = this.#signal?.reason
    this.#stopped = { reason }
    if (this.response) {
      this.response.pushed.cancel(reason)
    } else {
      this.fail(reason)
      this.#flow?.abort(reason)
    }
  }

  start(flow: Flow, context: unknown): void {
    this.#flow = flow
    this.#starts++
    this.context = context
    // A request that waits for a connection can be aborted only now.
    if (this.#stopped) flow.abort(this.#stopped.reason)
    else this.#observer.onStart(this)
    this.#upload?.writing()
  }

  progress(name: keyof Progress, chunk?: unknown): void {
    this.#observer.onProgress(name, this, chunk)
  }

  head(flow: Flow, status: number, headers: Fields, statusText: string | undefined): void {
    if (this.#stopped) return
    const response = new HeldResponse(flow, status, headers, statusText)
    if (status < 200) {
      this.#observer.onInfo(response)
      return
    }
    this.response = response
    if (this.#hops().length > 1) response.url = String(this.#hops().at(-1))
    this.#answer(response)
    if (status >= 400) this.#observer.onFailure()
  }

  data(chunk: Uint8Array): void {
    this.response?.pushed.push(chunk)
  }

  end(trailers: Fields | undefined, rawTrailers: unknown): void {
    this.#signal?.removeEventListener('abort', this)
    this.complete = true
    this.trailers = trailers
    this.rawTrailers = rawTrailers
    this.response?.pushed.close('complete')
  }

  fail(error: unknown): void {
    this.#signal?.removeEventListener('abort', this)
    const code = (error as ResponseError | undefined)?.code
    if (this.response) {
      this.response.pushed.close({ error })
    } else if (code === 'UND_ERR_RESPONSE') {
      this.#answer(replyIn(error as ResponseError), error)
    } else if (this.#starts === 0) {
      // A MockAgent plays any fault, a reset too, from within `dispatch` and without starting the request.
      this.#settle({ raw: this, error, redirected: false, unsent: this.dispatched })
    } else {
      // After a start, a refused connection belongs to a later hop, even if no interceptor owns up to it.
      // Only an HTTP/2 stream's error, or the GOAWAY that disowns it, is sure to be about the request that started.
      const isOwn =
        code === 'ERR_HTTP2_STREAM_ERROR' || (code === 'UND_ERR_INFO' && `${error}`.includes('GOAWAY'))
      const unproven = isOwn ? false : undefined
      this.#settle({ raw: this, error, redirected: this.redirected || unproven })
    }
    this.#observer.onFailure()
  }

  #answer(reply: Reply, error?: unknown): void {
    this.#settle({ raw: this, reply, error, redirected: this.#starts > 1 || this.#hops().length > 1 })
  }

  /** The redirect interceptor lists each URL that has answered. */
  #hops(): readonly unknown[] {
    const history = (this.context as { history?: unknown } | undefined)?.history
    return Array.isArray(history) ? history : NO_HOPS
  }
}
