/** The state of the process. The floors above know what the entries of its lists are. */
interface Shared {
  /** Rises whenever a field below changes what a call would do, so that merged options can be cached. */
  version: number
  defaults: readonly object[]
  overrides: readonly object[]
  enabled: boolean
  listeners: readonly { listener: (event: never) => unknown }[]
  /** The waits recorded by each `instantRetries` in force. */
  instant: readonly number[][]
  /** How far skipped waits have moved the clock of host health. */
  skipped: number
  histories: WeakMap<object, object>
  calls: number
  /** Gives the scope that the running code is in. Set by the first `withOptions`. */
  scope?: () =>
    | { limit<S extends { deadline: number; signal: AbortSignal | undefined }>(settings: S): S }
    | undefined
}

/** One value for the whole process, however many copies of the library are loaded. */
export function singleton<T>(name: string, initial: T): T {
  const scope = globalThis as Record<symbol, unknown>
  const key = Symbol.for(`mulligan.${name}.v1`)
  scope[key] ??= initial
  return scope[key] as T
}

export const shared: Shared = singleton<Shared>('shared', {
  version: 0,
  defaults: [],
  overrides: [],
  enabled: true,
  listeners: [],
  instant: [],
  skipped: 0,
  histories: new WeakMap(),
  calls: 0,
})

type Stack = 'defaults' | 'overrides' | 'listeners' | 'instant'

/** Adds an entry until the returned undo is called. Undos work in any order, and twice. */
export function stack<Name extends Stack>(name: Name, entry: Shared[Name][number]): () => void {
  const set = (entries: unknown[]): void => {
    shared[name] = entries as never
    shared.version++
  }
  set([...shared[name], entry])
  return () => set(shared[name].filter((other) => other !== entry))
}
