import {
  type ByteSource,
  FOR_BROWSER,
  type HeaderRecord,
  hidesRedirect,
  isOneShot,
  type Outcome,
  type PendingOutcome,
  type Reply,
  redirectedSince,
  sourceOf,
  toRecord,
  watchHops,
} from '@mulligan/http/internal'
import { polyfillBodyOf, sourceOfClone } from './polyfill.ts'

/** One request that was given to fetch. It makes its outcome in the step that takes it, which saves a promise. */
export class Sent implements PendingOutcome<Response> {
  declare readonly method: string
  declare readonly url: string
  /** Whether fetch may follow redirects. */
  declare readonly follows: boolean
  readonly mark: number = watchHops()
  response!: Promise<Response>

  constructor(method: string, url: string, follows: boolean) {
    this.method = method
    this.url = url
    this.follows = follows
  }

  // biome-ignore lint/suspicious/noThenProperty: it stands in for a promise
  then<Next>(take: (outcome: Outcome<Response>) => Next | PromiseLike<Next>): Promise<Next> {
    return this.response.then(
      (raw) => take(this.outcomeOf(raw)),
      (error) => take(this.failureOf(error)),
    )
  }

  private outcomeOf(response: Response): Outcome<Response> {
    try {
      return new FetchOutcome(this, response)
    } catch (error) {
      // The status of a mock that only inherits from `Response` cannot be read.
      return this.failureOf(error)
    }
  }

  private failureOf(error: unknown): Outcome<Response> {
    return { error, redirected: redirectOf(this, error) }
  }
}

/** Whether a request that has no response was redirected. */
export const redirectOf = ({ method, url, follows, mark }: Sent, error?: unknown): boolean | undefined =>
  follows && (FOR_BROWSER ? undefined : redirectedSince(mark, method, url, error))

/** A response. Most calls read only its status. */
class FetchOutcome implements Outcome<Response>, Reply {
  declare readonly raw: Response
  declare readonly status: number
  declare private readonly sent: Sent

  constructor(sent: Sent, response: Response) {
    this.sent = sent
    this.raw = response
    // A mock may give anything.
    this.status = response?.status ?? 200
  }

  get reply(): Reply {
    return this
  }

  get url(): string {
    return this.raw.url
  }

  get redirected(): boolean | undefined {
    const { sent, raw } = this
    if (FOR_BROWSER || !sent.follows || raw.redirected) return raw.redirected
    // A response with no URL was made by a mock, or rebuilt by a wrapper, which loses its redirects.
    const hidden = raw.url
      ? hidesRedirect(sent.mark, sent.method, sent.url, raw.url)
      : redirectOf(sent) === true
    return hidden === false ? raw.redirected : hidden
  }

  headers(): HeaderRecord {
    return toRecord(this.raw.headers)
  }

  body(): ByteSource | Uint8Array | undefined {
    if (!FOR_BROWSER && polyfillBodyOf(this.raw)) return sourceOfClone(this.raw)
    const { body } = this.raw
    // The body of a mock, or of node-fetch 2, can be a Buffer.
    return isOneShot(body) ? sourceOf(body) : (body ?? undefined)
  }
}
