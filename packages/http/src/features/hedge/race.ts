import { monotonic, Stop, StopSignal, shared, startTimer, triesAllowed } from '@mulligan/core/internal'
import { withServerWait } from '../../judgment/judge.ts'
import { assessStatus } from '../../judgment/statuses.ts'
import { isRepeatable, READS } from '../../judgment/write-safety.ts'
import { stateOf } from '../../pipeline/feature-state.ts'
import { type AttemptResult, HttpAttempt, isRefusal, type Judged } from '../../pipeline/http-call.ts'
import { Latencies } from './latencies.ts'

/** When to send the second copy. */
export type HedgeAfter = number | 'p95'

interface Arrival {
  copy: HttpAttempt
  answer: Judged
  worth: number
}

/** An answer of this worth ends the race. */
const FINAL = 5

/**
 * A quick failure must not beat a slow success, least of all one that the race itself caused: a 409 for a key in
 * use, or a 404 for what the other copy deleted. Failures rank so: the first copy's permanent answer, a server's
 * wait, any other transient answer, the second copy's permanent answer, no answer.
 */
function worthOf({ call, kind }: HttpAttempt, { received, judgment }: Judged): number {
  const status = received.outcome.reply?.status
  if (status === undefined) return 0
  if (status < 400) return FINAL
  if (assessStatus(status, received.headers, call.settings.statusCodes).transient)
    return judgment.asked ? 3 : 2
  return READS.includes(call.request.method) ? FINAL : kind === 'hedge' ? 1 : 4
}

/** The best answer. If a retry follows it, that obeys the longest wait which either copy was asked for. */
function winnerOf(arrivals: Arrival[]): Arrival {
  const best = arrivals.reduce((a, b) => (a.worth > b.worth ? a : b))
  const { received, judgment } = best.answer
  const wait = Math.max(...arrivals.map(({ answer }) => answer.judgment.serverWait ?? 0))
  if (judgment.retriable && wait > (judgment.serverWait ?? 0))
    best.answer = { received, judgment: withServerWait(judgment, wait, best.copy.call.settings) }
  return best
}

/** Makes an attempt, and races a second copy against it if it has had no answer `after` it was sent. */
export function race(
  { call, kind }: HttpAttempt,
  after: HedgeAfter,
  next: (attempt: HttpAttempt) => Promise<AttemptResult>,
): Promise<AttemptResult> {
  const first = new HttpAttempt(call, kind, new StopSignal())
  const { settings, request } = call
  const running = new Set<HttpAttempt>()
  const arrivals: Arrival[] = []
  let sentAt = 0
  let cancelTimer: (() => void) | undefined

  return new Promise((resolve, reject) => {
    /** Cancels all but the winner. */
    function end(winner?: Arrival, error?: unknown): void {
      cancelTimer?.()
      for (const copy of running) copy.stop.fire(new Stop('aborted', error))
      running.clear()
      for (const { copy, answer } of arrivals) {
        if (copy === winner?.copy) continue
        answer.received.discard()
        copy.controller?.abort()
      }
    }

    function arrived(copy: HttpAttempt, answer: AttemptResult): void {
      if (!running.delete(copy)) return
      if (!isRefusal(answer)) arrivals.push({ copy, answer, worth: worthOf(copy, answer) })
      else if (copy === first) resolve(answer)
      if (!arrivals.length) return
      const winner = winnerOf(arrivals)
      // A failure stands only if the other copy does no better. One that has yet to be sent is not waited for.
      if (winner.worth < FINAL && [...running].some(({ number }) => number)) {
        winner.answer.received.park()
        return
      }
      if (after === 'p95' && winner.worth === FINAL) stateOf(call.origin, Latencies).add(monotonic() - sentAt)
      end(winner)
      resolve(winner.answer)
    }

    function launch(copy: HttpAttempt): void {
      running.add(copy)
      copy.signal()
      const leave = call.stop.listen((stop) => copy.stop.fire(stop))
      next(copy)
        .finally(leave)
        .then(
          (answer) => arrived(copy, answer),
          (error) => {
            // A hedge that is stopped before it is sent, as by a drain, ends nothing else.
            if (error instanceof Stop && !copy.number && copy !== first)
              return arrived(copy, { refused: error.reason })
            if (!running.delete(copy)) return
            // At the deadline, the call may yet hand over what has arrived.
            if (call.stop.fired) cancelTimer?.()
            else end(undefined, error)
            reject(error)
          },
        )
    }

    function hedge(delay: number): void {
      // The first copy may have its answer, and be waiting only for a matcher.
      if (call.latest.length) return
      const copy = new HttpAttempt(call, 'hedge', new StopSignal())
      copy.onSend = () => {
        // The hedge uses a try, so that `tries` bounds the requests.
        call.failures++
        call.origin.hedges++
        const why = `no answer after ${Math.round(delay)} ms; racing a second copy`
        if (shared.listeners.length) call.tell({ type: 'hedge', attempt: call.attempts, why })
        // The two requests are one attempt, with one timeout.
        return Math.max(0, settings.timeout - (monotonic() - sentAt))
      }
      launch(copy)
    }

    first.onSend = () => {
      sentAt = monotonic()
      const delay = after === 'p95' ? stateOf(call.origin, Latencies).p95 : after
      const mayCopy = call.sends < triesAllowed(settings) && !call.body.isOneShot
      // Asked here, since `idempotent` may throw, and nothing would catch that in the timer.
      if (delay !== undefined && mayCopy && isRepeatable(settings, request))
        cancelTimer = startTimer(delay, () => hedge(delay))
      return undefined
    }
    launch(first)
  })
}
