/** Flat `[name, value, ...]` in undici's legacy interface, and an object in its controller interface. */
export type Fields = unknown[] | Record<string, unknown>

/** The means to steer one request: the part of undici's controller that Mulligan uses. */
export interface Flow {
  abort(reason: unknown): void
  pause(): void
  resume(): void
  readonly rawHeaders?: unknown
  readonly rawTrailers?: unknown
}

/** The callbacks that both interfaces share. They only report progress. */
export interface Progress {
  onBodySent?(chunk: unknown): void
  onRequestSent?(): void
  onResponseStarted?(): void
}

/** A handler of either interface: legacy (undici 6 and 7) or controller (7 and 8). */
export interface Handler extends Progress {
  onConnect?(abort: (reason?: unknown) => void, context: unknown): void
  onHeaders?(status: number, headers: Fields, resume: () => void, statusText: string | undefined): unknown
  onData?(chunk: Uint8Array): unknown
  onComplete?(trailers: Fields | undefined): void
  onError?(error: unknown): void

  onRequestStart?(controller: Flow, context: unknown): void
  onResponseStart?(controller: Flow, status: number, headers: Fields, statusText: string | undefined): void
  onResponseData?(controller: Flow, chunk: Uint8Array): void
  onResponseEnd?(controller: Flow, trailers: Fields | undefined): void
  onResponseError?(controller: Flow, error: unknown): void
}

/** What happens to one request, whichever interface reported it. */
export interface Receiver {
  progress(name: keyof Progress, chunk?: unknown): void
  /** The request is about to be written. Comes again for each hop that an inner interceptor follows. */
  start(flow: Flow, context: unknown): void
  /** Also for 1xx answers. */
  head(flow: Flow, status: number, headers: Fields, statusText: string | undefined): void
  data(chunk: Uint8Array): void
  end(trailers: Fields | undefined, rawTrailers: unknown): void
  fail(error: unknown): void
}

class LegacyHandler implements Handler, Flow {
  private readonly receiver: Receiver
  private abortRequest: ((reason: unknown) => void) | undefined
  private resumeRequest: (() => void) | undefined
  private paused = false

  constructor(receiver: Receiver) {
    this.receiver = receiver
  }

  abort(reason: unknown): void {
    this.abortRequest?.(reason)
  }

  pause(): void {
    this.paused = true
  }

  resume(): void {
    if (!this.paused) return
    this.paused = false
    this.resumeRequest?.()
  }

  onConnect(abort: (reason: unknown) => void, context: unknown): void {
    this.abortRequest = abort
    this.receiver.start(this, context)
  }

  onHeaders(status: number, headers: Fields, resume: () => void, statusText: string | undefined): boolean {
    this.resumeRequest = resume
    this.receiver.head(this, status, headers, statusText)
    return !this.paused
  }

  onData(chunk: Uint8Array): boolean {
    this.receiver.data(chunk)
    return !this.paused
  }

  onComplete(trailers: Fields | undefined): void {
    this.receiver.end(trailers, undefined)
  }

  onError(error: unknown): void {
    this.receiver.fail(error)
  }

  onBodySent(chunk: unknown): void {
    this.receiver.progress('onBodySent', chunk)
  }

  onRequestSent(): void {
    this.receiver.progress('onRequestSent')
  }

  onResponseStarted(): void {
    this.receiver.progress('onResponseStarted')
  }
}

class ControllerHandler implements Handler {
  declare private readonly receiver: Receiver

  constructor(receiver: Receiver) {
    this.receiver = receiver
  }

  onRequestStart(controller: Flow, context: unknown): void {
    this.receiver.start(controller, context)
  }

  onResponseStart(controller: Flow, status: number, headers: Fields, statusText: string | undefined): void {
    this.receiver.head(controller, status, headers, statusText)
  }

  onResponseData(_controller: Flow, chunk: Uint8Array): void {
    this.receiver.data(chunk)
  }

  onResponseEnd(controller: Flow | undefined, trailers: Fields | undefined): void {
    this.receiver.end(trailers, controller?.rawTrailers)
  }

  onResponseError(_controller: Flow | undefined, error: unknown): void {
    this.receiver.fail(error)
  }

  onBodySent(chunk: unknown): void {
    this.receiver.progress('onBodySent', chunk)
  }

  onRequestSent(): void {
    this.receiver.progress('onRequestSent')
  }

  onResponseStarted(): void {
    this.receiver.progress('onResponseStarted')
  }
}

/**
 * A handler to dispatch with. It must speak the caller's own interface: undici 7 converts between the two,
 * but a round trip merges Set-Cookie headers under the fetch of Node 20 and 22.
 */
export function handlerFor(receiver: Receiver, legacy: boolean): Handler {
  return legacy ? new LegacyHandler(receiver) : new ControllerHandler(receiver)
}
