import { type Hook, hooks, runHooks } from '@mulligan/core/internal'
import { mayApply } from '../../judgment/credentials.ts'
import type { PendingRetry } from '../../judgment/judgment-options.ts'
import { parseUrl } from '../../message/url.ts'
import type { FailedRequest } from '../../pipeline/failed-request.ts'
import { type HttpAttempt, type HttpCall, isRefusal } from '../../pipeline/http-call.ts'
import type { Admission, Admit, Feature } from '../../pipeline/stage.ts'
import { revise } from './revise.ts'

export interface BeforeRetryOption {
  /**
   * Awaited after the wait, just before each retry. It may change the request's `url` and `headers`. Moving to
   * another origin drops the credentials that it does not set itself.
   * @default none
   * @example { beforeRetry: ({ request }) => request.headers.set('x-signature', sign()) }
   */
  beforeRetry?: ((retry: PendingRetry) => unknown) | undefined
}

type Hooks = Hook<PendingRetry>[] | undefined

/** Runs the policy's hooks and then the rule's, which may not fit where the first have moved the call. */
async function runBeforeRetry(call: HttpCall, failure: FailedRequest, ofPolicy: Hooks): Promise<void> {
  async function run(each: Hook<PendingRetry>[]): Promise<void> {
    const { moved } = call.request
    await revise({ request: call.request, origin: call.origin.name, hook: 'beforeRetry' }, (request) => {
      // Read last, since a hook may work out from it when the call began.
      const elapsed = call.clock.elapsed()
      return runHooks(call, each, { ...failure, why: failure.why, elapsed, request } as PendingRetry)
    })
    const url = call.request.moved === moved ? undefined : parseUrl(call.request.url())
    if (url) call.origin = call.origin.neighbour(url.origin)
  }
  if (ofPolicy) await run(ofPolicy)
  const rule = failure.judgment?.rule
  if (rule?.beforeRetry && mayApply(rule, call.request)) await run(rule.beforeRetry)
}

/**
 * The hooks run after a cooldown and the budget, so that what they sign is fresh, and before the limits, whose keys may
 * depend on what they set. They hold no slot, since they may call the same host.
 */
async function admitAroundHooks(
  attempt: HttpAttempt,
  next: Admit,
  run: () => Promise<void>,
): Promise<Admission> {
  const { origin } = attempt.call
  let first = await next(attempt, 'before-hooks')
  if (isRefusal(first)) return first
  let admission: Admission
  try {
    await run()
    if (attempt.call.origin !== origin) {
      first?.giveBack()
      first = undefined
    }
    admission = await next(attempt, first)
    return admission
  } finally {
    if (admission !== first) first?.giveBack()
  }
}

export const beforeRetry: Feature<{ beforeRetry: Hooks }> = {
  name: 'beforeRetry',
  defaults: { beforeRetry: undefined },
  parsers: { beforeRetry: hooks },
  // Layers add their hooks up, the top's first.
  crossOrigin: (host, top) => ({ beforeRetry: host.beforeRetry?.slice(top.beforeRetry?.length) }),
  stage: ({ beforeRetry: ofPolicy, rules }) =>
    ofPolicy || rules.some((rule) => rule.beforeRetry)
      ? {
          aroundAdmit(attempt, next, part) {
            const { call } = attempt
            const { failure } = call
            return failure && (ofPolicy || failure.judgment?.rule?.beforeRetry)
              ? admitAroundHooks(attempt, next, () => runBeforeRetry(call, failure, ofPolicy))
              : next(attempt, part)
          },
        }
      : undefined,
}
