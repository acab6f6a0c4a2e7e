// `policy.cancelRetries` and `policy.reset`.
import { checked, Stop } from '@mulligan/core/internal'
import { parseUrl, resolve } from '../message/url.ts'
import type { OriginState } from '../pipeline/origin.ts'
import { type HostPattern, hostOf, hostPattern, normalPath, portOf } from '../routing/host-pattern.ts'
import type { Router } from '../routing/router.ts'

function patternOf(given: unknown, method: string): HostPattern | undefined {
  if (given === undefined) return undefined
  return checked<HostPattern>(
    (value, at) =>
      typeof value === 'string'
        ? hostPattern(value, at)
        : at.refuse(value, "use a host pattern, such as 'api.example.com'"),
    given,
    `${method}(pattern)`,
  )
}

function fitsOrigin({ scheme, host, port }: HostPattern, url: URL | undefined): url is URL {
  if (!url || (scheme && scheme !== url.protocol) || (port && port !== portOf(url))) return false
  return host.startsWith('*') ? hostOf(url).endsWith(host.slice(1)) : hostOf(url) === host
}

const fits = (pattern: HostPattern, url: URL | undefined): boolean =>
  fitsOrigin(pattern, url) && `${normalPath(url.pathname)}/`.startsWith(`${pattern.path}/`)

export function cancelRetries({ activity }: Router, given: unknown): number {
  const pattern = patternOf(given, 'cancelRetries')
  const calls = [...activity.waited].filter(
    ({ failure, stop, exchange }) =>
      failure && !failure.reason && !stop.fired && (!pattern || fits(pattern, resolve(exchange.url()))),
  )
  for (const { stop } of calls.reverse())
    stop.fire(Object.assign(new Stop('gave-up', undefined, true), { why: 'cancelRetries() was called' }))
  return calls.length
}

/** State belongs to an origin, so a pattern's path is left out. */
export function reset({ origins, table }: Router, given: unknown): void {
  const pattern = patternOf(given, 'reset')
  const matches =
    pattern && ((origin: string): boolean => fitsOrigin(pattern, parseUrl(origin.split(' ')[0] ?? '')))
  // The stores come first, or an origin would learn its cooldown from them again.
  const stores = [table.base.store, ...table.entries.map(({ layer }) => (layer ? layer.store : undefined))]
  for (const store of new Set(stores)) if (store) store.reset?.(matches)
  for (const { origin } of origins.all()) {
    if (matches?.(origin.key) === false) continue
    origin.failedAt = undefined
    for (const state of origin.states as OriginState[]) state.reset?.()
  }
}
