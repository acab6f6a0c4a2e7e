import { type Hook, hooks } from '@mulligan/core/internal'
import type { HttpRequest } from '../../message/request.ts'
import type { HttpAttempt } from '../../pipeline/http-call.ts'
import type { Feature } from '../../pipeline/stage.ts'
import { revise } from './revise.ts'

/** What `beforeSend` is given. */
export interface PendingAttempt {
  /** Changes to `url` and `headers` hold for this attempt alone. `body` is present only if it was given as text. */
  readonly request: {
    url: string
    readonly method: string
    headers: Headers
    readonly body: string | undefined
  }
  /** From 1. */
  readonly attempt: number
  /** Milliseconds until the call's `deadline`, or `Infinity`. */
  readonly timeLeft: number
}

export interface BeforeSendOption {
  /**
   * Awaited before every attempt, the first included, after all its waits. It may change that attempt's `url` and
   * `headers`, as to sign it. It holds the attempt's slot, so a call of its own to the same host can deadlock.
   * @default none
   * @example { beforeSend: ({ request }) => request.headers.set('x-signature', sign(request)) }
   */
  beforeSend?: ((attempt: PendingAttempt) => unknown) | undefined
}

type Hooks = Hook<PendingAttempt>[] | undefined

async function prepare({ call, kind, stop }: HttpAttempt, all: Hook<PendingAttempt>[]): Promise<HttpRequest> {
  const request = call.request.copy()
  const attempt = call.attempts + (kind === 'hedge' ? 0 : 1)
  if (kind !== 'hedge') call.watch()
  await revise({ request, origin: call.origin.name, hook: 'beforeSend' }, async (draft) => {
    const pending = Object.assign(draft, { body: request.view().body })
    for (const hook of all)
      await stop.race(() => hook({ request: pending, attempt, timeLeft: call.untilDeadline() }))
  })
  return request
}

export const beforeSend: Feature<{ beforeSend: Hooks }> = {
  name: 'beforeSend',
  defaults: { beforeSend: undefined },
  parsers: { beforeSend: hooks },
  // Layers add their hooks up, the top's first.
  crossOrigin: (host, top) => ({ beforeSend: host.beforeSend?.slice(top.beforeSend?.length) }),
  stage: ({ beforeSend: all }) =>
    all?.length ? { runsUserCode: true, prepare: (attempt) => prepare(attempt, all) } : undefined,
}
