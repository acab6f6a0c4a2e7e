import http, { type IncomingMessage } from 'node:http'
import https from 'node:https'
import { brotliDecompressSync, unzipSync } from 'node:zlib'
import { retryRequest, type SendAttempt } from 'mulligan/http'
import { onTestFinished } from 'vitest'
import { readAll } from '../harness/observe.ts'
import type { Driver } from './driver.ts'

const DECODERS = { gzip: unzipSync, deflate: unzipSync, br: brotliDecompressSync }

async function wholeBodyOf(response: IncomingMessage): Promise<Buffer> {
  const bytes = await readAll(response)
  const decode = bytes.length && DECODERS[response.headers['content-encoding'] as string]
  return decode ? decode(bytes) : bytes
}

/** A small client on node:http. Like fetch, it rejects with the reason of its signal. */
export const retryRequestDriver: Driver = {
  name: 'retryRequest',
  lacks: {
    http2: 'node:http speaks only HTTP/1.1',
    redirects: 'node:http follows no redirect',
    ownBody: 'the request body stays inside `send`',
    uploads: '`send` makes the request body, anew for each attempt',
    liveBody: 'a stream in the result of `send` is handed over unread',
    badUrls: 'retryRequest refuses a URL that is not one, before the client sees it',
  },
  connect(policy, { poolOfOne }) {
    const pool = new http.Agent({ keepAlive: true, ...(poolOfOne && { maxSockets: 1 }) })
    onTestFinished(() => pool.destroy())
    return async (url, { method = 'GET', body, follow: _, ...call }, whole) => {
      async function send({ url, headers, signal }: Partial<SendAttempt> & { url: string }) {
        const [{ request }, agent] = url.startsWith('https:') ? [https, undefined] : [http, pool]
        try {
          signal?.throwIfAborted()
          const response = await new Promise<IncomingMessage & { body?: Buffer }>((resolve, reject) => {
            request(url, { method, headers, signal, agent }, resolve)
              .on('error', reject)
              .end(body instanceof ArrayBuffer ? Buffer.from(body) : body)
          })
          if (whole) response.body = await wholeBodyOf(response)
          return response
        } catch (error) {
          throw signal?.aborted ? signal.reason : error
        }
      }
      const raw = await (policy
        ? retryRequest({ ...call, method, url, redirect: 'manual' }, send, policy)
        : send({ ...call, url }))
      return {
        status: raw.statusCode as number,
        headers: raw.headers,
        raw,
        body: raw.body ? [raw.body] : raw,
      }
    }
  },
}
