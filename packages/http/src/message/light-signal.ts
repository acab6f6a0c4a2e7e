type Listener = (() => void) | { handleEvent(): void }

/**
 * Stands in for an `AbortController` and its signal, which together cost several microseconds to make. It is for
 * clients that never see it, as undici, or that take a look-alike, as axios does.
 */
export class LightSignal {
  aborted = false
  reason: unknown = undefined
  #listeners: Listener[] | undefined
  readonly #parent: LightSignal | undefined

  /** It also aborts when `parent` does. */
  constructor(parent?: LightSignal) {
    this.#parent = parent
    if (parent?.aborted) this.abort(parent.reason)
    else parent?.addEventListener('abort', this)
  }

  /** `addAbortListener` looks for this. */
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
    for (let listener = this.#listeners?.shift(); listener; listener = this.#listeners?.shift()) {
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
    if (this.#listeners) this.#listeners.push(listener)
    else this.#listeners = [listener]
  }

  removeEventListener(_type: 'abort', listener: Listener): void {
    const listeners = this.#listeners
    const at = listeners?.indexOf(listener) ?? -1
    if (!listeners || at < 0) return
    if (at === listeners.length - 1) listeners.pop()
    else listeners.splice(at, 1)
  }
}
