import { reasonOf } from '@mulligan/core/internal'
import { type ByteSource, FOR_BROWSER, streamLike, toResponseStream } from '@mulligan/http/internal'
import { polyfillBodyOf } from './polyfill.ts'

/** The constructor cannot set the first three, refuses statuses above 599, and makes headers writable. */
const KEPT = ['url', 'redirected', 'type', 'status', 'ok', 'statusText', 'headers'] as const

function disguise(copy: Response, original: Response): Response {
  const { clone } = Object.getPrototypeOf(copy) as Response
  for (const key of KEPT) Object.defineProperty(copy, key, { value: original[key], configurable: true })
  return Object.defineProperty(copy, 'clone', {
    value: () => disguise(clone.call(copy), original),
    configurable: true,
    writable: true,
  })
}

/** The same response with another body, since a body that has been read from cannot be put back. */
export function withBody(response: Response, body: ByteSource, signal: AbortSignal | undefined): Response {
  if (!FOR_BROWSER && polyfillBodyOf(response)) return response
  // node-fetch keeps its `size` limit on the response.
  const { headers, size } = response as Response & { size?: number }
  const source: ByteSource = {
    // An abort fails a body even if all of it has arrived.
    read: () => (signal?.aborted ? Promise.reject(reasonOf(signal)) : body.read()),
    cancel: (reason) => body.cancel(reason),
  }
  const Same = response.constructor as typeof Response
  // The constructor takes no body with 204, 205 or 304, though some runtimes give such a response an empty one.
  const status = /^(?!20[45]|304)[2-5]\d\d$/.test(`${response.status}`) ? response.status : 500
  return disguise(
    new Same(
      streamLike(response.body, source, toResponseStream) as BodyInit,
      {
        status,
        headers,
        size,
      } as ResponseInit,
    ),
    response,
  )
}
