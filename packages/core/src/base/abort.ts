interface Entry {
  listeners: Set<() => void>
  fire(): void
}

const waiting = new WeakMap<AbortSignal, Entry>()

/** A function of its own, so that `fire` closes over nothing of the call that happened to come first. */
function entryFor(signal: AbortSignal): Entry {
  const listeners = new Set<() => void>()
  const fire = (): void => {
    for (const each of listeners) each()
  }
  const entry = { listeners, fire }
  waiting.set(signal, entry)
  signal.addEventListener('abort', fire, { once: true })
  return entry
}

/**
 * Listens for an abort until the returned function is called. All calls on one signal share one real
 * listener, because Node warns above ten, and takes longer to add each further one.
 */
export function onAbort(signal: AbortSignal, listener: () => void): () => void {
  // An adapter's stand-in for a signal serves one call, and takes listeners at less cost than this table.
  if ((signal as { isForOneCall?: true }).isForOneCall) {
    signal.addEventListener('abort', listener)
    return () => signal.removeEventListener('abort', listener)
  }
  const { listeners, fire } = waiting.get(signal) ?? entryFor(signal)
  listeners.add(listener)
  return () => {
    if (!listeners.delete(listener) || listeners.size) return
    waiting.delete(signal)
    signal.removeEventListener('abort', fire)
  }
}

const ABORTED = 'This operation was aborted'

/** Signals from polyfills carry no reason, and React Native may have no `DOMException` to stand in for one. */
export function reasonOf({ reason }: AbortSignal): unknown {
  if (reason !== undefined) return reason
  return globalThis.DOMException
    ? new DOMException(ABORTED, 'AbortError')
    : Object.assign(new Error(ABORTED), { name: 'AbortError' })
}
