import {
  Call,
  type CallEvent,
  plain,
  type Reason,
  redact,
  StopSignal,
  timeLimitOf,
  triesOf,
} from '@mulligan/core/internal'
import type { Judgment } from '../judgment/judge.ts'
import type { JudgmentSettings } from '../judgment/judgment-settings.ts'
import type { ByteSource } from '../message/byte-source.ts'
import type { Exchange, Outcome } from '../message/exchange.ts'
import { follow } from '../message/follow-signal.ts'
import type { Received } from '../message/received.ts'
import { HttpRequest } from '../message/request.ts'
import type { Activity } from './activity.ts'
import { NO_STATES } from './feature-state.ts'
import type { HttpFault } from './http-fault.ts'
import type { Origin } from './origin.ts'
import type { StoreSettings } from './store.ts'

/** The settings that the pipeline itself reads. Each feature adds its own. */
export interface PipelineSettings extends JudgmentSettings, StoreSettings {}

/** An attempt that was sent and judged. */
export interface Judged {
  readonly received: Received
  readonly judgment: Judgment
}

/** An attempt that was kept from being sent. A retry then ends with its call's latest failure. */
export interface Refusal {
  readonly refused: Reason
  /** Follows "not retried, because", where the usual words for that reason would mislead. */
  readonly why?: string | undefined
  /** What a call rejects with that has had no attempt. */
  readonly error?: (() => Error) | undefined
}

export type Answer = Judged | Refusal

/** A route's stages, as its calls see them. */
export interface Stages {
  /** Whether a first attempt can be kept waiting or refused. */
  readonly mayHold: boolean
  /** Runs one attempt through all the stages. */
  attempt(attempt: HttpAttempt): Promise<Answer>
  /** Why the attempt would be refused even if its turn came, if it would. */
  refusalOf(attempt: HttpAttempt): Refusal | undefined
  /** Reports a first attempt on the short cut whose call was stopped before it could be judged. */
  reportUnjudged(origin: Origin): void
  /** Milliseconds until the origin takes requests again; 0 if it does now. */
  blockedFor(origin: Origin): number
}

/** Hands an attempt to the client, in a way that installations underneath can recognise. */
export interface Sender {
  send(
    url: string,
    send: () => Promise<Outcome>,
    a: undefined,
    b: undefined,
    isRetry: boolean,
  ): Promise<Outcome>
}

/** What the pipeline knows of the request body. */
export interface RequestBody {
  /** It can be read only once, so two copies cannot be sent side by side. */
  readonly isOneShot: boolean
  /** It cannot be sent again. */
  readonly isSpent: boolean
  /** Its source has failed by itself during the latest attempt. */
  readonly failed?: boolean
  /** Its source has failed, so that no attempt can be made. */
  readonly broken?: { error: unknown } | undefined
  /** Stops a failed attempt from reading on. */
  pause?(): void
}

const REUSABLE: RequestBody = { isOneShot: false, isSpent: false }
const ONE_SHOT: RequestBody = { isOneShot: true, isSpent: true }

/** What a call needs beside its exchange. */
export interface CallContext {
  readonly settings: PipelineSettings
  readonly stages: Stages
  readonly origin: Origin
  readonly activity: Activity
  /** Whether an answer below 400 has to be judged. */
  readonly inspects: boolean
}

/** One call of a client, with all its attempts. */
export class HttpCall extends Call<PipelineSettings, HttpFault> {
  readonly stages: Stages
  readonly inspects: boolean
  readonly activity: Activity
  readonly sender: Sender
  readonly exchange: Exchange<unknown, unknown>
  readonly request: HttpRequest
  /** Where the next attempt goes. */
  origin: Origin
  body: RequestBody
  /** Requests given to the client, copies included. */
  sends = 0
  /** What the current attempt has received, and what the one before it did, which may still be draining. */
  latest: Received[] = []
  retired: Received[] | undefined = undefined
  states: readonly object[] = NO_STATES
  /** Set by a stage that knows why no retry may follow. */
  declare veto: Reason | undefined
  /** What the loop ended with. A stage around the call may hand it over inside another body. */
  declare result: Received | undefined
  /** It asks for the rest of a response that the caller has been given. */
  declare isContinuation: boolean | undefined

  constructor(context: CallContext, sender: Sender, exchange: Exchange<unknown, unknown>, started: number) {
    super(context.settings, started)
    this.stages = context.stages
    this.inspects = context.inspects
    this.activity = context.activity
    this.origin = context.origin
    this.sender = sender
    this.exchange = exchange
    this.request = new HttpRequest(exchange, context.origin.name)
    this.body = exchange.upload ? ONE_SHOT : REUSABLE
  }

  override tell(event: CallEvent): void {
    super.tell(event, { method: plain(this.request.method), url: plain(redact(this.request.url())) })
  }

  /** How long after its start the call may still begin an attempt. */
  get timeLimit(): number {
    return timeLimitOf(this.settings, this.fault?.tries ?? triesOf(this.settings), this.excused)
  }

  /** A controller that also aborts with the caller's signals and with `also`, even after the call has settled. */
  followSignals(also?: AbortSignal): AbortController {
    const own = this.exchange.createController?.()
    return follow([own ? undefined : this.exchange.signal, this.settings.signal, also], own)
  }
}

/** A copy is sent beside an attempt that is still under way. It is a luxury, and so never queues. */
export type AttemptKind = 'first' | 'retry' | 'copy'

/** One request on its way to the wire, and back. */
export class HttpAttempt {
  readonly call: HttpCall
  readonly kind: AttemptKind
  /** Ends this attempt alone, wherever it is. It also fires when the call stops. */
  readonly stop: StopSignal = new StopSignal()
  /** From 1, once it is sent; 0 until then. */
  number = 0
  /** Milliseconds from when it is sent. */
  timeout: number
  /** Set for a first attempt that took the short cut: it has been sent, and has only to be judged. */
  sent: Received | undefined
  /** Called as it goes to the client. */
  onSend: (() => void) | undefined = undefined
  /** For a stage that sends further requests within this one: reports it now, as answered, which frees its permits. */
  reportAnswered: ((received: Received) => void) | undefined = undefined
  /** Set by a stage that has an answer which is worth more than the timeout's error, should the time run out. */
  ifTimedOut: ((error: unknown) => Received) | undefined = undefined
  // Stages around the send set these for the client: see `Plan`.
  upload: ByteSource | undefined = undefined
  body: unknown = undefined
  /** The response body is wanted as a stream. For a client that gives whole bodies, the pipeline gathers it. */
  streamed = false
  controller: AbortController | undefined = undefined

  constructor(call: HttpCall, kind: AttemptKind, sent?: Received) {
    this.call = call
    this.kind = kind
    this.timeout = call.settings.timeout
    this.sent = sent
  }

  /** The signal that the client is given. Ask for it before the send, if the request may have to be aborted. */
  signal(): AbortSignal {
    this.controller ??= this.call.followSignals()
    return this.controller.signal
  }
}
