import { ignore } from '@mulligan/core/internal'
import {
  type ByteSource,
  type Exchange,
  type HeaderRecord,
  type Outcome,
  type PendingOutcome,
  type Plan,
  toRecord,
} from '@mulligan/http/internal'
import { redirectOf, Sent } from './fetch-outcome.ts'
import {
  type Init,
  type Input,
  isRequest,
  isSignal,
  isStream,
  knownFields,
  pick,
  SETTINGS,
  snapshot,
} from './fetch-request.ts'
import { hasUnusedBody, RequestBody } from './request-body.ts'
import { traitsOf } from './request-class.ts'
import { copyHeaders, patchHeaders } from './request-headers.ts'
import { withBody } from './response.ts'
import { type Client, sendMarked } from './send.ts'
import { bytesIfAtHand, openUpload, uploadLike } from './upload.ts'

const sendWhenRead = async <Body>(
  body: Promise<Body>,
  send: (body: Body) => PendingOutcome<Response>,
): Promise<Outcome<Response>> => await send(await body)

/** One call of fetch, with its arguments as they were when it was made. */
export class FetchExchange implements Exchange<Response, Response> {
  declare readonly method: string
  declare readonly signal: AbortSignal | undefined
  declare readonly upload: (() => ByteSource | undefined) | undefined
  declare private readonly client: Client
  declare private readonly href: string
  /** The caller's own objects, which it may change once its call of fetch has returned. */
  declare private readonly input: Input
  declare private readonly given: Init | undefined
  declare private isDetached: boolean
  declare private latest: Sent | undefined
  // Most calls never set these, so they take no room until then.
  /** A copy of `given`. */
  declare private readonly init: Init | undefined
  declare private readonly request: Request | undefined
  /** What the `Request` holds, unless the init replaces it. */
  declare private readonly requestHeaders: HeadersInit | undefined
  declare private readonly requestBody: RequestBody | undefined
  declare private record: HeaderRecord | undefined

  constructor(client: Client, url: string, input: Input, given: Init | undefined) {
    const request = isRequest(input) ? input : undefined
    // What is no object is left for fetch to refuse.
    const init = given && typeof given === 'object' ? snapshot(given) : undefined
    const method = init?.method ?? request?.method ?? 'GET'
    const signal = init?.signal === undefined ? request?.signal : init.signal
    this.method = method === 'GET' || method === 'POST' ? method : String(method).toUpperCase()
    this.signal = isSignal(signal) ? signal : undefined
    this.client = client
    this.href = url
    this.input = input
    // Copying has used up headers that came as an iterator.
    this.given = init?.headers && 'next' in Object(given?.headers) ? snapshot(init) : given
    this.isDetached = false
    this.latest = undefined
    if (init) this.init = init
    if (request) {
      this.request = request
      // Read before the body is: Bun derives a form's Content-Type only then.
      if (init?.headers === undefined) this.requestHeaders = copyHeaders(request.headers)
      if (init?.body == null && hasUnusedBody(request)) this.requestBody = new RequestBody(request)
    }
    if (this.requestBody ? this.requestBody.kind !== 'bytes' : isStream(init?.body))
      this.upload = () => openUpload(this.stream(), this.signal)
  }

  /** Called as the caller's call of fetch returns. fetch would have used up the body of a `Request` by now. */
  detach(): void {
    this.isDetached = true
    if (!this.latest && this.requestBody?.kind === 'bytes') this.request?.body?.cancel?.().catch(ignore)
  }

  url(): string {
    return this.href
  }

  body(): unknown {
    return this.init?.body
  }

  headers(): HeaderRecord {
    this.record ??= toRecord(Object(this.requestHeaders ?? this.init?.headers))
    return this.record
  }

  private stream(): object {
    return (this.init?.body ?? this.request?.body) as object
  }

  send(plan: Plan): PendingOutcome<Response> {
    const { requestBody } = this
    const { upload, body } = plan
    const isInCallersTick = !this.isDetached && plan.attempt === 1
    if (body != null) return this.sendWith(plan, body)
    if (upload) {
      const send = (source: ByteSource | Uint8Array): PendingOutcome<Response> =>
        this.sendWith(plan, 'read' in source ? uploadLike(this.stream(), source) : source)
      return requestBody?.kind ? sendWhenRead(bytesIfAtHand(upload), send) : send(upload)
    }
    if (isInCallersTick && !(plan.url || plan.headers || plan.signal || plan.foreign))
      return this.fetch(this.href, this.input, this.given)
    // The body of a `Request` can be taken over once, with no wait. A page that is closing has no later tick.
    const isInRequest =
      isInCallersTick && !plan.url && requestBody && traitsOf(this.request as Request).takesInit
    const bytes = isInRequest ? undefined : requestBody?.read()
    return bytes ? sendWhenRead(bytes, (read) => this.sendWith(plan, read)) : this.sendWith(plan)
  }

  private sendWith(plan: Plan, body?: unknown): PendingOutcome<Response> {
    const { request, input, given } = this
    const url = plan.url ?? this.href
    let init: Init = { ...this.init }
    // Next.js skips its memo only for a signal in the init, not for one in a `Request`.
    const signal = plan.signal ?? (plan.attempt > 1 ? this.signal : undefined)
    if (signal && (this.signal || init.signal == null)) init.signal = signal
    // A page's cookies for the new origin are the browser's to add, but were not asked for.
    if (plan.foreign && (init.credentials ?? request?.credentials) === 'include')
      init.credentials = 'same-origin'
    // What came in a `Request` goes back into one, where a wrapper underneath looks for it.
    const content: Init = {}
    const headers = this.requestHeaders ?? init.headers
    if (plan.headers || headers)
      (this.requestHeaders ? content : init).headers = plan.headers
        ? patchHeaders(headers, plan.headers)
        : copyHeaders(headers)
    if (body != null) (this.requestBody && !isStream(body) ? content : init).body = body as BodyInit
    if (isStream(body)) init.duplex = 'half'
    if (given != null && !this.init) init = given
    if (!request) return this.fetch(url, !plan.url && input instanceof URL ? new URL(url) : url, init)
    const { takesInit } = traitsOf(request)
    if (plan.url || takesInit === false)
      return this.fetch(url, url, { ...pick(request, SETTINGS), ...init, ...content })
    // Any init resets a request's referrer, so ours must not unless the caller's does.
    if (!Object.keys(knownFields(this.init ?? {})).length)
      Object.assign(init, pick(request, 'referrer referrerPolicy'))
    const all = { ...init, ...content }
    return !takesInit || init.body != null || (this.upload && !content.body)
      ? this.fetch(url, request, all)
      : this.fetch(url, new (request.constructor as typeof Request)(request, all), init)
  }

  private fetch(url: string, input: Input, init: Init | undefined): PendingOutcome<Response> {
    const follows = (this.init?.redirect ?? this.request?.redirect ?? 'follow') === 'follow'
    const sent = new Sent(this.method, url, follows)
    this.latest = sent
    try {
      sent.response = Promise.resolve(sendMarked(this.client, url, input, init))
    } catch (error) {
      sent.response = Promise.reject(error)
    }
    return sent
  }

  wasRedirected(): boolean {
    return this.latest !== undefined && redirectOf(this.latest) === true
  }

  deliver({ raw }: Outcome<Response>, body: ByteSource | undefined): Response {
    return body ? withBody(raw as Response, body, this.signal) : (raw as Response)
  }
}
