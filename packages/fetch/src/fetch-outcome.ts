import {
  type ByteSource,
  FOR_BROWSER,
  type HeaderRecord,
  hidesRedirect,
  isOneShot,
  type Outcome,
  type Reply,
  redirectedSince,
  sourceOf,
  toRecord,
} from '@mulligan/http/internal'
import { polyfillBodyOf, sourceOfClone } from './polyfill.ts'

/** One request that was given to fetch. */
export interface Sent {
  readonly method: string
  readonly url: string
  /** Whether fetch may follow redirects. */
  readonly follows: boolean
  /** From `watchHops`. */
  readonly mark: number
}

/** Whether a request that has no response was redirected. */
export const redirectOf = ({ method, url, follows, mark }: Sent, error?: unknown): boolean | undefined =>
  follows && (FOR_BROWSER ? undefined : redirectedSince(mark, method, url, error))

/** A response. Most calls read only its status. */
export class FetchOutcome implements Outcome<Response>, Reply {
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
