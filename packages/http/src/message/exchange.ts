import type { ByteSource } from './byte-source.ts'

/** Header values by lower-case name. A repeated header is joined into one. */
export type HeaderRecord = Record<string, string | undefined>

/**
 * One call, as an adapter presents it. An adapter translates between its client and this contract, and
 * decides nothing. `Raw` is whatever it needs to hand an outcome back; `Result` is what its caller gets.
 */
export interface Exchange<Raw, Result> {
  /** In upper case. */
  readonly method: string
  /** The caller's signal. When it fires, the call rejects with its reason. */
  readonly signal: AbortSignal | undefined
  /**
   * Makes the controller of one attempt, which must also abort when `signal` does. For a client that needs no real
   * `AbortSignal`, which is costly to make: its signal needs only `aborted`, `reason`, and the two listener methods.
   */
  createController?(): AbortController | undefined
  /** The URL that the client asks for, with its query. Relative only if the client leaves it so. */
  url(): string
  /** The request's own headers. */
  headers(): HeaderRecord
  /** The request body in whatever form the client has it. Only text is ever looked at. */
  body?(): unknown
  /**
   * Present when sending the body uses it up. Called at most once, as the call begins, and only if the body
   * is to be recorded or held. Otherwise, or if it gives nothing, the first plan has no `upload` and there
   * is no second attempt.
   */
  readonly upload?: (() => ByteSource | undefined) | undefined
  /** A redirect has turned the request into a GET, so the `body` option has nothing to make. */
  readonly lostItsBody?: boolean | undefined
  /** Whether the latest attempt is known to have followed a redirect. Asked when it is cut off without an outcome. */
  wasRedirected?(): boolean
  /**
   * Sends one attempt, and resolves when the client has a response or an error. Two may run at once
   * (hedging), and one may follow `deliver` (resuming). A throw or a rejection counts as an error outcome.
   */
  send(plan: Plan): PendingOutcome<Raw>
  /**
   * For a client that hands over whole bodies only, and that streams when a plan is `resumable`: reads
   * `body` to its end and gives the outcome that the client would have given. It is part of the attempt.
   */
  readonly gather?: ((outcome: Outcome<Raw>, body: ByteSource) => Promise<Outcome<Raw>>) | undefined
  /**
   * Returns or throws what the client did. Called at most once, and only for an outcome with a reply:
   * for any other the call rejects with the error. `body` takes the place of the reply's stream, if that
   * has been read from or is being resumed.
   */
  deliver(outcome: Outcome<Raw>, body: ByteSource | undefined): Result
  /** Called in place of rejecting the call with an error, one that `deliver` threw included. */
  reject?(error: unknown): Result
}

/** A promise of an outcome, or as much of one as the pipeline uses. */
export interface PendingOutcome<Raw = unknown> {
  then<Next>(
    onOutcome: (outcome: Outcome<Raw>) => Next | PromiseLike<Next>,
    onError: (error: unknown) => Next | PromiseLike<Next>,
  ): Promise<Next>
}

/** How one attempt differs from the caller's request. What is `undefined` stays as the caller gave it. */
export interface Plan {
  /** From 1. Hedged copies and resumed downloads count as later attempts. */
  readonly attempt: number
  /** Replaces the whole URL, query included. */
  readonly url: string | undefined
  /** Headers to set, or to remove where the value is `undefined`. */
  readonly headers: HeaderRecord | undefined
  /** The URL has moved to an untrusted origin: drop credentials that the client keeps outside the headers. */
  readonly foreign: boolean
  /** Replaces the caller's signal. It follows that signal, also after the response is delivered. */
  readonly signal: AbortSignal | undefined
  /** Replaces a one-shot body, from its first byte. */
  readonly upload: ByteSource | undefined
  /** Replaces the body with what the `body` option made, in any form that the client accepts. */
  readonly body: unknown
  /** The download may be resumed, so the reply's body should be a stream where the client allows it. */
  readonly resumable: boolean
  /** Present while the progress of the request body is watched. */
  readonly progress?: UploadProgress | undefined
}

export interface Progress {
  readonly loaded: number
  readonly total?: number | undefined
}

export interface ProgressOptions<Event> {
  readonly data?: unknown
  onUploadProgress?: ((event: Event) => void) | undefined
}

/** Hears how the request body of one attempt moves. A `Plan.upload` already reports to it. */
export interface UploadProgress {
  /** For a client that reports progress events: wraps the callback in the options of this attempt. */
  listenTo<Event extends Progress>(options: ProgressOptions<Event>): void
  /** The same source, which reports each read. */
  track(source: ByteSource): ByteSource
  /** undici is about to write this attempt's request, in this tick. */
  writing(): void
}

/** What came of one attempt: a reply, or else an error. */
export interface Outcome<Raw = unknown> {
  readonly raw?: Raw
  /** Absent when no usable answer came, as when a body was cut before the client handed anything over. */
  readonly reply?: Reply | undefined
  /** What the client threw. It stands beside a reply when the client rejects on a status. */
  readonly error?: unknown
  /** Whether the client followed a redirect. `false` only with proof; `undefined` when nothing shows. */
  readonly redirected?: boolean | undefined
  /** The client itself shows that no byte of the request, on any hop, was written. */
  readonly unsent?: boolean | undefined
}

export interface Reply {
  readonly status: number
  /** Where the answer came from after redirects, if the client tells. */
  readonly url?: string | undefined
  /** As the server sent them, `content-encoding` included where that can be known. Called only on need. */
  headers(): HeaderRecord
  /**
   * The body if it is already whole, or else its live stream, which stays untouched until it is read or
   * cancelled. Called at most once, and only on need.
   */
  body(): ByteSource | Uint8Array | string | undefined
  /** Frees the connection of a reply that is not handed over, where `body` gives no stream to cancel. May be called twice. */
  release?(): void
  /** For a client that leaves bodies compressed: gives up to `limit` decoded bytes from a body's start. */
  readonly decode?:
    | ((
        body: AsyncIterable<Uint8Array>,
        encoding: string,
        limit: number,
      ) => AsyncIterable<Uint8Array> | Iterable<Uint8Array>)
    | undefined
}
