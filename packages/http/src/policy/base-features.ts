import { deadConnections } from '../features/dead-connections/dead-connections.ts'
import { idempotent } from '../features/idempotent/idempotent.ts'
import { beforeRetry } from '../features/request-hooks/before-retry.ts'
import { beforeSend } from '../features/request-hooks/before-send.ts'
import type { Feature } from '../pipeline/stage.ts'

/** The features that every build has, the lite ones too. */
export const BASE_FEATURES: readonly Feature[] = [beforeRetry, beforeSend, deadConnections, idempotent]
