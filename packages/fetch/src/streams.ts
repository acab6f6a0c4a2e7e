import { type ByteSource, FOR_BROWSER, isOneShot, sourceOf } from '@mulligan/http/internal'
import { polyfillBodyOf, sourceOfClone } from './polyfill.ts'
import { withBody } from './response.ts'
import { bytesIfAtHand, openUpload, uploadLike } from './upload.ts'

/** All that reads a body. A build without it sends a streamed upload once, and never reads a response. */
export interface Streams {
  openUpload: typeof openUpload
  uploadLike: typeof uploadLike
  bytesIfAtHand: typeof bytesIfAtHand
  openResponse(response: Response): ByteSource | Uint8Array | undefined
  withBody: typeof withBody
}

export const streams: Streams = {
  openUpload,
  uploadLike,
  bytesIfAtHand,
  openResponse(response) {
    if (!FOR_BROWSER && polyfillBodyOf(response)) return sourceOfClone(response)
    const { body } = response
    // The body of a mock, or of node-fetch 2, can be a Buffer.
    return isOneShot(body) ? sourceOf(body) : (body ?? undefined)
  },
  withBody,
}
