import type { Duration } from '@mulligan/core'
import { type Parsers, timeLimit } from '@mulligan/core/internal'
import { rank } from '../pipeline/option-parsers.ts'

export interface QueueOption {
  /**
   * Among the calls that wait for one origin, higher goes first. Equal ones go in the order in which they began.
   * @default 0
   * @example { priority: 1 }
   */
  priority?: number | undefined
  /**
   * The longest that an attempt waits for a rate, a slot or a cooldown. If the wait is known to be longer, it ends at
   * once. A call that was never sent rejects with `DeadlineError`.
   * @default none
   * @example { queueTimeout: '5s' }
   */
  queueTimeout?: Duration | undefined
}

export interface QueueSettings {
  priority?: number | undefined
  queueTimeout?: number | undefined
}

export const queueParsers: Parsers<QueueSettings> = {
  priority: rank,
  queueTimeout: timeLimit,
}
