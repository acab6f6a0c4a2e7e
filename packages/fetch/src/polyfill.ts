import { ignore } from '@mulligan/core/internal'
import type { ByteSource } from '@mulligan/http/internal'

// React Native's fetch is the whatwg-fetch package, which has no streams.

/** What a request or response was made from, unless a stream has been added to it. A form can be had in no other way. */
export const polyfillBodyOf = (message: Request | Response): BodyInit | undefined =>
  message.body ? undefined : ((message as { _bodyInit?: BodyInit })._bodyInit ?? undefined)

/** The whole body as one chunk. The response stays unread. */
export function sourceOfClone(response: Response): ByteSource {
  let isRead = false
  return {
    async read() {
      if (isRead) return undefined
      isRead = true
      return new Uint8Array(await response.clone().arrayBuffer())
    },
    cancel: ignore,
  }
}
