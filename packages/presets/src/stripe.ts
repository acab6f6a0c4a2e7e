import type { Preset } from '@mulligan/http'
import { conflictOrServerError, definePreset } from './define-preset.ts'

/** Stripe's API. Each write but those of OAuth gets an idempotency key, unless it has one. */
export const stripe: Preset = /* @__PURE__ */ definePreset('stripe', () => ({
  // `_defaultIdempotencyKey` of stripe 23.4.0. Stripe's "Connect OAuth reference" says that its token request is not
  // idempotent: a code that is used twice revokes the account's connection.
  idempotencyKey: { when: ({ url }) => !/^[^?#]*\/oauth\//.test(url) },
  // `_shouldRetry` of that SDK. A 409 means that the key is still in use.
  on: conflictOrServerError('stripe-should-retry'),
}))
