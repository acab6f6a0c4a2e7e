// A timeout closes an HTTP/1 connection, but under HTTP/2 it only resets one stream. If the connection itself has
// died, as when a NAT forgets it, the client sends every later request down it too.
// Only a connection that a failed attempt is known to have used is checked: any other may be another client's.
import { causesOf, field, ignore, startTimer } from '@mulligan/core/internal'
import { nodeBuiltin } from './node-builtin.ts'

/** Node's `ClientHttp2Session`. */
export interface Session {
  readonly destroyed: boolean
  readonly closed: boolean
  readonly socket?: { readonly bytesRead: number } | undefined
  ping(done: () => void): unknown
  destroy(error: Error): void
  on(event: string, listener: () => void): unknown
}

interface Socket {
  destroy(error: Error): unknown
  prependListener(event: string, listener: () => void): unknown
  on(event: string, listener: () => void): unknown
}

interface Connection {
  readonly session: Session
  /** `hostname:port` */
  readonly host: string
  /** Where the client shows it. A session hides its own. */
  readonly socket: Socket | undefined
  /** Whether one of undici's requests is running on it. */
  readonly carries: ((request: object) => boolean) | undefined
  closing?: Promise<void>
}

interface Connected {
  connectParams: { hostname: string; servername?: string | null; port: string; protocol: string }
  socket: Socket
}

/** The time for a PING to be answered. It is long for a round trip, since a wrong verdict cuts other streams. */
const PING_MS = 1000

/** The connections that are open. */
const connections = new Map<Session, Connection>()
/** The connection that a request used, by the error that it failed with, or by its exchange. */
const used = new WeakMap<object, Connection>()
/** The connections that have a PING out. */
const checks = new Map<Connection, Promise<void>>()
/** Why an attempt is being aborted, in this very call stack. */
let aborting: unknown
let watching = false

const hostOf = (hostname: string, port: string, protocol: string): string =>
  `${hostname.replace(/[[\]]/g, '')}:${port || (protocol === 'http:' ? 80 : 443)}`

function hostIn(url: string): string | undefined {
  const parsed = URL.canParse?.(url) ? new URL(url) : undefined
  return parsed && hostOf(parsed.hostname, parsed.port, parsed.protocol)
}

/** One of undici's private symbols. If it goes missing, this key finds nothing, and nothing is done. */
const keyOf = (owner: object, name: string): symbol =>
  Object.getOwnPropertySymbols(owner).find(({ description }) => description === name) ?? Symbol()

function add(connection: Connection): void {
  const { session, socket } = connection
  if (connections.has(session) || session.destroyed) return
  connections.set(session, connection)
  ;(socket ?? session).on('close', () => connections.delete(session))
}

/** For a client other than undici: notes that the latest attempt of `exchange` went out on `session`. */
export function watchSession(session: Session, url: string, exchange: object): void {
  const host = hostIn(url)
  if (host) add({ session, host, socket: undefined, carries: undefined })
  const connection = connections.get(session)
  if (connection) used.set(exchange, connection)
}

function onConnected({ connectParams, socket }: Connected): void {
  const { hostname, servername, port, protocol } = connectParams
  const session = field(socket, keyOf(socket, 'http2Session')) as Session | undefined
  if (!session?.ping) return
  const client = Object(field(session, keyOf(session, 'client')))
  const [queue, end] = [keyOf(client, 'queue'), keyOf(client, 'pending index')]
  const carries = (request: object): boolean => client[queue]?.lastIndexOf(request, client[end]) >= 0
  // With undici's DNS interceptor the hostname is an address.
  add({ session, host: hostOf(servername || hostname, port, protocol), socket, carries })
}

/** undici publishes a request's error before it takes the request off its connection. */
function onRequestError({ request, error }: { request: object; error: unknown }): void {
  const key = aborting ?? error
  if (Object(key) !== key) return
  for (const connection of connections.values())
    if (connection.carries?.(request)) used.set(key as object, connection)
}

/** From now on, notes the HTTP/2 connections of every undici in the process, the one inside fetch included. */
export function watchConnections(): void {
  if (watching) return
  watching = true
  const channels = nodeBuiltin<{ subscribe?(name: string, listener: (message: never) => void): void }>(
    'diagnostics_channel',
  )
  channels?.subscribe?.('undici:client:connected', onConnected)
  channels?.subscribe?.('undici:request:error', onRequestError)
}

/** Aborts an attempt that has run out of time. A client such as axios gives undici an error of its own for `error`. */
export function abortTimedOut(controller: AbortController | undefined, error: unknown): void {
  aborting = error
  controller?.abort(error)
  aborting = undefined
}

/** undici 6 keeps the state of a closed HTTP/2 connection, and never makes another. Later ones drop it themselves. */
function dropState(session: Session): void {
  const client = Object(field(session, keyOf(session, 'client')))
  const key = keyOf(client, 'http context')
  if (client[key]?.destroyed) client[key] = null
}

/** Resolves when the client has noticed, and so will not send the next request there. */
function close(connection: Connection): Promise<void> {
  // Every request on a broken connection fails at once, and each asks for this.
  connection.closing ??= destroy(connection)
  return connection.closing
}

function destroy({ session, socket }: Connection): Promise<void> {
  const error = new Error('The HTTP/2 connection was closed, as it had stopped answering')
  return new Promise((resolve) => {
    if (socket) {
      socket.prependListener('close', () => resolve(dropState(session)))
      // With this code undici moves its queue to a new connection. With no error at all, undici 6 would crash.
      socket.destroy(Object.assign(error, { code: 'UND_ERR_SOCKET' }))
    } else {
      // axios 1.13 has no listener of its own.
      session.on('error', ignore)
      resolve(session.destroy(Object.assign(error, { code: 'ERR_HTTP2_SESSION_ERROR' })))
    }
  })
}

/** Closes the connection unless it answers a PING in time, or brings any other byte. */
function ping(connection: Connection): Promise<void> {
  const { session } = connection
  const before = session.socket?.bytesRead
  return new Promise((resolve) => {
    const giveVerdict = (): void => {
      const isSilent = !session.destroyed && session.socket?.bytesRead === before
      resolve(isSilent ? close(connection) : undefined)
    }
    // If this process was too busy to read, the second timer lets it catch up.
    let cancel = startTimer(PING_MS, () => {
      cancel = startTimer(1, giveVerdict)
    })
    session.ping(() => {
      cancel()
      resolve()
    })
  })
}

/** Call it when an attempt has failed with no answer. A `silent` one gives cause for a PING. */
export function checkConnection(exchange: object, error: unknown, silent: boolean): void {
  const connection = [exchange, ...causesOf(error)].map((key) => used.get(key as object)).find(Boolean)
  used.delete(exchange)
  if (!connection || !connections.has(connection.session)) return
  // After a TLS error, Node 24 may leave the socket of a destroyed session open, and undici then keeps both.
  if (connection.session.destroyed) void close(connection)
  else if (silent && !connection.session.closed && !checks.has(connection)) {
    checks.set(
      connection,
      ping(connection).then(() => void checks.delete(connection)),
    )
  }
}

/** Resolves when the checks of connections to this request's host are over, or is `undefined` if there are none. */
export function pendingChecks(request: { url(): string }): Promise<unknown> | undefined {
  if (!checks.size) return undefined
  const host = hostIn(request.url())
  const pending = [...checks].flatMap(([connection, check]) => (connection.host === host ? check : []))
  return pending.length ? Promise.all(pending) : undefined
}
