import { singleton } from '@mulligan/core/internal'

export interface ScopeStorage {
  getStore(): unknown
  run<T>(scope: unknown, fn: () => T): T
}

/** Holds the scope that the running code is in. There is no storage before the first `withOptions`. */
export const scopes: { storage?: ScopeStorage } = /* @__PURE__ */ singleton('scope', {})

/** For work that is done for several calls, and must not get the deadline, signal or hooks of one of them. */
export const outsideScopes = <T>(fn: () => T): T =>
  scopes.storage ? scopes.storage.run(undefined, fn) : fn()
