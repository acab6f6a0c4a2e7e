import type { AsyncLocalStorage } from 'node:async_hooks'
import type { ClientRequest } from 'node:http'
import { nodeBuiltin } from '../../message/node-builtin.ts'

// Node's clients give a body that is in memory to the socket in one write, and report nothing more. Only the socket
// shows how much of it is left. undici and node:http both publish their requests, with the socket.

interface Handle {
  /** Under TLS, the TCP connection. */
  _parent?: Handle
  bytesWritten?: number
  /** Bytes that the operating system has not taken yet. Node's own socket timeout reads this too. */
  writeQueueSize?: number
}

interface Socket {
  _handle?: Handle | null
}

interface Published {
  request: { method: string }
  socket: Socket
}

let scope: AsyncLocalStorage<SocketWrites> | false | undefined
/** The attempt that each of undici's requests belongs to. */
const owners = new WeakMap<object, SocketWrites | undefined>()
let claimed: SocketWrites | undefined

function subscribe(): AsyncLocalStorage<SocketWrites> | false {
  const hooks = nodeBuiltin<typeof import('node:async_hooks')>('async_hooks')
  const channels = nodeBuiltin<{ subscribe?(name: string, listener: (message: Published) => void): void }>(
    'diagnostics_channel',
  )
  // Windows reports a write only once all of it is done, so a slow one would look stalled.
  if (!hooks || !channels?.subscribe || globalThis.process.platform === 'win32') return false
  const storage = new hooks.AsyncLocalStorage<SocketWrites>()
  channels.subscribe('undici:request:create', ({ request }) => owners.set(request, storage.getStore()))
  channels.subscribe('undici:client:sendHeaders', ({ request, socket }) => {
    if (claimed) owners.set(request, claimed)
    claimed = undefined
    owners.get(request)?.add(request, socket)
  })
  for (const end of ['headers', 'error'])
    channels.subscribe(`undici:request:${end}`, ({ request }) => owners.get(request)?.delete(request))
  // This comes once the whole body has been given to the socket.
  channels.subscribe('http.client.request.start', (message) => {
    const request = message.request as ClientRequest
    const owner = storage.getStore()
    if (!owner || !request.socket || request.writableFinished) return
    owner.add(request, request.socket as Socket)
    for (const end of ['finish', 'close']) request.once(end, () => owner.delete(request))
  })
  return storage
}

/** The sockets that one attempt is writing to, over HTTP/1 on Node. */
export class SocketWrites {
  readonly #method: string
  readonly #sockets = new Map<object, Socket>()

  constructor(method: string) {
    this.#method = method
  }

  /** Requests with the attempt's method that begin inside `send` count as its own. */
  during<T>(send: () => T): T {
    scope ??= subscribe()
    return scope ? scope.run(this, send) : send()
  }

  /** A request that has waited in a full pool begins in the async context of another. */
  claimNext(): void {
    claimed = this
    queueMicrotask(() => {
      claimed = undefined
    })
  }

  add(request: Published['request'], socket: Socket): void {
    if (request.method === this.#method) this.#sockets.set(request, socket)
  }

  delete(request: object): void {
    this.#sockets.delete(request)
  }

  /** Changes whenever the operating system takes more bytes. It is empty while none are waiting. */
  position(): string {
    let position = ''
    for (const socket of this.#sockets.values()) {
      let handle = socket._handle
      while (handle?._parent) handle = handle._parent
      if (handle?.writeQueueSize) position += `${handle.bytesWritten}-${handle.writeQueueSize} `
    }
    return position
  }
}
