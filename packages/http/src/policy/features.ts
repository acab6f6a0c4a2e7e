import { bodyMatchers } from '../features/body-matchers/body-matchers.ts'
import { breaker } from '../features/breaker/breaker.ts'
import { budget } from '../features/budget/budget.ts'
import { concurrency } from '../features/concurrency/concurrency.ts'
import { cooldown } from '../features/cooldown/cooldown.ts'
import { failover } from '../features/failover/failover.ts'
import { hedge } from '../features/hedge/hedge.ts'
import { idempotencyKey } from '../features/idempotency-key/idempotency-key.ts'
import { idleTimeout } from '../features/idle-timeout/idle-timeout.ts'
import { presets } from '../features/presets/presets.ts'
import { rateLimit } from '../features/rate-limit/rate-limit.ts'
import { replay } from '../features/replay/replay.ts'
import { resume } from '../features/resume/resume.ts'
import { sdkRetries } from '../features/sdk-retries/sdk-retries.ts'
import { waitFor } from '../features/wait-for/wait-for.ts'
import { waitForOnline } from '../features/wait-for-online/wait-for-online.ts'
import type { Feature } from '../pipeline/stage.ts'
import { Kernel } from '../routing/kernel.ts'
import { BASE_FEATURES } from './base-features.ts'

/** Every feature. Their order stands in `FEATURE_NAMES`. */
export const FEATURES: readonly Feature[] = [
  ...BASE_FEATURES,
  bodyMatchers,
  breaker,
  budget,
  concurrency,
  cooldown,
  failover,
  hedge,
  idempotencyKey,
  idleTimeout,
  presets,
  rateLimit,
  replay,
  resume,
  sdkRetries,
  waitFor,
  waitForOnline,
]

export const fullKernel: Kernel = /* @__PURE__ */ new Kernel(FEATURES)
