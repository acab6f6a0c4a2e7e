import { breaker } from '../features/breaker/breaker.ts'
import { budget } from '../features/budget/budget.ts'
import { concurrency } from '../features/concurrency/concurrency.ts'
import { cooldown } from '../features/cooldown/cooldown.ts'
import { deadConnections } from '../features/dead-connections/dead-connections.ts'
import { failover } from '../features/failover/failover.ts'
import { hedge } from '../features/hedge/hedge.ts'
import { idempotencyKey } from '../features/idempotency-key/idempotency-key.ts'
import { idempotent } from '../features/idempotent/idempotent.ts'
import { idleTimeout } from '../features/idle-timeout/idle-timeout.ts'
import { rateLimit } from '../features/rate-limit/rate-limit.ts'
import { replay } from '../features/replay/replay.ts'
import { beforeRetry } from '../features/request-hooks/before-retry.ts'
import { beforeSend } from '../features/request-hooks/before-send.ts'
import { resume } from '../features/resume/resume.ts'
import { sdkRetries } from '../features/sdk-retries/sdk-retries.ts'
import { waitFor } from '../features/wait-for/wait-for.ts'
import { waitForOnline } from '../features/wait-for-online/wait-for-online.ts'
import type { Feature } from '../pipeline/stage.ts'
import { queue } from '../queue/admission.ts'

/** Every feature, in the order in which a request meets their stages. */
export const FEATURES: readonly Feature[] = [
  // Around an attempt: what to send, where, and in how many copies.
  sdkRetries,
  idempotent,
  idempotencyKey,
  failover,
  deadConnections,
  hedge,
  // Admission. Gates that many attempts share come first, and the queue after all of them.
  beforeRetry,
  waitForOnline,
  breaker,
  cooldown,
  concurrency,
  rateLimit,
  budget,
  queue,
  beforeSend,
  // Around the client.
  waitFor,
  resume,
  idleTimeout,
  replay,
]
