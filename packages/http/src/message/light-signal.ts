type Listener = (() => void) | { handleEvent(): void }

const NO_LISTENERS: readonly Listener[] = []

/**
 * Stands in for an `AbortController` and its signal, which together cost several microseconds to make. It is for
 * clients that never see it, as undici, or that take a look-alike, as axios does.
 */
export class LightSignal {
  aborted = false
  reason: unknown = undefined
  #listeners = NO_LISTENERS
  readonly #parent: LightSignal | undefined

  /** It also aborts when `parent` does. */
  constructor(parent?: LightSignal) {
    this.#parent = parent
    if (parent?.aborted) this.abort(parent.reason)
    else parent?.addEventListener('abort', this)
  }

  /** `onAbort` looks for this. */
  get isForOneCall(): true {
    return true
  }

  get signal(): AbortSignal {
    return this as unknown as AbortSignal
  }

  abort(reason?: unknown): void {
    if (this.aborted) return
    this.aborted = true
    this.reason = reason
    this.#parent?.removeEventListener('abort', this)
    for (let listener = this.#listeners[0]; listener; listener = this.#listeners[0]) {
      this.removeEventListener('abort', listener)
      if (typeof listener === 'function') listener()
      else listener.handleEvent()
    }
  }

  handleEvent(): void {
    this.abort(this.#parent?.reason)
  }

  throwIfAborted(): void {
    if (this.aborted) throw this.reason
  }

  addEventListener(_type: 'abort', listener: Listener): void {
    const all = this.#listeners
    this.#listeners = all.length ? all.concat([listener]) : [listener]
  }

  removeEventListener(_type: 'abort', listener: Listener): void {
    const all = this.#listeners
    const at = all.indexOf(listener)
    if (at >= 0) this.#listeners = all.length > 1 ? all.toSpliced(at, 1) : NO_LISTENERS
  }
}
