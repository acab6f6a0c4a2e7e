import { IDEMPOTENCY_KEY } from '../../message/request.ts'
import { resolve } from '../../message/url.ts'

/** Headers that say who is calling, whatever a refresh sets. */
const IDENTITY = /^authorization$|api-?key/

/** Headers that may say so. A wrong guess costs a refresh, and a miss could mix two users up. */
const MAYBE_IDENTITY =
  /auth|cookie|token|key|secret|session|credential|passw|jwt|tenant|user|account|org|customer|client-id/

/** The same for a query. It is stricter, since `keyword`, `author` and `pageToken` change with each call. */
const QUERY_IDENTITY =
  /^(access|api|auth|client|id|oauth|session|tenant)?[-_]?(token|key|secret)$|^(auth|jwt|session|sid|tenant|client)([-_]?id)?$/i

/** The request that got a 401. */
export interface RefusedRequest {
  readonly method: string
  readonly url: string
  readonly headers: Headers
}

/** Digests of a request's credentials. They are equal for two requests with the same key and credentials. */
export interface Fingerprints {
  /** Of the headers that refreshes set. */
  readonly replaced: string
  /** Of all that may tell callers apart, for a request that has none of those headers. */
  readonly possible: string
  /** Of what two requests must have in common to share an error, which does not show what its refresh would have set. */
  readonly failure: string
}

/** 128 bits, in four lanes. Not every runtime has `crypto`, and its digest is asynchronous. */
function digest(value: unknown): string {
  const text = JSON.stringify(value)
  return [0x9e3779b1, 0x85ebca77, 0xc2b2ae3d, 0x27d4eb2f]
    .map((prime) => {
      let hash = prime
      for (let i = 0; i < text.length; i++) {
        hash = Math.imul(hash ^ text.charCodeAt(i), prime)
        hash ^= hash >>> 15
      }
      return hash
    })
    .join()
}

/** `names` are the headers that refreshes have set so far. */
export function fingerprintsOf(
  { url, headers }: RefusedRequest,
  key: string,
  names: Set<string>,
): Fingerprints {
  const parsed = resolve(url)
  const query = [...(parsed?.searchParams ?? [])].filter(([name]) => QUERY_IDENTITY.test(name))
  const all = [...headers]
  const of = (pattern: RegExp, origin?: string): string =>
    digest([
      key,
      origin,
      parsed?.username,
      parsed?.password,
      query,
      all.filter(([name]) => names.has(name) || (pattern.test(name) && name !== IDEMPOTENCY_KEY)),
    ])
  const replaced = of(IDENTITY)
  const isKnown = all.some(([name]) => names.has(name) || name === 'authorization')
  const origin = parsed?.origin ?? ''
  return { replaced, possible: of(MAYBE_IDENTITY, origin), failure: isKnown ? replaced : of(/./, origin) }
}
