import * as exported from 'mulligan/presets'
import { expect, test } from 'vitest'
import { answer, json } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { recordWaits } from '../harness/clock.ts'
import { serve } from '../harness/serve.ts'

const presets = { ...exported }
const BACKOFF = 7
const said = (message: string, more = {}) => ({ error: { message, ...more } })
const tooLarge = (requested: number) =>
  said(`Request too large for gpt-4o on tokens per min (TPM): Limit 30000, Requested ${requested}.`)
const LIMITED = { errors: [{ domain: 'usageLimits', reason: 'rateLimitExceeded' }] }
const inMessage = (period: string) =>
  said(`Quota exceeded for quota metric 'Queries' and limit 'Queries per ${period}' of service 'x'.`, LIMITED)
const inDetails = (quota_limit: string, quota_limit_value = '60') =>
  said('', { ...LIMITED, details: [{ metadata: { quota_limit, quota_limit_value } }] })

forEachClient(({ connect }) => {
  async function waitsAfter(step, preset?) {
    const server = await serve([step, 200])
    const { waits, sleep } = recordWaits()
    await connect({ preset, delay: BACKOFF, sleep, random: () => 0 }).send(server.url)
    return waits
  }

  test.each([
    [{ ratelimit: '"default";a=0;w=3' }, 3000],
    [{ ratelimit: ['"minute";a=5;w=50', '"second";a=0;w=1'] }, 1000],
    [{ ratelimit: '"default";a=0;w=3;' }, BACKOFF],
    [{ 'Retry-After-short': '3' }, 3000],
    [{ 'X-RateLimit-Remaining-short': '0', 'X-RateLimit-Reset-short': '3' }, 3000],
    [{ 'x-ratelimit-remaining-tokens': '0', 'x-ratelimit-reset-tokens': '20s' }, 20_000],
    [{ 'x-ratelimit-remaining-tokens': '900', 'x-ratelimit-reset-tokens': '20s' }, BACKOFF],
  ])('with no preset, a 429 with %j is retried after %i ms', async (headers, ms) => {
    expect(await waitsAfter(answer(429, '', headers))).toEqual([ms])
  })

  test.each([
    ['google', 403, inMessage('minute per user'), 60_000],
    ['google', 403, inDetails('defaultPerMinutePerUser'), 60_000],
    ['google', 429, inMessage('minute'), 60_000],
    ['gemini', 429, said('Quota exceeded for metric: x, limit: 10. Please retry in 2s.'), 2000],
    ['openai', 429, tooLarge(546), BACKOFF],
    ['openai', 429, said('on tokens per min (TPM): Limit 30000, Used 14567, Requested 24754.'), BACKOFF],
    ['aws', 429, { code: 'ThrottlingException', message: 'Too many tokens, please wait' }, BACKOFF],
  ])('%s retries a %i with %j after %i ms', async (name, status, body, ms) => {
    expect(await waitsAfter(json(status, body), presets[name])).toEqual([ms])
  })

  test.each([
    ['google', 403, inMessage('day')],
    ['google', 403, inDetails('defaultPerDayPerProject')],
    ['google', 429, inMessage('day per user')],
    ['google', 429, said('', { errors: [{ reason: 'dailyLimitExceeded' }] })],
    ['google', 429, inDetails('RequestsPerMinute', '0')],
    ['gemini', 429, said('Quota exceeded for metric: x, limit: 0, model: y. Please retry in 2s.')],
    ['gemini', 429, said('Your project has exceeded its monthly spending cap.')],
    ['gemini', 429, said('Your prepayment credits are depleted.')],
    ['openai', 429, tooLarge(36_278)],
    ['openai', 429, said('', { code: 'credit_balance_exhausted' })],
    ['openai', 429, said('', { code: 'billing_not_active' })],
    ['openai', 429, said('', { code: 'project_spend_limit_exceeded' })],
    ['openai', 429, said('', { code: 'organization_usage_limit_exceeded' })],
    ['anthropic', 429, said('Extra usage is required for long context requests.')],
    ['aws', 429, { code: 'ThrottlingException', message: 'Too many tokens per day, please wait' }],
    ['aws', 400, { code: 'Throttling', message: 'Daily message quota exceeded.' }],
    ['azure', 429, said('Skillset quota of 3 has been exceeded for this service.')],
    ['shopify', 429, { errors: { product: ['Daily variant creation limit reached.'] } }],
  ])('%s stops on a %i with %j', async (name, status, body) => {
    expect(await waitsAfter(json(status, body), presets[name])).toEqual([])
  })
})
