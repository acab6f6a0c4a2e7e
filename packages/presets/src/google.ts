import type { HttpOptions, HttpRule, Preset } from '@mulligan/http'
import { definePreset, pathIs } from './define-preset.ts'

// Quotas are read as in googleQuotaErrors.ts of google-gemini/gemini-cli. The patterns run on the text, since a
// streaming call wraps the same error in a list. Drive and Gmail may name the quota only in the message.
const DAILY_QUOTA = /"(quotaId|quota_limit)":\s*"[^"]*(PerDay|Daily)|limit '[^']* per day|"dailyLimitExceeded/
const MINUTE_QUOTA = /"(quotaId|quota_limit)":\s*"[^"]*PerMinute|limit '[^']* per minute/
const RETRY_DELAY = /"retryDelay":\s*"(\d+(?:\.\d+)?m?s)"/
const RETRY_IN = /Please retry in (\d+(?:\.\d+)?m?s)/
/** Captured answers: a quota of 0, which the plan does not include, a spending cap, and spent credit. */
const NO_QUOTA = /"quota_limit_value":\s*"0"|, limit: 0\b|monthly spending cap|prepayment \w+ are depleted/

const serverWait: HttpRule['serverWait'] = ({ headers, text }) =>
  (RETRY_DELAY.exec(text) ?? RETRY_IN.exec(text))?.[1] ??
  (MINUTE_QUOTA.test(text) && !headers.has('retry-after') ? '1m' : undefined)

const quotas = (...rules: HttpRule[]): HttpOptions => ({
  not: { status: [403, 429], body: [DAILY_QUOTA, NO_QUOTA] },
  rules: [...rules, { on: { status: 429, body: [RETRY_DELAY, RETRY_IN, MINUTE_QUOTA] }, serverWait }],
})

/** The Gemini API, and Gemini on Vertex AI. A repeated request to a model may be billed twice. */
export const gemini: Preset = /* @__PURE__ */ definePreset('gemini', () => ({
  ...quotas(),
  // With its retries on, @google/genai 2.32.0 resends every POST. These are the ones that create nothing.
  idempotent: pathIs(/:(generateContent|streamGenerateContent|countTokens|embedContent|batchEmbedContents)$/),
}))

/** Drive and Google's other APIs. */
export const google: Preset = /* @__PURE__ */ definePreset('google', () =>
  quotas({
    // `_should_retry_response` of google-api-python-client, which resends any method for these two reasons.
    on: { status: 403, body: [/"reason":\s*"(userRate|rate)LimitExceeded"/, MINUTE_QUOTA] },
    safe: true,
    serverWait,
  }),
)
