import { listOf, type Parser } from '@mulligan/core/internal'
import { withServerWait } from '../../judgment/judge.ts'
import { parseUrl } from '../../message/url.ts'
import { stateOf } from '../../pipeline/feature-state.ts'
import { type AttemptResult, type HttpAttempt, isRefusal, type Judged } from '../../pipeline/http-call.ts'
import type { Feature } from '../../pipeline/stage.ts'
import { Rotation } from './rotation.ts'

export interface FailoverOption {
  /**
   * Fallback origins, used in turn on retries. They are sent the request's credentials.
   * @default none
   * @example { hosts: { 'eu.example': { origins: ['https://us.example'] } } }
   */
  origins?: readonly string[] | undefined
}

type Next = (attempt: HttpAttempt) => Promise<AttemptResult>

export const origin: Parser<string> = (value, at) => {
  const url = typeof value === 'string' || value instanceof URL ? parseUrl(`${value}`) : undefined
  return url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`
    ? url.origin
    : at.refuse(value, "use an origin with a scheme and no path or user, such as 'https://eu.example.com'")
}

/** A failure that another origin may not have. One that is the caller's own, such as a 401, would follow the call. */
const movesOn = ({ received, judgment }: Judged): boolean => judgment.health === 'sick' || !received.failed

/** Offers the attempt to each origin in turn, until one takes it. */
async function offer(attempt: HttpAttempt, rotation: Rotation, next: Next): Promise<AttemptResult> {
  const { call } = attempt
  const { failure } = call
  const from = call.origin
  let refusal: AttemptResult | undefined
  for (const each of rotation.order(!!failure?.judgment && movesOn(failure as Judged))) {
    rotation.moveTo(each)
    const answer = await next(attempt)
    if (!isRefusal(answer)) return answer
    refusal ??= answer
    // A retry that has queued at one origin has had its time.
    if (answer.refused !== 'circuit-open' && answer.refused !== 'wait-too-long') break
  }
  rotation.moveTo(from)
  return refusal ?? { refused: 'wait-too-long' }
}

async function failOver(attempt: HttpAttempt, next: Next): Promise<AttemptResult> {
  const { call } = attempt
  const rotation = stateOf(call, Rotation)
  const answer = await offer(attempt, rotation, next)
  if (isRefusal(answer) || !answer.judgment.retriable || call.request.foreign) return answer
  const { judgment } = answer
  const { max, clamp } = call.settings.retryAfter
  const asked = Math.min(judgment.serverWait ?? 0, clamp ? max : Infinity)
  rotation.noteWait(asked)
  if (!movesOn(answer)) return answer
  // One origin's wait holds the call only until another is free.
  const wait = rotation.shortestWait()
  if (wait >= asked) return answer
  return { ...answer, judgment: withServerWait(judgment, wait, call.settings) }
}

export const failover: Feature<{ origins: readonly string[] | undefined }> = {
  name: 'failover',
  defaults: { origins: undefined },
  parsers: { origins: listOf(origin) },
  crossOrigin: (host, top) => ({ origins: host.origins === top.origins ? undefined : host.origins }),
  stage: ({ origins }) =>
    origins?.length
      ? {
          aroundAttempt(attempt, next) {
            const { request, isContinuation } = attempt.call
            const [home] = request.trusted
            if (!home || request.foreign || isContinuation) return next(attempt)
            if (attempt.kind === 'first') request.trusted = [...new Set([home, ...origins])]
            return failOver(attempt, next)
          },
        }
      : undefined,
}
