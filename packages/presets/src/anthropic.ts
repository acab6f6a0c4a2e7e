import type { Preset } from '@mulligan/http'
import { conflictOrServerError, definePreset, fieldsOf, pathIs } from './define-preset.ts'

/** Tools on an MCP server, or in a container that is used again, may change something there. */
const runsOwnTools = (fields: ReturnType<typeof fieldsOf>): boolean =>
  Boolean(fields?.mcp_servers?.length || fields?.container?.id || typeof fields?.container === 'string')

/** Anthropic's API. A repeated request to a model may be billed twice. */
export const anthropic: Preset = /* @__PURE__ */ definePreset('anthropic', () => ({
  // `shouldRetry` of @anthropic-ai/sdk 1.25.0.
  on: conflictOrServerError('x-should-retry'),
  // As captured answers show them: the monthly spend cap, and a long context that the plan does not cover.
  not: { status: 429, body: ['"enforced_spend_limit_reached"', 'Extra usage is required'] },
  // That SDK resends every POST. These are the ones that create no batch, file or session.
  idempotent: (request) =>
    pathIs(/\/v1\/(complete|messages\/count_tokens)$/)(request) ||
    (pathIs(/\/v1\/messages$/)(request) && !runsOwnTools(fieldsOf(request))),
}))
