import { onAbort, reasonOf } from '@mulligan/core/internal'
import { FOR_BROWSER } from './platform.ts'

interface Hub {
  /** Held here because a derived signal does not keep an `AbortSignal.timeout` alive. */
  source: AbortSignal
  relay: AbortSignal
  followers: Set<WeakRef<AbortSignal>>
  fire(): void
}

const SWEEP_EVERY = 64

const hubs = new WeakMap<AbortSignal, Hub>()
/** A controller lives as long as the client holds its signal, which is as long as the body can be read. */
const controllers = new WeakMap<AbortSignal, AbortController>()
let registry: FinalizationRegistry<[Hub, WeakRef<AbortSignal>]> | undefined

function hubOf(source: AbortSignal): Hub {
  let hub = hubs.get(source)
  if (!hub) {
    const followers: Hub['followers'] = new Set()
    const fire = (): void => {
      for (const each of followers) controllers.get(each.deref() as AbortSignal)?.abort(reasonOf(source))
      // The reason's stack can lead back to a follower, which the registry would then keep for ever.
      followers.clear()
      registry?.unregister(followers)
    }
    // Listening to a derived signal leaves no listener on the caller's. It is made once for each signal,
    // since on Node 20 every `AbortSignal.any` leaves a little behind on its source.
    const relay = source instanceof AbortSignal ? (AbortSignal.any?.([source]) ?? source) : source
    hub = { source, relay, followers, fire }
    hubs.set(source, hub)
  }
  return hub
}

function leave([hub, follower]: [Hub, WeakRef<AbortSignal>]): void {
  if (hub.followers.delete(follower) && !hub.followers.size) hub.relay.removeEventListener('abort', hub.fire)
}

/** Makes a controller also abort when any of `sources` does, even after the call has settled. */
export function follow(
  sources: (AbortSignal | undefined)[],
  controller: AbortController = new AbortController(),
): AbortController {
  const { signal } = controller
  for (const source of sources) {
    if (source?.aborted) controller.abort(reasonOf(source))
    if (!source || signal.aborted) continue
    // Older workerd has neither weak references nor signals that outlive a request.
    if (typeof WeakRef === 'undefined') {
      onAbort(source, () => controller.abort(reasonOf(source)))
      continue
    }
    const hub = hubOf(source)
    const follower = new WeakRef(signal)
    if (!hub.followers.size) hub.relay.addEventListener('abort', hub.fire, { once: true })
    hub.followers.add(follower)
    controllers.set(signal, controller)
    registry ??= globalThis.FinalizationRegistry && new FinalizationRegistry(leave)
    registry?.register(signal, [hub, follower], hub.followers)
    // Hermes has weak references, but does not report when they are cleared.
    if (!FOR_BROWSER && !registry && hub.followers.size % SWEEP_EVERY === 0)
      for (const each of hub.followers) if (!each.deref()) leave([hub, each])
  }
  return controller
}
