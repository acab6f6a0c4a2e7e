export interface AbortListener {
  handleEvent(): void
}

/** The listeners of one signal. */
class Listeners {
  readonly all = new Set<AbortListener>()
  /** A function, since a look-alike of a signal may take nothing else. */
  readonly fire = (): void => {
    for (const each of this.all) each.handleEvent()
  }
}

const waiting = new WeakMap<AbortSignal, Listeners>()

/** An adapter's stand-in for a signal serves one call, and takes listeners at less cost than the table does. */
const isStandIn = (signal: AbortSignal): boolean => (signal as { isForOneCall?: true }).isForOneCall === true

/** All calls on one signal share one real listener, because Node warns above ten, and takes longer to add each further one. */
export function addAbortListener(signal: AbortSignal, listener: AbortListener): void {
  if (isStandIn(signal)) {
    signal.addEventListener('abort', listener)
    return
  }
  let listeners = waiting.get(signal)
  if (!listeners) {
    listeners = new Listeners()
    waiting.set(signal, listeners)
    signal.addEventListener('abort', listeners.fire, { once: true })
  }
  listeners.all.add(listener)
}

export function removeAbortListener(signal: AbortSignal, listener: AbortListener): void {
  if (isStandIn(signal)) {
    signal.removeEventListener('abort', listener)
    return
  }
  const listeners = waiting.get(signal)
  if (!listeners?.all.delete(listener) || listeners.all.size) return
  waiting.delete(signal)
  signal.removeEventListener('abort', listeners.fire)
}

/** Listens for an abort until the returned function is called. */
export function onAbort(signal: AbortSignal, handleEvent: () => void): () => void {
  const listener = { handleEvent }
  addAbortListener(signal, listener)
  return () => removeAbortListener(signal, listener)
}

const ABORTED = 'This operation was aborted'

/** Signals from polyfills carry no reason, and React Native may have no `DOMException` to stand in for one. */
export function reasonOf({ reason }: AbortSignal): unknown {
  if (reason !== undefined) return reason
  return globalThis.DOMException
    ? new DOMException(ABORTED, 'AbortError')
    : Object.assign(new Error(ABORTED), { name: 'AbortError' })
}
