// The request for the rest of a download is a call of its own, which begins with the failure that broke the body.
import { runLoop } from '@mulligan/core/internal'
import { judge } from '../../judgment/judge.ts'
import type { Exchange, HeaderRecord } from '../../message/exchange.ts'
import { Received } from '../../message/received.ts'
import { type AttemptResult, HttpCall, type Judged, type Stages } from '../../pipeline/http-call.ts'
import { HttpJob } from '../../pipeline/http-job.ts'

export interface RangeRequest {
  /** `Range`, and the headers that go with it. */
  headers: HeaderRecord
  signal: AbortSignal
  /** What broke the body, or `undefined` if the server sent only a part, and ended it in good order. */
  error: unknown
  /** How many of the latest ranges brought nothing. Each has used a try. */
  stalls: number
}

/** The request of the whole download, as it has been changed, for a range. */
function rangeExchange(whole: HttpCall, { headers, signal }: RangeRequest): Exchange<unknown, undefined> {
  const { request } = whole
  return {
    method: 'GET',
    signal,
    url: () => request.url(),
    headers: () => ({ ...request.headers(), ...headers }),
    send: (plan) =>
      whole.exchange.send({
        ...plan,
        attempt: ++whole.sends,
        url: plan.url ?? request.moved,
        headers: { ...request.patch, ...headers, ...plan.headers },
        signal: plan.signal ?? signal,
        resumable: true,
      }),
    deliver: () => undefined,
  }
}

function rangeCall(whole: HttpCall, range: RangeRequest): HttpCall {
  // The caller has its answer by now, so the hooks and limits that end with the call are left out.
  const settings = { ...whole.settings, onGiveUp: undefined, onSettled: undefined, deadline: Infinity }
  const { now } = settings
  const { stages, activity } = whole.context
  const updatedStages = (): Stages | undefined => whole.context.updatedStages(whole.exchange)
  const context = { settings, stages, origin: whole.origin, activity, inspects: false, updatedStages }
  const call = new HttpCall(context, whole.sender, rangeExchange(whole, range), now())
  call.isContinuation = true
  call.state = whole.state
  call.request.foreign = whole.request.foreign
  const broke = range.error !== undefined
  if (broke) {
    call.failures = range.stalls
    call.sends = call.attempts = range.stalls + 1
  }
  call.tell = (event) => {
    const why = `${broke ? 'the body broke off' : 'the server sent a part'}; asking for ${range.headers.range}`
    if (event.type === 'retry') whole.tell(event)
    if (event.type === 'attempt') whole.tell({ ...event, type: 'resume', why })
  }
  return call
}

class RangeJob extends HttpJob<Received> {
  /** What broke the body stands in for the first attempt. */
  #error: unknown

  constructor(call: HttpCall, error: unknown) {
    super(call)
    this.#error = error
  }

  override attempt(): Promise<AttemptResult> {
    const { call } = this
    const error = this.#error
    if (error === undefined) return super.attempt()
    this.#error = undefined
    return call.race(async (): Promise<Judged> => {
      const received = new Received({ error })
      return { received, judgment: await judge(call.settings, call.request, received, call.attempts) }
    })
  }

  deliver(rest: Received): Received {
    this.release(rest)
    return rest
  }

  reject(error: unknown): never {
    this.release()
    throw error
  }
}

/** Asks for the rest of a download, after the usual judgment and wait. */
export async function requestRange(whole: HttpCall, range: RangeRequest): Promise<Received> {
  const call = rangeCall(whole, range)
  const { request } = call
  try {
    return await runLoop(call, new RangeJob(call, range.error))
  } finally {
    // A client that gathers would otherwise start the download again, past its tries or before the server's wait is over.
    const reason = call.history?.reason
    if (reason !== 'not-retriable' && reason !== 'aborted') whole.veto = reason
    // What hooks have changed holds for later ranges too.
    whole.request.moved = request.moved ?? whole.request.moved
    whole.request.patch = request.patch ? { ...whole.request.patch, ...request.patch } : whole.request.patch
    whole.request.foreign = request.foreign
    whole.origin = call.origin
  }
}
