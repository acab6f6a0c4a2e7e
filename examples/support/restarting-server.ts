import { once } from 'node:events'
import { createServer, type RequestListener } from 'node:http'
import type { AddressInfo } from 'node:net'

export interface RestartingServer {
  origin: string
  close(): void
}

/** A loopback server that drops its connections at request number `at`, and refuses new ones for `downFor` milliseconds. */
export async function startRestartingServer(
  handle: RequestListener,
  { at, downFor }: { at: number; downFor: number },
): Promise<RestartingServer> {
  let requests = 0
  let restart: NodeJS.Timeout | undefined
  const server = createServer((request, response) => {
    if (++requests !== at) return handle(request, response)
    close()
    console.log(`    The server goes down for ${downFor} ms, at request ${at}.`)
    restart = setTimeout(
      () => server.listen(port, '127.0.0.1', () => console.log('    The server is back.')),
      downFor,
    )
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { port } = server.address() as AddressInfo

  function close(): void {
    clearTimeout(restart)
    server.close().closeAllConnections()
  }
  return { origin: `http://127.0.0.1:${port}`, close }
}
