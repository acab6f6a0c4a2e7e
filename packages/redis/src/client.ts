import { EventEmitter } from 'node:events'
import { startIdleTimer } from './idle-timer.ts'
import type { Script } from './scripts.ts'

type Listener = (...args: unknown[]) => void

/** An ioredis `Redis` or `Cluster`, or a node-redis client, cluster, pool or sentinel. */
export interface RedisClient {
  eval(...args: never[]): unknown
  duplicate?(...args: never[]): unknown
}

interface Emitter {
  on(event: string, listener: Listener): unknown
  off(event: string, listener: Listener): unknown
}

interface IoRedis extends Emitter {
  status: string
  eval(source: string, keys: 1, ...args: string[]): Promise<unknown>
  evalsha(sha: string, keys: 1, ...args: string[]): Promise<unknown>
  duplicate(): IoRedis
  connect(): Promise<unknown>
  subscribe(channel: string): Promise<unknown>
  disconnect(): void
}

interface NodeRedis extends Emitter {
  isOpen: boolean
  /** Older clusters lack it. */
  isReady?: boolean
  eval(source: string, options: { keys: string[]; arguments: string[] }): Promise<unknown>
  evalSha(sha: string, options: { keys: string[]; arguments: string[] }): Promise<unknown>
  duplicate(): NodeRedis
  connect(): Promise<unknown>
  subscribe(channel: string, listener: (message: unknown) => void): Promise<unknown>
  /** Since version 5; `disconnect` before. */
  destroy?(): unknown
  disconnect(): unknown
}

/** What `createClientPool` gives. It has no `duplicate`, and no event for opening or closing. */
interface Pool extends Pick<NodeRedis, 'isOpen' | 'eval' | 'evalSha'> {
  execute<T>(use: (client: NodeRedis) => T): Promise<T>
}

/** Milliseconds between two looks at whether a pool is open. */
const POOL_POLL = 100

/** A second connection, as one that subscribes can do nothing else. */
export interface Subscription {
  started: Promise<unknown>
  close(): void
}

/** What the store needs of a client, the same for both libraries. */
export interface Driver extends Emitter {
  isReady(): boolean
  run(script: Script, key: string, args: string[]): Promise<unknown>
  subscribe(
    channel: string,
    onMessage: (message: unknown) => void,
    onLost: (error: unknown) => void,
  ): Subscription
}

export function isClient(client: unknown): client is RedisClient {
  const { evalsha, evalSha } = Object(client)
  return typeof (evalsha ?? evalSha) === 'function'
}

/** Whether the store can get a second connection from it. */
export function canCopy(client: unknown): boolean {
  const { duplicate, execute } = Object(client)
  return typeof (duplicate ?? execute) === 'function'
}

export function driverFor(client: RedisClient): Driver {
  if (!client.duplicate) return pool(client as unknown as Pool)
  return 'evalSha' in client
    ? nodeRedis(client as unknown as NodeRedis)
    : ioredis(client as unknown as IoRedis)
}

/** Redis forgets its scripts on a restart or a failover, and each Cluster node has its own. */
async function cached(bySha: () => Promise<unknown>, bySource: () => Promise<unknown>): Promise<unknown> {
  try {
    return await bySha()
  } catch (error) {
    if (error instanceof Error && error.message.includes('NOSCRIPT')) return bySource()
    throw error
  }
}

function ioredis(client: IoRedis): Driver {
  return {
    on: (event, listener) => client.on(event, listener),
    off: (event, listener) => client.off(event, listener),
    // A command would connect a lazyConnect client, and its owner's own connect() would then throw.
    isReady: () => client.status === 'ready',
    run: ({ sha, source }, key, args) =>
      cached(
        () => client.evalsha(sha, 1, key, ...args),
        () => client.eval(source, 1, key, ...args),
      ),
    subscribe(channel, onMessage, onLost) {
      const copy = client.duplicate()
      copy.on('error', onLost)
      copy.on('close', () => onLost(new Error('the connection closed')))
      copy.on('message', (_, message) => onMessage(message))
      // Without the offline queue, a command before 'ready' is refused.
      const ready =
        copy.status === 'wait' ? copy.connect() : new Promise((resolve) => copy.on('ready', resolve))
      return { started: ready.then(() => copy.subscribe(channel)), close: () => copy.disconnect() }
    },
  }
}

const runOn =
  (client: NodeRedis | Pool): Driver['run'] =>
  ({ sha, source }, key, args) =>
    cached(
      () => client.evalSha(sha, { keys: [key], arguments: args }),
      () => client.eval(source, { keys: [key], arguments: args }),
    )

const subscribeOn =
  (duplicate: () => Promise<NodeRedis>): Driver['subscribe'] =>
  (channel, onMessage, onLost) => {
    const copied = duplicate()
    const connected = copied.then(async (copy) => {
      copy.on('error', onLost)
      await copy.connect()
      return copy
    })
    // Destroying a closed client throws, and one destroyed while it connects may still finish connecting.
    const close = (): void =>
      void copied.then((copy) => (copy.destroy ? copy.destroy() : copy.disconnect())).catch(() => {})
    return {
      started: connected.then((copy) => copy.subscribe(channel, onMessage)),
      close() {
        close()
        connected.then(close, close)
      },
    }
  }

function nodeRedis(client: NodeRedis): Driver {
  return {
    on: (event, listener) => client.on(event, listener),
    off: (event, listener) => client.off(event, listener),
    isReady: () => client.isReady ?? client.isOpen,
    run: runOn(client),
    subscribe: subscribeOn(async () => client.duplicate()),
  }
}

function pool(client: Pool): Driver {
  const events = new EventEmitter()
  let wasOpen = client.isOpen
  const watch = (): void => {
    const { isOpen } = client
    if (isOpen !== wasOpen) events.emit(isOpen ? 'ready' : 'end')
    if (events.listenerCount('end') && (isOpen || !wasOpen)) startIdleTimer(watch, POOL_POLL)
    wasOpen = isOpen
  }
  startIdleTimer(watch, POOL_POLL)
  return {
    on: (event, listener) => events.on(event, listener),
    off: (event, listener) => events.off(event, listener),
    isReady: () => client.isOpen,
    run: runOn(client),
    subscribe: subscribeOn(() => client.execute((member) => member.duplicate())),
  }
}
