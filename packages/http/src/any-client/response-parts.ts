import { causesOf, field, isObject } from '@mulligan/core/internal'
import { isOneShot, sourceOf } from '../message/byte-source.ts'
import type { HeadersLike } from '../message/headers.ts'

/** A response, as `read` gives it. */
export interface ResponseParts {
  status: number | undefined
  headers?: HeadersLike | undefined
  /** For matchers: text, bytes or parsed JSON. A stream is never read, and is closed if nobody gets it. */
  body?: unknown
}

/** What clients and SDKs call each part. The first that is there applies. */
const NAMES = {
  // ky, got, superagent, axios and openapi-fetch; the AWS SDK; Elasticsearch.
  response: ['response', '$response', 'meta'],
  status: ['status', 'statusCode'],
  // The second is that of Vercel's `ai`.
  headers: ['headers', 'responseHeaders'],
  // superagent has the text beside a `body` that may be empty. OpenAI's and Anthropic's errors have only `error`.
  body: ['text', 'body', 'data', 'responseBody', 'error'],
}

export const isStatus = (value: unknown): value is number =>
  Number.isInteger(value) && (value as number) >= 100 && (value as number) <= 999

const valuesOf = (holder: unknown, part: keyof typeof NAMES): unknown[] =>
  NAMES[part].map((name) => field(holder, name))

/** A response that was found, and the client's object that holds it. */
export interface Found extends ResponseParts {
  holder: unknown
}

function partsOf(holder: unknown): Found {
  return {
    holder,
    status: valuesOf(holder, 'status').find(isStatus),
    headers: valuesOf(holder, 'headers').find(isObject),
    body: valuesOf(holder, 'body').find((value) => typeof value === 'string' || isObject(value)),
  }
}

/** A result counts as a response only with headers, since a parsed body may have a `status` of its own. */
export function findResponse(value: unknown, threw: boolean): Found | undefined {
  const found = (threw ? causesOf(value) : [value])
    .flatMap((each) => [...valuesOf(each, 'response'), each])
    .map(partsOf)
    .filter(({ status }) => status)
  return found.find(({ headers }) => headers) ?? (threw ? found[0] : undefined)
}

/** fetch has a flag; got and superagent list the hops. */
export const showsRedirect = (holder: unknown): boolean =>
  field(holder, 'redirected') === true ||
  ['redirectUrls', 'redirects'].some((name) => Boolean(field(field(holder, name), 'length')))

/** The body for matchers, if the client has read it. */
export function wholeBody(body: unknown): string | Uint8Array | undefined {
  if (typeof body === 'string' || body instanceof Uint8Array) return body
  if (body instanceof ArrayBuffer) return new Uint8Array(body)
  try {
    return isOneShot(body) ? undefined : JSON.stringify(body)
  } catch {
    // It is circular, so it was not parsed from JSON.
    return undefined
  }
}

/** Frees the connection behind a stream. Any other value is left alone. */
export function closeStream(value: unknown): void {
  if (!isOneShot(value)) return
  // Node keeps the connection of a response that has all arrived, if it is read to its end.
  if (field(value, 'complete') === true && 'resume' in value) (value.resume as () => void)()
  else sourceOf(value).cancel()
}
