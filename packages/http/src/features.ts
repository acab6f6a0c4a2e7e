// The entry `mulligan/features`: what the lite entries take in `use`.
import { bodyMatchers as bodyMatchersFeature } from './features/body-matchers/body-matchers.ts'
import { breaker as breakerFeature } from './features/breaker/breaker.ts'
import { budget as budgetFeature } from './features/budget/budget.ts'
import { concurrency as concurrencyFeature } from './features/concurrency/concurrency.ts'
import { cooldown as cooldownFeature } from './features/cooldown/cooldown.ts'
import { failover as failoverFeature } from './features/failover/failover.ts'
import { hedge as hedgeFeature } from './features/hedge/hedge.ts'
import { idempotencyKey as idempotencyKeyFeature } from './features/idempotency-key/idempotency-key.ts'
import { idleTimeout as idleTimeoutFeature } from './features/idle-timeout/idle-timeout.ts'
import { presets as presetsFeature } from './features/presets/presets.ts'
import { rateLimit as rateLimitFeature } from './features/rate-limit/rate-limit.ts'
import { replay as replayFeature } from './features/replay/replay.ts'
import { resume as resumeFeature } from './features/resume/resume.ts'
import { sdkRetries as sdkRetriesFeature } from './features/sdk-retries/sdk-retries.ts'
import { waitFor as waitForFeature } from './features/wait-for/wait-for.ts'
import { waitForOnline as waitForOnlineFeature } from './features/wait-for-online/wait-for-online.ts'
import type { OptionalFeature } from './policy/lite.ts'

/** `body` and `json` in matchers, and a function as a rule's `serverWait`. */
export const bodyMatchers: OptionalFeature<'bufferLimit'> = bodyMatchersFeature as never
/** The option `breaker`. */
export const breaker: OptionalFeature<'breaker' | 'store' | 'priority' | 'queueTimeout'> =
  breakerFeature as never
/** The retry budget, which is then on unless `budget` is `false`. */
export const budget: OptionalFeature<'budget' | 'store' | 'priority' | 'queueTimeout'> =
  budgetFeature as never
/** The option `concurrency`. */
export const concurrency: OptionalFeature<'concurrency' | 'priority' | 'queueTimeout'> =
  concurrencyFeature as never
/** The option `cooldown`. */
export const cooldown: OptionalFeature<'cooldown' | 'store' | 'priority' | 'queueTimeout'> =
  cooldownFeature as never
/** The option `origins`. */
export const failover: OptionalFeature<'origins'> = failoverFeature as never
/** The option `hedge`. */
export const hedge: OptionalFeature<'hedge'> = hedgeFeature as never
/** The option `idempotencyKey`. */
export const idempotencyKey: OptionalFeature<'idempotencyKey'> = idempotencyKeyFeature as never
/** The option `idleTimeout`. */
export const idleTimeout: OptionalFeature<'idleTimeout'> = idleTimeoutFeature as never
/** The option `preset`. Most presets need `bodyMatchers` too. */
export const presets: OptionalFeature<'preset'> = presetsFeature as never
/** The option `rateLimit`. */
export const rateLimit: OptionalFeature<'rateLimit' | 'store' | 'priority' | 'queueTimeout'> =
  rateLimitFeature as never
/** Retries of streamed uploads, with the options `replayLimit` and `body`. */
export const replay: OptionalFeature<'replayLimit'> = replayFeature as never
/** The option `resume`. */
export const resume: OptionalFeature<'resume'> = resumeFeature as never
/** Sends once a request that is already an SDK's retry. */
export const sdkRetries: OptionalFeature<never> = sdkRetriesFeature as never
/** The option `waitFor`. */
export const waitFor: OptionalFeature<'waitFor' | 'bufferLimit'> = waitForFeature as never
/** The option `waitForOnline`. */
export const waitForOnline: OptionalFeature<'waitForOnline' | 'priority' | 'queueTimeout'> =
  waitForOnlineFeature as never
