import { field } from '@mulligan/core/internal'
import type { Exchange, HeaderRecord, Outcome, Plan } from '../message/exchange.ts'
import { toRecord } from '../message/headers.ts'
import type { RequestDescription, SendAttempt } from './arguments.ts'
import { closeStream, findResponse, isStatus, showsRedirect, wholeBody } from './response-parts.ts'

/** How `send` settled. */
interface Settled {
  value: unknown
  threw: boolean
}

/** One call of `retryRequest`, in the terms of the HTTP engine. */
export class FunctionExchange<Result> implements Exchange<Settled, Result> {
  readonly method: string
  readonly signal: AbortSignal | undefined
  readonly #url: string
  readonly #headers: HeaderRecord
  readonly #read: RequestDescription['read']
  readonly #followsNoRedirect: boolean
  readonly #send: (attempt: SendAttempt) => unknown

  constructor(request: RequestDescription, send: (attempt: SendAttempt) => Result | PromiseLike<Result>) {
    this.method = request.method.toUpperCase()
    this.signal = request.signal ?? undefined
    this.#url = String(request.url)
    this.#headers = toRecord(request.headers)
    this.#read = request.read
    this.#followsNoRedirect = request.redirect === 'manual'
    this.#send = send
  }

  url(): string {
    return this.#url
  }

  headers(): HeaderRecord {
    return this.#headers
  }

  attemptOf(plan: Partial<Plan> & Pick<Plan, 'attempt'>): SendAttempt {
    const headers = Object.entries({ ...this.#headers, ...plan.headers })
    return {
      url: plan.url ?? this.#url,
      headers: Object.fromEntries(
        headers.filter((entry): entry is [string, string] => entry[1] !== undefined),
      ),
      signal: plan.signal ?? this.signal ?? new AbortController().signal,
      attempt: plan.attempt,
    }
  }

  async send(plan: Plan): Promise<Outcome<Settled>> {
    const send = this.#send
    let settled: Settled
    try {
      settled = { value: await send(this.attemptOf(plan)), threw: false }
    } catch (value) {
      settled = { value, threw: true }
    }
    return this.#outcomeOf(settled)
  }

  #outcomeOf(raw: Settled): Outcome<Settled> {
    const { value, threw } = raw
    const found = findResponse(value, threw)
    const streams = [value, found?.holder, found?.body]
    const release = (): void => new Set(streams).forEach(closeStream)
    let given: ReturnType<NonNullable<RequestDescription['read']>>
    try {
      given = this.#read?.(value)
    } catch (error) {
      release()
      throw error
    }
    streams.push(given?.body)
    // A result that shows no response is taken for a body. Its status is 0, like that of an opaque response of fetch.
    const { status = 0, headers, body } = (isStatus(given?.status) ? given : found) ?? { body: value }
    const error = threw ? value : undefined
    const redirected = showsRedirect(found?.holder) || (this.#followsNoRedirect ? false : undefined)
    if (threw && status < 300) {
      // If the server had accepted the request, a later fault of `send` is no proof that it did nothing.
      return { error, redirected: status ? redirected || undefined : redirected }
    }
    const url = field(found?.holder, 'url')
    const reply = {
      status,
      url: typeof url === 'string' ? url : undefined,
      headers: () => toRecord(headers ?? undefined),
      body: () => wholeBody(body),
      release,
    }
    return { raw, error, redirected, reply }
  }

  deliver({ raw }: Outcome<Settled>): Result {
    if (raw?.threw) throw raw.value
    return raw?.value as Result
  }
}
