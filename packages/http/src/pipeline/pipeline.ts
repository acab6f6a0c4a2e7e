import type { Judgment } from '../judgment/judge.ts'
import type { Plan } from '../message/exchange.ts'
import type { Received } from '../message/received.ts'
import { runAttempt, type Steps } from './attempt.ts'
import type { AttemptResult, HttpAttempt, HttpCall, Report, Stages } from './http-call.ts'
import type { Origin } from './origin.ts'
import type { Admit, Send, Stage } from './stage.ts'

type Step<A, B, Out> = (a: A, b: B) => Out
type Wrapper<A, B, Out> = (a: A, next: Step<A, B, Out>, b: B) => Out

/** Puts wrappers around a step, the first outermost. */
const wrap = <A, B, Out>(wrappers: Wrapper<A, B, Out>[], step: Step<A, B, Out>): Step<A, B, Out> =>
  wrappers.reduceRight<Step<A, B, Out>>((next, around) => (a, b) => around(a, next, b), step)

/** The stages of one route, put together once. It knows no feature by name. */
export class Pipeline implements Stages, Steps {
  readonly list: readonly Stage[]
  readonly attempt: (attempt: HttpAttempt) => Promise<AttemptResult>
  readonly admit: Admit
  readonly prepare: Stage['prepare']
  readonly wrapsSend: boolean
  readonly runsUserCode: boolean
  readonly #beginners: NonNullable<Stage['beginCall']>[]
  readonly #enders: NonNullable<Stage['endCall']>[]
  readonly #planners: NonNullable<Stage['plan']>[]
  readonly #aroundSend: NonNullable<Stage['aroundSend']>[]
  readonly #observers: NonNullable<Stage['observe']>[]

  constructor(stages: readonly Stage[]) {
    const all = <Part extends keyof Stage>(part: Part) =>
      stages.flatMap((stage) => stage[part] ?? []) as NonNullable<Stage[Part]>[]
    this.list = stages
    this.#beginners = all('beginCall')
    this.#enders = all('endCall').reverse()
    this.attempt = wrap<HttpAttempt, void, Promise<AttemptResult>>(all('aroundAttempt'), (attempt) =>
      runAttempt(attempt, this),
    )
    // The queue's stage is the last of these. Without it, every attempt is admitted, and has no permit.
    this.admit = wrap(all('aroundAdmit'), () => undefined)
    this.prepare = all('prepare')[0]
    this.#planners = all('plan')
    this.#aroundSend = all('aroundSend')
    this.wrapsSend = this.#aroundSend.length > 0
    this.runsUserCode = all('runsUserCode').includes(true)
    this.#observers = all('observe')
  }

  beginCall(call: HttpCall): void {
    for (const begin of this.#beginners) begin(call)
  }

  endCall<Last extends Received | undefined>(call: HttpCall, last: Last): Last {
    let received = last
    for (const end of this.#enders) received = end(call, received) as Last
    return received
  }

  plan(attempt: HttpAttempt, first: Plan): Plan {
    let plan = first
    for (const change of this.#planners) plan = change(attempt, plan)
    return plan
  }

  wrapSend(toClient: Send): Send {
    return wrap(this.#aroundSend, toClient)
  }

  judge(attempt: HttpAttempt, judgment: Judgment): Judgment {
    return this.list.reduce((latest, stage) => stage.judge?.(attempt, latest) ?? latest, judgment)
  }

  observe(report: Report): void {
    for (const observe of this.#observers) observe(report)
  }

  blockedFor(origin: Origin): number {
    return Math.max(0, ...this.list.map((stage) => stage.blockedFor?.(origin) ?? 0))
  }
}
