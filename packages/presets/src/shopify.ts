import type { Preset } from '@mulligan/http'
import { definePreset } from './define-preset.ts'
import { onGraphqlError } from './graphql-errors.ts'
import { isQueryAtGraphqlPath } from './graphql-request.ts'

/** Shopify's Admin API. */
export const shopify: Preset = /* @__PURE__ */ definePreset('shopify', () => ({
  idempotent: isQueryAtGraphqlPath,
  // A 429 of the REST API, for large stores.
  not: { status: 429, body: /daily variant creation limit/i },
  // Answers captured on Shopify's forum: a 200 that tells the cost and the state of the bucket. Some have no code.
  rules: onGraphqlError(
    ({ extensions, message }) => extensions?.code === 'THROTTLED' || message === 'Throttled',
    {
      serverWait({ json }) {
        const { requestedQueryCost, throttleStatus: bucket } = json?.extensions?.cost ?? {}
        return bucket && (1000 * (requestedQueryCost - bucket.currentlyAvailable)) / bucket.restoreRate
      },
    },
  ),
}))
