import type { Judgment } from '../judgment/judge.ts'
import type { Plan } from '../message/exchange.ts'
import type { Received } from '../message/received.ts'
import { runAttempt, type Steps } from './attempt.ts'
import type { AttemptResult, HttpAttempt, HttpCall, Report, Stages } from './http-call.ts'
import { runAttempts } from './http-job.ts'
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
  /** Runs a whole call, and gives what is handed over. */
  readonly run: (call: HttpCall) => Promise<Received>
  readonly attempt: (attempt: HttpAttempt) => Promise<AttemptResult>
  readonly admit: Admit
  readonly prepare: Stage['prepare']
  readonly wrapsSend: boolean
  readonly runsUserCode: boolean
  readonly #planners: NonNullable<Stage['plan']>[]
  readonly #aroundSend: NonNullable<Stage['aroundSend']>[]
  readonly #observers: NonNullable<Stage['observe']>[]

  constructor(stages: readonly Stage[]) {
    const all = <Part extends keyof Stage>(part: Part) =>
      stages.flatMap((stage) => stage[part] ?? []) as NonNullable<Stage[Part]>[]
    this.list = stages
    this.run = wrap<HttpCall, void, Promise<Received>>(all('aroundCall'), (call) => runAttempts(call))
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
