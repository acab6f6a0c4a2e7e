import type { Preset } from '@mulligan/http'
import { conflictOrServerError, definePreset, fieldsOf, pathIs } from './define-preset.ts'

/** OpenAI's "Error codes": the credit is spent, or a limit on spending is reached. It is the `type` or the `code`. */
const BILLING =
  /"(insufficient_quota|credit_balance_exhausted|billing_not_active|(organization|project)_(spend|usage)_limit_exceeded)"/

/** Captured answers say "Request too large" also when the request would fit later, so the figures decide. */
function exceedsWholeLimit(text: string): boolean {
  const [, limit, requested] = /Limit (\d+), Requested (\d+)/.exec(text) ?? []
  return Number(requested) > Number(limit)
}

const isStateless = /* @__PURE__ */ pathIs(
  /\/(completions|embeddings|moderations|responses\/(compact|input_tokens)|images\/(generations|edits|variations)|audio\/(speech|transcriptions|translations))$/,
)
const createsResponse = /* @__PURE__ */ pathIs(/\/responses$/)

/** Whether a response would start no job, add to no conversation, and run no tool on a server or container of yours. */
function onlyAnswers(fields: ReturnType<typeof fieldsOf>): boolean {
  if (!fields || fields.background || fields.conversation) return false
  return ![fields.tools]
    .flat()
    .some(
      (tool) =>
        tool?.type === 'mcp' || typeof tool?.container === 'string' || tool?.environment?.container_id,
    )
}

/** OpenAI's API. A repeated request to a model may be billed twice. */
export const openai: Preset = /* @__PURE__ */ definePreset('openai', () => ({
  // `shouldRetry` of openai 6.49.0.
  on: conflictOrServerError('x-should-retry'),
  not: { status: 429, body: [BILLING, exceedsWholeLimit] },
  rules: [
    {
      // That SDK takes a 409 for a lock that could not be had, so the response was not begun.
      on: (_, { request, response }) =>
        response?.status === 409 && !response.headers.has('x-should-retry') && createsResponse(request),
      safe: true,
    },
  ],
  // That SDK resends every POST. These are the ones that run a model, and change nothing else.
  idempotent: (request) =>
    isStateless(request) || (createsResponse(request) && onlyAnswers(fieldsOf(request))),
}))
