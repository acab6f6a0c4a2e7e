// How a layer learns that a request has come through another. The layer above marks its options `mulligan: false`.
// A mark is lost where the options are, as between fetch and its dispatcher. So the layer above also publishes the
// URL that it is sending: to its call stack always, and to its async context where no mark can travel.
import { monotonic, singleton } from '@mulligan/core/internal'
import { nodeBuiltin } from '../message/node-builtin.ts'
import { FOR_BROWSER } from '../message/platform.ts'
import { parseUrl } from '../message/url.ts'

interface Layer {
  readonly seesHops: boolean
}

/** A request on its way down from one layer. */
interface Sending {
  layer: Layer
  url: string
  /** A layer underneath that has recognised it, and will see the hops of its redirects too. */
  inner?: Layer
  /** Sockets and timers made on the way keep their async context for as long as they live. */
  expires?: number
}

interface Storage {
  getStore(): Sending | undefined
  run<T>(sending: Sending, send: () => T): T
  disable(): void
}

/** Copies of every release share this object, so its fields keep their meaning, and later ones are optional. */
interface Stacking {
  layers: number
  /** The layer that is sending right now, in this very call stack. */
  layer?: Layer | undefined
  url: string
  storage?: Storage | undefined
  /** 0 while the storage is off. Release 0.1 writes a time here, and then turns the storage off itself. */
  until: number
  /** How many of the layers are undici dispatchers. */
  dispatchers?: number
  /** How many requests in flight use the storage. */
  followed?: number
}

export const stacking: Stacking = singleton<Stacking>('stacking', {
  layers: 0,
  layer: undefined,
  url: '',
  until: 0,
})

/** On the way down a query may be added and a relative URL completed. */
function isSameRequest(above: string, below: string, { seesHops }: Layer): boolean {
  const [upper, lower] = [above, below].map((url) => parseUrl(url, 'relative://host'))
  if (!upper || !lower) return above === below
  if (upper.pathname !== lower.pathname) return false
  if (upper.host === lower.host || upper.protocol === 'relative:' || lower.protocol === 'relative:')
    return true
  // undici's DNS interceptor swaps a name for its address.
  return !FOR_BROWSER && seesHops && upper.port === lower.port && /^\[|^[\d.]+$/.test(lower.hostname)
}

/** Whether another layer is sending this very request, as opposed to one that a wrapper between them makes. */
export function isSentFromAbove(below: Layer, url: string): boolean {
  const { layer } = stacking
  let sending: Sending | undefined = layer && { layer, url: stacking.url }
  const stored = !FOR_BROWSER && stacking.until ? stacking.storage?.getStore() : undefined
  if (stored && monotonic() < (stored.expires ?? Infinity) && (!layer || layer === stored.layer))
    sending = stored
  if (!sending || sending.layer === below) return false
  if (sending.inner !== below && !isSameRequest(sending.url, url, below)) return false
  if (below.seesHops) sending.inner = below
  return true
}

/** AsyncLocalStorage slows every promise in the process before Node 24, so it is on only while a request needs it. */
export function sendInContext<T>(layer: Layer, url: string, send: () => T): T {
  if (!stacking.storage) {
    const hooks = nodeBuiltin<{ AsyncLocalStorage: new () => Storage }>('async_hooks')
    if (!hooks) return send()
    stacking.storage = new hooks.AsyncLocalStorage()
  }
  const { storage } = stacking
  const sending: Sending = { layer, url, expires: Infinity }
  const end = (): void => {
    sending.expires = 0
    stacking.followed = (stacking.followed ?? 1) - 1
    if (stacking.followed || stacking.until !== Infinity) return
    stacking.until = 0
    // workerd's storage cannot be turned off, and costs nothing when left on.
    try {
      storage.disable()
    } catch {}
  }
  stacking.followed = (stacking.followed ?? 0) + 1
  stacking.until ||= Infinity
  let result: T | undefined
  try {
    result = storage.run(sending, send)
    return result
  } finally {
    Promise.resolve(result).then(end, end)
  }
}
