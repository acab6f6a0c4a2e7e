import {
  Call,
  type CallEvent,
  plain,
  plainUrl,
  type Reason,
  type StopSignal,
  timeLimitOf,
  triesOf,
} from '@mulligan/core/internal'
import type { Health, Judgment } from '../judgment/judge.ts'
import type { JudgmentSettings } from '../judgment/judgment-settings.ts'
import type { Exchange, PendingOutcome } from '../message/exchange.ts'
import { follow } from '../message/follow-signal.ts'
import type { Received } from '../message/received.ts'
import { HttpRequest } from '../message/request.ts'
import type { Activity } from './activity.ts'
import type { FailedRequest } from './failed-request.ts'
import { NO_STATES } from './feature-state.ts'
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
  /** Milliseconds after which another call makes sense, if that is known. */
  readonly retryIn?: number | undefined
}

export type AttemptResult = Judged | Refusal

export const isRefusal = (result: unknown): result is Refusal =>
  (result as Partial<Refusal> | undefined)?.refused !== undefined

/** What came of one request that was sent. */
export interface Report {
  readonly attempt: HttpAttempt
  readonly origin: Origin
  readonly health: Health
  /** These two are on the origin's clock. */
  readonly sentAt: number
  readonly now: number
  /** These two are missing for an attempt that was stopped. */
  readonly received: Received | undefined
  readonly judgment: Judgment | undefined
}

/** Permission to send one attempt. Its methods are called in this order, or else `giveBack` is. */
export interface Permit {
  /** The request is being handed to the client. */
  sent(now: number): void
  /** The attempt is over, and has yet to be judged. */
  answered(received: Received | undefined, now: number): void
  judged(report: Report): void
  /** The hooks before the call's next attempt begin or end. They may call the same host. */
  setInHooks(isInHooks: boolean): void
  /** The call has sent its next attempt, or has ended. */
  close(): void
  /** The attempt is not sent after all. */
  giveBack(): void
}

/** A route's stages, as its calls see them. */
export interface Stages {
  readonly list: readonly object[]
  /** One of them runs a function of the user's while an attempt holds its permit. */
  readonly runsUserCode: boolean
  beginCall(call: HttpCall): void
  endCall<Last extends Received | undefined>(call: HttpCall, last: Last): Last
  /** Runs one attempt through all the stages. */
  attempt(attempt: HttpAttempt): Promise<AttemptResult>
  /** Milliseconds until the origin takes requests again; 0 if it does now. */
  blockedFor(origin: Origin): number
}

/** Hands an attempt to the client, in a way that installations underneath can recognise. */
export interface Sender {
  readonly hasOtherLayers: boolean
  send<A, B>(
    url: string,
    send: (a: A, b: B) => PendingOutcome,
    a: A,
    b: B,
    acrossAwaits: boolean,
  ): PendingOutcome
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
  readonly activity: Activity<HttpCall>
  /** Whether an answer below 400 has to be judged. */
  readonly inspects: boolean
  /** The stages that a call to this URL would get now, if the policy has been updated since this one began. */
  updatedStages(request: { url(): string }): Stages | undefined
}

let calls = 0

const NOTHING: readonly Received[] = []

/** One call of a client, with all its attempts. */
export class HttpCall extends Call<PipelineSettings, FailedRequest> {
  /** Calls are numbered as they begin. */
  readonly order: number = ++calls
  readonly context: CallContext
  readonly sender: Sender
  readonly exchange: Exchange<unknown, unknown>
  readonly request: HttpRequest
  /** Where the next attempt goes. */
  origin: Origin
  body: RequestBody
  /** Requests given to the client, hedges included. */
  sends = 0
  /** What the current attempt has received, and what the one before it did, which may still be draining. */
  latest: readonly Received[] = NOTHING
  retired: readonly Received[] = NOTHING
  /** The permit of the latest attempt that was no hedge. It is closed when the next is sent. */
  permit: Permit | undefined = undefined
  states: readonly object[] = NO_STATES
  /** The monotonic time, while the call is still in its caller's tick. It saves a reading of the clock. */
  tickTime: number | undefined = undefined
  /** Set by a stage that knows why no retry may follow. */
  declare veto: Reason | undefined
  /** It asks for the rest of a response that the caller has been given. */
  declare isContinuation: boolean | undefined
  /** The request as events show it, until it is moved. */
  #told: { moved: string | undefined; method: string; url: string } | undefined

  constructor(context: CallContext, sender: Sender, exchange: Exchange<unknown, unknown>, started: number) {
    super(context.settings, started, exchange.signal)
    this.context = context
    this.origin = context.origin
    this.sender = sender
    this.exchange = exchange
    this.request = new HttpRequest(exchange, context.origin.name)
    this.body = exchange.upload ? ONE_SHOT : REUSABLE
  }

  override tell(event: CallEvent): void {
    const { request } = this
    if (!this.#told || this.#told.moved !== request.moved) {
      const { moved, method } = request
      this.#told = { moved, method: method === 'GET' ? method : plain(method), url: plainUrl(request.url()) }
    }
    super.tell(event, { method: this.#told.method, url: this.#told.url })
  }

  override setInHooks(isInHooks: boolean): void {
    this.permit?.setInHooks(isInHooks)
  }

  override watch(): void {
    this.context.activity.noteWait(this)
    super.watch()
  }

  /** How long after its start the call may still begin an attempt. */
  get timeLimit(): number {
    return timeLimitOf(this.settings, this.failure?.tries ?? triesOf(this.settings), this.queuedMs)
  }

  /** A controller that also aborts with the caller's signals and with `also`, even after the call has settled. */
  followSignals(also?: AbortSignal): AbortController {
    const own = this.exchange.createController?.()
    return follow([own ? undefined : this.signal, this.settings.signal, also], own)
  }

  /** Lets go of what earlier attempts received, as a new one begins. */
  retire(): void {
    if (!this.sends) return
    for (const received of this.retired) received.discard()
    for (const received of this.latest) received.retire()
    this.retired = this.latest
    this.latest = NOTHING
  }
}

/** A hedge is sent beside an attempt that is still under way. */
export type AttemptKind = 'first' | 'retry' | 'hedge'

/** One request on its way to the client, and back. */
export class HttpAttempt {
  readonly call: HttpCall
  readonly kind: AttemptKind
  /** Ends this attempt, wherever it is. It is the call's, unless the attempt can be ended alone. */
  readonly stop: StopSignal
  /** From 1, once it is sent; 0 until then. */
  number = 0
  controller: AbortController | undefined = undefined
  /** Called as it is sent. It may give a timeout in place of the call's. */
  declare onSend?: () => number | undefined
  /** For a stage that sends further requests within this one: reports it now, as a success, which frees its permit. */
  declare reportEarly?: (received: Received) => void
  /** Set by a stage that has an answer which is worth more than the timeout's error, should the time run out. */
  declare ifTimedOut?: (error: unknown) => Received

  constructor(call: HttpCall, kind: AttemptKind, stop: StopSignal = call.stop) {
    this.call = call
    this.kind = kind
    this.stop = stop
  }

  /** The signal that the client is given. Ask for it before the send, if the request may have to be aborted. */
  signal(): AbortSignal {
    this.controller ??= this.call.followSignals()
    return this.controller.signal
  }
}
