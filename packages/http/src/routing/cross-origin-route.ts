import { parseUrl } from '../message/url.ts'
import type { Installation } from './installation.ts'
import type { HttpSettings } from './kernel.ts'
import type { Route } from './route.ts'

const hasRuleHooks = ({ rules }: HttpSettings, hooks: unknown): boolean =>
  rules.some(({ beforeRetry }) => beforeRetry === hooks)

/**
 * The route of a hop at an origin that a redirect chose. Whatever can set credentials or move the request is meant
 * for the origin that the call began at, unless a pattern for the hop's own host declares it.
 */
export function crossOriginRoute(installation: Installation, url: string, options: unknown): Route {
  const { table } = installation.router
  const [host, top] = [table.settingsOf(parseUrl(url)), table.base]
  const route = installation.route(url, options)
  const rules = route.settings.rules.filter(
    ({ beforeRetry }) => !beforeRetry || (hasRuleHooks(host, beforeRetry) && !hasRuleHooks(top, beforeRetry)),
  )
  return route.replacing(
    Object.assign({ rules }, ...route.kernel.features.map((each) => each.crossOrigin?.(host, top))),
  )
}
