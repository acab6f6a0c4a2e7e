import { HostTable } from '../routing/host-table.ts'
import { ROUTER, Router, routerIn } from '../routing/router.ts'
import { Drains } from './drain.ts'
import { type Explanation, explain } from './explain.ts'
import { fullKernel } from './features.ts'
import { forgetRoutes } from './forget-routes.ts'
import type { PolicyOptions } from './http-options.ts'
import { cancelRetries, reset } from './incidents.ts'
import { type OriginStats, statsOf } from './origin-stats.ts'

/** Checked options, and the health of the hosts called under them. Adapters that share one share its budgets. */
export interface Policy {
  /** The options that apply to a URL, and where each came from. */
  explain(url: string | URL): Explanation
  /** Counters and state for each origin called lately. Calls whose origin is unknown count under `''`. */
  stats(): Record<string, OriginStats>
  /**
   * Replaces all the options, for calls that begin afterwards. What is known of each host stays, and calls that wait for
   * a turn follow the new limits. Bad options throw an `OptionsError` and change nothing.
   *
   * @example
   * policy.update({ tries: 2, hosts: { 'api.example': { rateLimit: '5/s' } } })
   */
  update(options: PolicyOptions): void
  /**
   * For shutdown. Calls that wait end at once, attempts under way finish and are not retried, and later calls get one
   * attempt if their turn comes within a second. It resolves when the calls that had begun have settled.
   *
   * @example
   * process.once('SIGTERM', () => policy.drain())
   */
  drain(): Promise<void>
  /**
   * Ends the calls that now wait to retry, with their last response or error, and gives their number. The policy goes
   * on working.
   *
   * @example
   * policy.cancelRetries('api.example.com')
   */
  cancelRetries(pattern?: string): number
  /**
   * Forgets the breakers, cooldowns, budgets and learned rates of the origins that a pattern fits, or of all, in the
   * store too. What a declared rate has spent stays spent.
   *
   * @example
   * policy.reset('*.internal.example')
   */
  reset(pattern?: string): void
}

/** What every adapter takes. */
export type PolicyInput = Policy | PolicyOptions

function update(router: Router, options: unknown): void {
  const { kernel } = router.table
  router.table = new HostTable(kernel, options)
  forgetRoutes(router)
  for (const { origin, scope } of router.origins.all())
    for (const feature of kernel.features) feature.update?.(origin, scope.settingsAt(''))
}

/**
 * Makes a policy for any number of adapters. Bad options throw one `OptionsError` that names them all.
 *
 * @example
 * const policy = createPolicy({ tries: 4, hosts: { 'api.payments.example': { idempotencyKey: true } } })
 */
export function createPolicy(options: PolicyOptions = {}): Policy {
  return policyOf(new Router(new HostTable(fullKernel, options)), options)
}

export function policyOf(router: Router, options: object): Policy {
  const drains = new Drains()
  let given = { ...options }
  const policy: Policy = {
    explain: (url) => explain(router.table, given, url),
    stats: () => Object.fromEntries(router.origins.all().map(({ origin }) => [origin.key, statsOf(origin)])),
    update(replacement) {
      update(router, replacement)
      given = { ...replacement }
    },
    drain: () => drains.drain(router),
    cancelRetries: (pattern) => cancelRetries(router, pattern),
    reset: (pattern) => reset(router, pattern),
  }
  return Object.defineProperty(policy, ROUTER, { value: router })
}

export const routerOf = (policy: PolicyInput = {}): Router =>
  routerIn(policy) ?? new Router(new HostTable(fullKernel, policy))
