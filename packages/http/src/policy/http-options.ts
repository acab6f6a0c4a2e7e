import type { BreakerOption } from '../features/breaker/options.ts'
import type { BudgetOption } from '../features/budget/options.ts'
import type { ConcurrencyOption } from '../features/concurrency/concurrency.ts'
import type { CooldownOption } from '../features/cooldown/options.ts'
import type { FailoverOption } from '../features/failover/failover.ts'
import type { HedgeOption } from '../features/hedge/hedge.ts'
import type { IdempotencyKeyOption } from '../features/idempotency-key/idempotency-key.ts'
import type { IdempotentOption } from '../features/idempotent/idempotent.ts'
import type { IdleTimeoutOption } from '../features/idle-timeout/idle-timeout.ts'
import type { RateLimitOption } from '../features/rate-limit/rate-limit.ts'
import type { BodyOption, ReplayOption } from '../features/replay/replay.ts'
import type { BeforeRetryOption } from '../features/request-hooks/before-retry.ts'
import type { BeforeSendOption } from '../features/request-hooks/before-send.ts'
import type { ResumeOption } from '../features/resume/resume.ts'
import type { WaitForOption } from '../features/wait-for/wait-for.ts'
import type { WaitForOnlineOption } from '../features/wait-for-online/wait-for-online.ts'
import type { JudgmentOptions } from '../judgment/judgment-options.ts'
import type { StoreOption } from '../pipeline/store.ts'
import type { QueueOption } from '../queue/options.ts'

/** The options of a whole policy, of one host pattern, or of one call. */
export interface HttpOptions
  extends JudgmentOptions,
    StoreOption,
    BeforeRetryOption,
    BeforeSendOption,
    QueueOption,
    WaitForOnlineOption,
    BreakerOption,
    BudgetOption,
    CooldownOption,
    FailoverOption,
    HedgeOption,
    IdempotencyKeyOption,
    ReplayOption,
    RateLimitOption,
    ConcurrencyOption,
    WaitForOption,
    IdleTimeoutOption,
    IdempotentOption,
    ResumeOption {
  /**
   * What is known of an API: one of `mulligan/presets`, options of your own, or a list in which later ones win. The
   * values beside it win over it, and their `on`, `not` and `rules` are tried before its own.
   * @default none
   * @example { hosts: { 'api.github.com': { preset: github } } }
   */
  preset?: Preset | readonly Preset[] | undefined
}

/** Options that say what an API means by its answers. */
export interface Preset extends Readonly<HttpOptions> {
  /**
   * What `explain` calls it.
   * @default none
   * @example { name: 'billing', on: 423 }
   */
  readonly name?: string | undefined
}

/** What `createPolicy` takes, and every adapter in place of a policy. */
export interface PolicyOptions extends HttpOptions {
  /**
   * Options, or `false` for no retries, by `[scheme://]host[:port][/path-prefix]`. The host may start with `*.`.
   * All patterns that fit a URL merge, from least to most specific.
   * @default none
   * @example { hosts: { '*.internal.example': { tries: 6 }, 'llm.example': false } }
   */
  hosts?: Readonly<Record<string, HttpOptions | false | undefined>> | undefined
}

/** What one call can give under the key `mulligan`. */
export interface CallOptions extends HttpOptions, BodyOption {}
