import { randomUUID } from 'node:crypto'

interface BlobData {
  blobId: string
  offset: number
  size: number
}

/** A body, as React Native's JavaScript hands it to the native side. */
interface NativeBody {
  string?: string
  base64?: string
  uri?: string
  blob?: BlobData
  formData?: (NativeBody & { headers: Record<string, string> })[]
}

interface NativeRequest {
  method: string
  url: string
  data: NativeBody
  headers: Record<string, string>
  responseType: 'text' | 'base64' | 'blob'
  timeout: number
}

const BOUNDARY = 'native-boundary'

/** Stands in for the iOS modules under `XMLHttpRequest`, `Blob` and `FileReader`. A file holds its own URI. */
export function nativeModules(emit: (event: string, args: unknown[]) => void) {
  const blobs = new Map<string, Buffer>()
  const requests: Record<number, AbortController> = {}
  let latest = 0
  const read = ({ blobId, offset, size }: BlobData) => blobs.get(blobId).subarray(offset, offset + size)

  function bytesOf({ string, base64, uri, blob, formData }: NativeBody): Buffer {
    if (blob) return read(blob)
    if (base64) return Buffer.from(base64, 'base64')
    if (!formData) return Buffer.from(string ?? uri ?? '')
    const parts = formData.map((part) => {
      const headers = Object.entries(part.headers).map(([name, value]) => `${name}: ${value}\r\n`)
      return `--${BOUNDARY}\r\n${headers.join('')}\r\n${bytesOf(part)}\r\n`
    })
    return Buffer.from(`${parts.join('')}--${BOUNDARY}--\r\n`)
  }

  function encode(bytes: Buffer, as: NativeRequest['responseType'], type: string | null) {
    if (as !== 'blob') return bytes.toString(as === 'text' ? 'utf8' : as)
    const blobId = randomUUID()
    blobs.set(blobId, bytes)
    return { blobId, offset: 0, size: bytes.length, type }
  }

  async function send(id: number, { method, url, data, headers, responseType, timeout }: NativeRequest) {
    const { signal } = requests[id]
    const timer = timeout ? setTimeout(() => requests[id].abort('timeout'), timeout) : undefined
    try {
      if (new URL(url).hostname !== '127.0.0.1') throw new Error('Only loopback is reachable')
      const body = bytesOf(data)
      const type = data.formData && { 'content-type': `multipart/form-data; boundary=${BOUNDARY}` }
      const init = { method, headers: { ...headers, ...type }, body: body.length ? body : undefined, signal }
      const response = await fetch(url, init)
      emit('didReceiveNetworkResponse', [
        id,
        response.status,
        Object.fromEntries(response.headers),
        response.url,
      ])
      const bytes = Buffer.from(await response.arrayBuffer())
      emit('didReceiveNetworkData', [id, encode(bytes, responseType, response.headers.get('content-type'))])
      emit('didCompleteNetworkResponse', [id, null, false])
    } catch (error) {
      emit('didCompleteNetworkResponse', [id, String(error), error === 'timeout'])
    } finally {
      clearTimeout(timer)
    }
  }

  return {
    Networking: {
      sendRequest(request: NativeRequest, onId: (id: number) => void) {
        const id = ++latest
        requests[id] = new AbortController()
        onId(id)
        send(id, request)
      },
      abortRequest: (id: number) => requests[id].abort(),
    },
    BlobModule: {
      getConstants: () => ({ BLOB_URI_SCHEME: 'blob' }),
      addNetworkingHandler() {},
      release() {},
      createFromParts(parts: { data: string | BlobData }[], blobId: string) {
        const bytes = parts.map(({ data }) => (typeof data === 'string' ? Buffer.from(data) : read(data)))
        blobs.set(blobId, Buffer.concat(bytes))
      },
    },
    FileReaderModule: {
      readAsText: async (blob: BlobData) => read(blob).toString(),
      readAsDataURL: async (blob: BlobData) => `data:;base64,${read(blob).toString('base64')}`,
    },
    NativeMicrotasksCxx: { queueMicrotask },
  }
}
