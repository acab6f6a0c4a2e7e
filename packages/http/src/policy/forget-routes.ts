import { parseUrl } from '../message/url.ts'
import type { Router } from '../routing/router.ts'

/** Called after a change that cached routes do not show. The origins keep their state. */
export function forgetRoutes({ origins, table }: Router): void {
  for (const routes of origins.all()) {
    const url = parseUrl(routes.origin.name)
    routes.scope = url ? table.scopeOf(url) : table.empty
    routes.root = routes.byPrefix = undefined
  }
}
