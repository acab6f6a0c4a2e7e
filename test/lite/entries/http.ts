// `mulligan/http`, whose policies are those that a lite entry makes of its options.
import { liteRouterOf } from '../../../packages/http/src/policy/lite.ts'
import { policyOf } from '../../../packages/http/src/policy/policy.ts'
import { routerIn } from '../../../packages/http/src/routing/router.ts'
import { skipIfLacking, skippingIfLacking, use } from './use.ts'

export * from '../../../packages/http/src/index.ts'

export function createPolicy(options = {}) {
  const router = skippingIfLacking(() => liteRouterOf({ ...options, use }))
  const { kernel } = router.table
  const { callOptions } = kernel
  kernel.callOptions = (value, at) => {
    const layer = callOptions(value, at)
    skipIfLacking(at.problems)
    return layer
  }
  const policy = policyOf(router, options)
  const { update } = policy
  return Object.assign(policy, { update: (next) => skippingIfLacking(() => update(next)) })
}

export const asPolicy = (policy) => (routerIn(policy) ? policy : createPolicy(policy))
