import type { Preset } from '@mulligan/http'
import { definePreset } from './define-preset.ts'

/** Azure's services, Cosmos DB included. Their wait headers are obeyed without it. */
export const azure: Preset = /* @__PURE__ */ definePreset('azure', () => ({
  // @typespec/ts-http-runtime 0.3.6, the core of Azure's SDKs, retries every 5xx but 501 and 505.
  on: { status: Array.from({ length: 94 }, (_, index) => 506 + index) },
  // "HTTP Status Codes for Azure Cosmos DB": 449 comes only for a write, which is then safe to retry.
  rules: [{ on: 449, safe: true }],
  // A captured answer of AI Search: the service holds as many indexes, or other objects, as its tier allows.
  not: { status: 429, body: /quota of \d+ has been exceeded for this service/ },
  // A Cosmos DB query is a POST, which `DefaultRetryPolicy` of @azure/cosmos 4.9.3 retries as a read.
  idempotent: ({ headers }) => /^true$/i.test(`${headers.get('x-ms-documentdb-isquery')}`),
}))
