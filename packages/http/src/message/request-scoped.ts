/**
 * Whether timers, I/O and promise continuations belong to the incoming request that made them, and are dropped when it
 * ends, as on workerd. There a call must not wait on another call's timer or promise, nor clear its timer.
 *
 * `navigator.userAgent` needs a compatibility flag, and platforms built on workerd replace it. `WebSocketPair` is always there.
 */
export const hasRequestScopedIo = (): boolean => 'WebSocketPair' in globalThis
