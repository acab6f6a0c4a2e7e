// What node-fetch, and the libraries derived from it, do otherwise than the standard.
import { historyOf } from '@mulligan/core'
import { reasonOf, remember } from '@mulligan/core/internal'
import type { Fetch } from './fetch-request.ts'

/** The Buffer, Blob or stream that a `Request` was given. Without it, the body is taken for a stream of unknown kind. */
export function nodeFetchBodyOf(request: Request): BodyInit | undefined {
  const key = Object.getOwnPropertySymbols(request).find(
    ({ description }) => description === 'Body internals',
  )
  return key && (request as unknown as Record<symbol, { body?: BodyInit }>)[key]?.body
}

/**
 * node-fetch rejects with an `AbortError` of its own, where the standard has the signal's reason. It makes one, and
 * sends nothing, when it is given a signal that has fired.
 */
export function withOwnAbortError(
  call: Promise<Response>,
  fetch: Fetch,
  { url, signal }: { url: string; signal: AbortSignal },
): Promise<Response> {
  return call.catch((error) => {
    if (!signal.aborted || error !== reasonOf(signal)) throw error
    const history = historyOf(error)
    return fetch(url, { signal }).catch((own) => {
      remember(own, history)
      throw own
    })
  })
}

/** Known by the name of one of its errors. A wrapper around it is not, as it might drop the signal and send. */
export const isNodeFetch = (fetch: Fetch): boolean =>
  /["'`]max-redirect["'`]/.test(Function.prototype.toString.call(fetch))
