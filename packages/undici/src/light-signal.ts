type Listener = (() => void) | { handleEvent(): void }

/**
 * Stands in for an `AbortController` and its signal, which together cost several microseconds to make.
 * undici never sees it: a request is aborted through its own controller.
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

  get signal(): AbortSignal {
    return this as unknown as AbortSignal
  }

  abort(reason?: unknown): void {
    if (this.aborted) return
    this.aborted = true
    this.reason = reason
    this.#parent?.removeEventListener('abort', this)
    const listeners = this.#listeners
    this.#listeners = undefined
    for (const listener of listeners ?? []) {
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
    const at = this.#listeners?.indexOf(listener) ?? -1
    if (at >= 0) this.#listeners?.splice(at, 1)
  }
}
