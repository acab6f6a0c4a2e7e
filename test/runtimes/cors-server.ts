import { onTestFinished } from 'vitest'
import { answer, type ServerOptions, type Step, startServer } from '../fault-server/index.ts'

const HEADERS = {
  'access-control-allow-origin': '*',
  'access-control-allow-methods': '*',
  'access-control-allow-headers': '*',
  'access-control-expose-headers': '*',
  'cache-control': 'no-store',
}

/** A fault server that a page on another origin may call. `requests` leaves out the preflights. */
export async function serve(script: Step[], options?: ServerOptions) {
  const requests = () => server.requests.filter(({ method }) => method !== 'OPTIONS')
  const server = await startServer(({ seen, response }) => {
    for (const [name, value] of Object.entries(HEADERS)) response.setHeader(name, value)
    // Some runtimes resend any request whose reused connection dies, which would hide what Mulligan does.
    if (!options?.http2) response.setHeader('connection', 'close')
    return seen.method === 'OPTIONS' ? answer(204) : script[Math.min(requests().length, script.length) - 1]
  }, options)
  onTestFinished(() => server.close())
  return { url: server.url as `http://${string}`, requests, server }
}
