// Runs in a page. It gives the tests both lite entries in one form, and the full fetch entry.
import axios from 'axios'
import { installRetry } from 'mulligan/axios/lite'
import { idempotencyKey, idleTimeout, rateLimit, replay, waitForOnline } from 'mulligan/features'
import { wrapFetch as wrapFull } from 'mulligan/fetch'
import { wrapFetch } from 'mulligan/fetch/lite'

const use = [idempotencyKey, idleTimeout, rateLimit, replay, waitForOnline]

/** What has happened so far. `progress` is the bytes that the client has taken of an upload. */
const seen = { progress: 0, errors: [] as string[], retryNow: undefined as unknown }

/** Not plain bytes, which Chromium would also copy to the debugger. */
const blobOf = (size: number) => new Blob([new Uint8Array(size)])

function streamOf(size: number): ReadableStream {
  return new ReadableStream({
    pull(controller) {
      if (seen.progress === size) return controller.close()
      seen.progress += 2 ** 16
      controller.enqueue(new Uint8Array(2 ** 16))
    },
  })
}

/** A number for `body` means that many bytes, in the form whose progress the client shows, unless `asBlob`. */
export interface Request {
  method?: string
  body?: string | number
  asBlob?: boolean
}

const CLIENTS = {
  fetch(policy: object, url: string, { method, body, asBlob }: Request) {
    const given = typeof body === 'number' ? (asBlob ? blobOf(body) : streamOf(body)) : body
    return wrapFetch(fetch, policy)(url, { method, body: given, duplex: 'half' } as RequestInit)
  },
  xhr(policy: object, url: string, { method, body }: Request) {
    const instance = axios.create({ adapter: 'xhr', validateStatus: null })
    installRetry(instance, policy)
    if (typeof body !== 'number') return instance.request({ url, method, data: body })
    const onUploadProgress = ({ loaded }) => Object.assign(seen, { progress: loaded })
    return instance.request({ url, method, data: blobOf(body), onUploadProgress })
  },
}

/** Gives the status, or the name of the error. */
function send(client: keyof typeof CLIENTS, options: object, url: string, request: Request) {
  const policy = {
    use,
    delay: 1,
    maxElapsed: Infinity,
    onFailure: ({ error }) => seen.errors.push(error?.name),
    onRetry: ({ retryNow }) => Object.assign(seen, { retryNow }),
    ...options,
  }
  return CLIENTS[client](policy, url, request).then(
    ({ status }) => status,
    ({ name }) => name,
  )
}

Object.assign(globalThis, { send, seen, entries: { lite: wrapFetch, full: wrapFull } })
