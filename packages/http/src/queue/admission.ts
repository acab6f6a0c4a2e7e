// The queue as a feature. It collects the gates of the features that require it, and admits attempts through them.
import { stateOf } from '../pipeline/feature-state.ts'
import { type HttpAttempt, isRefusal, type Refusal, type Stages } from '../pipeline/http-call.ts'
import type { Admission, AdmissionPart, Feature, Stage } from '../pipeline/stage.ts'
import { type StoreSettings, storeParser } from '../pipeline/store.ts'
import { watchForDeadlock } from './deadlock.ts'
import type { Gate, GatedStage, GateSource } from './gate.ts'
import type { Leases } from './leases.ts'
import { type QueueSettings, queueParsers } from './options.ts'
import { Queue, queueOf } from './queue.ts'
import { Tickets } from './tickets.ts'
import { type Admitter, Waiter } from './waiter.ts'

const sourcesIn = (stages: Stages['list']): GateSource[] =>
  stages.flatMap((stage: GatedStage) => stage.gates ?? [])

/** The holder itself must start the renewals of its lease. */
function keptAlive(
  admission: Tickets | Refusal | Promise<Tickets | Refusal>,
  leases: Leases<Tickets>,
): Admission | Promise<Admission> {
  if (admission instanceof Promise) return admission.then((later) => keptAlive(later, leases))
  if (!isRefusal(admission)) leases.keepAlive(admission)
  return admission
}

/** Admits attempts through some of a route's gates. */
class Sources implements Admitter {
  readonly #list: readonly GateSource[]
  readonly #isIncluded: (source: GateSource) => boolean
  /** What the first part of the admission has taken. */
  readonly #earlier: Tickets | undefined

  constructor(all: readonly GateSource[], part: AdmissionPart) {
    this.#isIncluded = ({ beforeHooks }) =>
      part === 'before-hooks' ? beforeHooks !== undefined : !part || beforeHooks !== 'only'
    this.#list = all.filter(this.#isIncluded)
    this.#earlier = part instanceof Tickets ? part : undefined
  }

  gatesOf(attempt: HttpAttempt): Gate[] | Refusal {
    const { context, exchange } = attempt.call
    const updated = context.updatedStages(exchange)
    const sources = updated
      ? [
          ...this.#list.filter((source) => !source.followsUpdates),
          ...sourcesIn(updated.list).filter((source) => source.followsUpdates && this.#isIncluded(source)),
        ]
      : this.#list
    const gates: Gate[] = []
    for (const source of sources) {
      const refusal = source.add(attempt, gates)
      if (refusal) return refusal
    }
    return gates
  }

  take(attempt: HttpAttempt, queue: Queue, gates: readonly Gate[]): Tickets {
    const tickets = this.#earlier ?? new Tickets(queue)
    for (const gate of gates) {
      const ticket = gate.take?.(attempt)
      if (ticket) tickets.list.push(ticket)
    }
    const watch = attempt.call.context.stages.runsUserCode && watchForDeadlock(queue, gates)
    if (watch) tickets.list.push(watch)
    queue.leases?.grant(tickets)
    return tickets
  }

  admit(attempt: HttpAttempt): Admission | Promise<Admission> {
    const gates = this.gatesOf(attempt)
    if (!Array.isArray(gates)) return gates
    if (!gates.length) return this.#earlier
    const queue = stateOf(attempt.call.origin, Queue)
    let isOpen = !queue.busy
    for (const gate of gates) {
      const wait = gate.isAskedLast ? 0 : gate.wait(attempt)
      // Asked of every gate, so that no attempt waits at one only to be refused at another.
      if (typeof wait === 'object') return wait
      isOpen &&= !wait
    }
    for (let i = gates.length; isOpen && i--; )
      isOpen = !gates[i]?.isAskedLast || gates[i]?.wait(attempt) === 0
    const admission = isOpen ? this.take(attempt, queue, gates) : new Waiter(attempt, queue, this).wait(gates)
    return queue.leases ? keptAlive(admission, queue.leases) : admission
  }
}

function queueStage(earlier: readonly Stage[]): Stage {
  const all = sourcesIn(earlier)
  const whole = new Sources(all, undefined)
  return {
    holdsFirstAttempts: all.some(({ beforeHooks }) => beforeHooks !== 'only'),
    aroundAdmit: (attempt, _, part) => (part ? new Sources(all, part) : whole).admit(attempt),
  }
}

export const queue: Feature<QueueSettings & Partial<StoreSettings>> = {
  name: 'queue',
  defaults: {},
  parsers: { ...queueParsers, store: storeParser },
  stage: (_, earlier) => queueStage(earlier),
  update: (origin) => queueOf(origin)?.regate(),
}
