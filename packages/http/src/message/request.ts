import type { Exchange, HeaderRecord } from './exchange.ts'
import { toHeaders } from './headers.ts'

export const IDEMPOTENCY_KEY = 'idempotency-key'

/** A request, as the functions in options see it. */
export interface RequestView {
  readonly method: string
  readonly url: string
  readonly headers: Headers
  /** Present only if the body was given as text. */
  readonly body: string | undefined
}

type Source = Pick<Exchange<unknown, unknown>, 'method' | 'url' | 'headers' | 'body'>

/** What a call's next attempt sends: the caller's request, plus what has been changed since. */
export class HttpRequest {
  readonly method: string
  /** The origins that the caller's credentials are meant for. The first is where the call began. */
  trusted: readonly string[]
  /** The whole URL, once it differs from the caller's. */
  moved: string | undefined = undefined
  /** Headers to set, or to remove where the value is `undefined`. */
  patch: HeaderRecord | undefined = undefined
  /** The call has been moved to an origin that is not trusted. */
  foreign = false
  /** The server's own name for the `Idempotency-Key` header, or `undefined` if it ignores keys on this request. */
  keyHeader: string | undefined = IDEMPOTENCY_KEY
  /** Asks whether the user has marked it as safe to repeat, whatever its method. */
  isIdempotent: (() => boolean) | undefined = undefined
  /** An earlier attempt may still be at work on the server. */
  mayBeRunning = false
  /** The latest attempt that was a retry, or that `beforeSend` changed: what it sent, and when. */
  declare lastSent?: { request: HttpRequest; at: number }
  readonly #exchange: Source

  constructor(exchange: Source, origin: string) {
    this.#exchange = exchange
    this.method = exchange.method
    this.trusted = [origin]
  }

  url(): string {
    return this.moved ?? this.#exchange.url()
  }

  headers(): HeaderRecord {
    return { ...this.#exchange.headers(), ...this.patch }
  }

  /** A request whose changes leave this one as it is. */
  copy(): HttpRequest {
    return Object.assign(new HttpRequest(this.#exchange, ''), this, { lastSent: undefined })
  }

  view(): RequestView {
    const given = this.#exchange.body?.()
    const body = typeof given === 'string' ? given : undefined
    return { method: this.method, url: this.url(), headers: toHeaders(this.headers()), body }
  }

  hasKey(): boolean {
    const headers = this.headers()
    return Boolean(this.keyHeader && (headers[IDEMPOTENCY_KEY] || headers[this.keyHeader] || '').trim())
  }
}
