// The policy of the lite entries: the kernel with the features in `use`.
import { accepting, checked, field, isObject, listOf } from '@mulligan/core/internal'
import type { JudgmentOptions } from '../judgment/judgment-options.ts'
import { FEATURE_NAMES } from '../pipeline/feature-names.ts'
import type { Feature } from '../pipeline/stage.ts'
import { HostTable } from '../routing/host-table.ts'
import { Kernel } from '../routing/kernel.ts'
import { Router, routerIn } from '../routing/router.ts'
import { BASE_FEATURES } from './base-features.ts'
import type { HttpOptions } from './http-options.ts'

/** A value from `mulligan/features`, for `use`. `Option` names the options that it adds. Its members are not public. */
export interface OptionalFeature<Option extends keyof HttpOptions = keyof HttpOptions> {
  readonly '~options': Option[]
}

type OptionsWith<Use extends OptionalFeature> = Pick<
  HttpOptions,
  keyof JudgmentOptions | 'beforeRetry' | 'beforeSend' | 'idempotent' | Use['~options'][number]
>

/** What a lite entry takes: the options that need no feature, and those of the features in `use`. */
export type LiteOptions<Use extends OptionalFeature = never> = OptionsWith<Use> & {
  /**
   * Features from `mulligan/features`, in any order.
   * @default none
   * @example { use: [budget, breaker], breaker: true }
   */
  use?: readonly Use[] | undefined
  /**
   * Options, or `false` for no retries, by `[scheme://]host[:port][/path-prefix]`.
   * @default none
   * @example { hosts: { 'llm.example': false } }
   */
  hosts?: Readonly<Record<string, OptionsWith<Use> | false | undefined>> | undefined
}

const isFeature = (value: unknown): boolean =>
  isObject(field(value, 'parsers')) && `${field(value, 'name')}` in FEATURE_NAMES

export function liteRouterOf(policy: unknown = {}): Router {
  const router = routerIn(policy)
  if (router) return router
  const use = field(policy, 'use')
  const features = listOf(accepting<Feature>(isFeature, "use a value from 'mulligan/features'"))
  const kernel = new Kernel([...BASE_FEATURES, ...checked(features, use ?? [], 'use')])
  return new Router(new HostTable(kernel, use ? { ...(policy as object), use: undefined } : policy))
}
