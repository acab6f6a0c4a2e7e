import { checked, field, type Parser, shape } from '@mulligan/core/internal'
import { Drains } from './drain.ts'
import { type Explanation, explain } from './explain.ts'
import { type HostEntry, HostTable, hostEntries } from './host-table.ts'
import type { PolicyOptions } from './http-options.ts'
import { type HttpLayer, httpDefaults, httpHints, httpParsers } from './http-settings.ts'
import { cancelRetries, reset } from './incidents.ts'
import { type OriginStats, statsOf } from './origin-stats.ts'
import { mergeLayer } from './preset.ts'
import { Router } from './router.ts'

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

/** Registered, so that a policy works with the adapters of another copy of the library. */
const ROUTER = Symbol.for('mulligan.router.v3')

const policyOptions: Parser<HttpLayer & { hosts?: HostEntry[] | undefined }> = shape(
  { ...httpParsers, hosts: hostEntries },
  httpHints,
)

function tableOf(options: unknown): HostTable {
  const { hosts = [], ...layer } = checked(policyOptions, options)
  return new HostTable(mergeLayer(httpDefaults, layer), hosts)
}

/**
 * Makes a policy for any number of adapters. Bad options throw one `OptionsError` that names them all.
 *
 * @example
 * const policy = createPolicy({ tries: 4, hosts: { 'api.payments.example': { idempotencyKey: true } } })
 */
export function createPolicy(options: PolicyOptions = {}): Policy {
  const router = new Router(tableOf(options))
  const drains = new Drains()
  let given = { ...options }
  const policy: Policy = {
    explain: (url) => explain(router.table, given, url),
    stats: () => Object.fromEntries(router.origins.all().map(({ origin }) => [origin.key, statsOf(origin)])),
    update(replacement) {
      router.update(tableOf(replacement))
      given = { ...replacement }
    },
    drain: () => drains.drain(router),
    cancelRetries: (pattern) => cancelRetries(router, pattern),
    reset: (pattern) => reset(router, pattern),
  }
  return Object.defineProperty(policy, ROUTER, { value: router })
}

export const routerOf = (policy: PolicyInput = {}): Router =>
  (field(policy, ROUTER) as Router | undefined) ?? new Router(tableOf(policy))
