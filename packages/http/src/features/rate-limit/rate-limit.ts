import type { Feature, Stage } from '../../pipeline/stage.ts'
import { queue } from '../../queue/admission.ts'
import { type Limits, notForOneCall } from '../../queue/allowance.ts'
import { keepCounts, limitsStage } from '../../queue/limits.ts'
import { queueOf } from '../../queue/queue.ts'
import { rateLimitParser } from './options.ts'

export type { RateLimitOption } from './options.ts'

const withNoRate: Stage = {
  judge: (_, judgment) =>
    judgment.rateLimit ? { ...judgment, advice: "rateLimit: 'auto' would pace such calls" } : judgment,
}

export const rateLimit: Feature<{ rateLimit: Limits | false | undefined }> = {
  name: 'rateLimit',
  defaults: { rateLimit: undefined },
  parsers: { rateLimit: rateLimitParser },
  callParsers: { rateLimit: notForOneCall },
  requires: queue,
  stage: ({ rateLimit: limits }) =>
    limits ? limitsStage(limits) : limits === false ? undefined : withNoRate,
  update: (origin, settings) => keepCounts(origin, settings.rateLimit),
  stats: (origin) => ({ waitingForRate: queueOf(origin)?.count('rateLimit') ?? 0 }),
}
