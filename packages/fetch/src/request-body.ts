import { ignore } from '@mulligan/core/internal'
import { FOR_BROWSER } from '@mulligan/http/internal'
import { isStream } from './fetch-request.ts'
import { nodeFetchBodyOf } from './node-fetch.ts'
import { polyfillBodyOf } from './polyfill.ts'
import { NO_CORS, traitsOf } from './request-class.ts'

/**
 * A `Request` shows every body as a stream. One that was made from bytes must be sent again as bytes all the same, or
 * it would lose its Content-Length, which many servers insist on. The request itself stays fit for a first attempt.
 */
export class RequestBody {
  /** Absent for a stream. Some runtimes do not tell which it is. */
  declare readonly kind: 'bytes' | 'unknown' | undefined
  /** Node cancels the original's body when its clone is collected, so the clone is held here. */
  declare private readonly clone: Request | undefined
  declare private readonly spare: Request | undefined
  declare private bytes: Promise<BodyInit> | undefined

  constructor(request: Request) {
    const given = FOR_BROWSER ? undefined : (nodeFetchBodyOf(request) ?? polyfillBodyOf(request))
    if (given) {
      if (isStream(given)) return
      this.bytes = Promise.resolve(given)
    } else if (request.keepalive || !isStream(request.body)) {
      this.spare = request.clone()
    } else if (traitsOf(request).refusesStreams) {
      this.clone = request.clone()
      try {
        this.spare = new (request.constructor as typeof Request)(this.clone, { ...NO_CORS, cache: 'default' })
      } catch {
        this.clone.body?.cancel().catch(ignore)
        return
      }
    } else {
      this.kind = 'unknown'
      return
    }
    this.kind = 'bytes'
  }

  read(): Promise<BodyInit> | undefined {
    this.bytes ??= this.spare?.arrayBuffer()
    return this.bytes
  }
}

/** Firefox has no `Request.body`. A used body goes on as it is, for fetch to refuse. */
export const hasUnusedBody = ({ body, bodyUsed, method }: Request): boolean =>
  !bodyUsed && (body === undefined ? method !== 'GET' && method !== 'HEAD' : body !== null && !body.locked)
