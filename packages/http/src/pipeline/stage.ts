import type { Hints, Parsers } from '@mulligan/core/internal'
import type { BodyParsers } from '../judgment/http-matcher.ts'
import type { Judgment } from '../judgment/judge.ts'
import type { Plan } from '../message/exchange.ts'
import type { Received } from '../message/received.ts'
import type { HttpRequest } from '../message/request.ts'
import type { FEATURE_NAMES } from './feature-names.ts'
import type {
  AttemptResult,
  HttpAttempt,
  HttpCall,
  Permit,
  PipelineSettings,
  Refusal,
  Report,
} from './http-call.ts'
import type { Origin } from './origin.ts'

/** No permit is given where there is nothing to give back or to report to. */
export type Admission = Permit | Refusal | undefined

/**
 * A retry that has `beforeRetry` hooks is admitted in two parts. `'before-hooks'` asks for the first, and the permit
 * that this gave asks for the rest.
 */
export type AdmissionPart = 'before-hooks' | Permit | undefined

export type Admit = (attempt: HttpAttempt, part: AdmissionPart) => Admission | Promise<Admission>
export type Send = (attempt: HttpAttempt, plan: Plan) => Promise<Received>

/**
 * What one feature does to the calls of one route. Each part is optional. They stand here in the order in which a
 * request first meets them, and within each part the stages run in the order of the list of features.
 */
export interface Stage {
  /** Called before the first attempt. */
  beginCall?(call: HttpCall): void
  /**
   * Called after the last, in reverse order, with what is to be handed over, or nothing if the call rejects. It gives
   * that, or a replacement.
   */
  endCall?(call: HttpCall, received: Received | undefined): Received | undefined
  /** Wraps one attempt, from before it waits until it has been judged. */
  aroundAttempt?(
    attempt: HttpAttempt,
    next: (attempt: HttpAttempt) => Promise<AttemptResult>,
  ): Promise<AttemptResult>
  /** Wraps the wait for permission to send. The innermost is the queue. */
  aroundAdmit?(attempt: HttpAttempt, next: Admit, part: AdmissionPart): Admission | Promise<Admission>
  /** Gives the request of this one attempt, after all its waits. At most one stage has it. */
  prepare?(attempt: HttpAttempt): Promise<HttpRequest>
  /** Changes what the client is given. */
  plan?(attempt: HttpAttempt, plan: Plan): Plan
  /** Wraps the client, within the attempt's `timeout`. */
  aroundSend?(attempt: HttpAttempt, next: Send, plan: Plan): Promise<Received>
  /** Changes the judgment of a failure. */
  judge?(attempt: HttpAttempt, judgment: Judgment): Judgment
  /** Hears once of every request that was sent. */
  observe?(report: Report): void
  /** At most this many milliseconds pass until this stage lets requests through to the origin again. */
  blockedFor?(origin: Origin): number
  /** It can keep a first attempt waiting. */
  readonly holdsFirstAttempts?: boolean
  /** It needs a streamed request body as `Plan.upload`, even one that is sent only once. */
  readonly readsUpload?: boolean
  /** It runs a function of the user's while the attempt holds its permit. */
  readonly runsUserCode?: boolean
}

/** A feature: its options, and the stage that it makes of them. `Own` are its settings. */
export interface Feature<Own = object> {
  /** Its key in `FEATURE_NAMES`, which gives its place. */
  readonly name: keyof typeof FEATURE_NAMES
  /** Every setting that `stage` reads. A call that gives one of them gets stages of its own. */
  readonly defaults: Own
  /** For a policy, a host pattern or a call. */
  readonly parsers: Partial<Parsers<Own>>
  /** For a single call only. */
  readonly callParsers?: Partial<Parsers<Own>>
  /** The fields of matchers and rules that read a body. */
  readonly bodyParsers?: BodyParsers
  /** For the one feature that changes how layers of options are read and merged. */
  readonly layers?: {
    parsers<Layer>(parsers: object, hints: Hints): Parsers<Layer>
    merge<Settings extends PipelineSettings>(below: Settings, layer: Partial<Settings>): Settings
  }
  /** A feature that this one cannot do without. */
  readonly requires?: Feature
  /**
   * Called once for a route, with the stages before it; `undefined` while the feature is off. Read the engine's options
   * from the call.
   */
  stage?(settings: Own & PipelineSettings, earlier: readonly Stage[]): Stage | undefined
  /**
   * For a feature that can set credentials or move a request: its settings for a hop at an origin that a redirect chose,
   * given those of that host and those at the top of the policy.
   */
  crossOrigin?(host: Own, top: Own): Own
  /** Told of each known origin after `policy.update`, with the new settings of its root. */
  update?(origin: Origin, settings: Own & PipelineSettings): void
  /** This feature's fields of `policy.stats()`. */
  stats?(origin: Origin): object
}
