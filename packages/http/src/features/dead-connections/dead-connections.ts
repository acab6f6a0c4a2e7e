import { assessError, TIMEOUT } from '../../judgment/network-faults.ts'
import { checkConnection, pendingChecks, watchConnections } from '../../message/http2-connections.ts'
import { FOR_BROWSER } from '../../message/platform.ts'
import type { Feature, Stage } from '../../pipeline/stage.ts'

/** Checks the HTTP/2 connection of a request that got no answer, and holds later attempts for the result. */
const stage: Stage = {
  aroundAttempt(attempt, next) {
    const checks = pendingChecks(attempt.call.request)
    return checks ? attempt.call.race(() => checks).then(() => next(attempt)) : next(attempt)
  },
  observe({ attempt, received }) {
    if (!received || received.outcome.reply) return
    const { exchange, settings } = attempt.call
    // The reason of a caller's signal may also have ended another client's request, so it identifies no connection.
    if (exchange.signal?.aborted || settings.signal?.aborted) return
    const { error } = received.outcome
    checkConnection(exchange, error, assessError(error).finding === TIMEOUT)
  },
}

/** It has no options, and is always on. */
export const deadConnections: Feature = {
  name: 'deadConnections',
  defaults: {},
  parsers: {},
  stage() {
    if (FOR_BROWSER) return undefined
    watchConnections()
    return stage
  },
}
