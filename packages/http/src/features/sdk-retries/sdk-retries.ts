import { triesAllowed, warnOnce } from '@mulligan/core/internal'
import { credentialsMarkOf } from '../../judgment/credentials.ts'
import type { Judgment } from '../../judgment/judge.ts'
import { stateOf } from '../../pipeline/feature-state.ts'
import type { HttpCall } from '../../pipeline/http-call.ts'
import type { Feature, Stage } from '../../pipeline/stage.ts'
import { fixFor, noteFailure } from './signs.ts'

/** Looked up once for a call, so that it does not take its own first failure for an earlier call's. */
class SdkRetry {
  readonly fix: string | undefined

  constructor({ request }: HttpCall) {
    this.fix = fixFor(request.headers())
  }
}

function vetoRetry(call: HttpCall, judgment: Judgment): Judgment {
  if (!judgment.retriable || triesAllowed(call.settings) < 2) return judgment
  const { fix } = stateOf(call, SdkRetry)
  noteFailure(call.request.headers())
  // No SDK can repeat a refresh of the credentials, so that multiplies nothing.
  if (!fix || judgment.veto || (judgment.rule && credentialsMarkOf(judgment.rule))) return judgment
  warnOnce(
    `an SDK retries its own requests, so those retries are sent once. Give the SDK { ${fix} }, ` +
      'or set its host to false under `hosts`.',
  )
  const finding = `${judgment.finding}, but this request is already an SDK's retry`
  return { ...judgment, finding, veto: 'tries' }
}

const stage: Stage = {
  aroundAdmit: (attempt, next, part) =>
    attempt.kind === 'hedge' && stateOf(attempt.call, SdkRetry).fix
      ? { refused: 'tries' }
      : next(attempt, part),
  judge: ({ call }, judgment) => vetoRetry(call, judgment),
}

/** Sends once a request that is already an SDK's retry, so that the two loops add up and do not multiply. */
export const sdkRetries: Feature = {
  name: 'sdkRetries',
  defaults: {},
  parsers: {},
  stage: () => stage,
}
