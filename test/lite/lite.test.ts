import { Readable } from 'node:stream'
import axios from 'axios'
import { historyOf, OptionsError } from 'mulligan'
import { installRetry } from 'mulligan/axios/lite'
import * as features from 'mulligan/features'
import { wrapFetch } from 'mulligan/fetch/lite'
import { describe, expect, test } from 'vitest'
import { serve } from '../conformance/harness/serve.ts'

const ENTRIES = {
  fetch(options) {
    const send = wrapFetch(fetch, options)
    return (url, call = {}) => send(url, { ...call, duplex: 'half' })
  },
  axios(options) {
    const api = axios.create({ proxy: false, validateStatus: null })
    installRetry(api, options)
    return (url, { body, ...call } = {}) => api.request({ url, data: body, ...call })
  },
}

const OPTIONS = [
  ['bodyMatchers', { on: { body: 'busy' } }],
  ['bodyMatchers', { rules: [{ on: { json: { busy: true } } }] }],
  ['bodyMatchers', { rules: [{ on: 503, serverWait: () => 1 }] }],
  ['breaker', { breaker: true }],
  ['budget', { budget: true }],
  ['concurrency', { concurrency: 2 }],
  ['concurrency', { priority: 1 }],
  ['concurrency', { queueTimeout: '1s' }],
  ['cooldown', { cooldown: true }],
  ['hedge', { hedge: { after: '1s' } }],
  ['idempotencyKey', { idempotencyKey: true }],
  ['idleTimeout', { idleTimeout: '1s' }],
  ['presets', { preset: [] }],
  ['rateLimit', { rateLimit: '5/s' }],
  ['replay', { replayLimit: 100 }],
  ['resume', { resume: true }],
  ['waitFor', { waitFor: 'first-event' }],
  ['waitForOnline', { waitForOnline: true }],
] as const

describe.each(Object.entries(ENTRIES))('mulligan/%s/lite', (_, connect) => {
  test.each(OPTIONS)('names the import of %s for %j, wherever that is given', async (name, options) => {
    const server = await serve(200)
    const advice = `import { ${name} } from 'mulligan/features'`
    expect(() => connect(options)).toThrow(OptionsError)
    expect(() => connect(options)).toThrow(advice)
    expect(() => connect({ hosts: { 'api.example': options } })).toThrow(advice)
    await expect(connect({})(server.url, { mulligan: options })).rejects.toThrow(advice)
    expect(server.requests).toHaveLength(0)

    expect((await connect({ ...options, use: [Reflect.get(features, name)] })(server.url)).status).toBe(200)
  })

  test.each([['budget'], [{}], [null], [[features.budget, 1]]])('refuses %j in use', (value) => {
    expect(() => connect({ use: [value] })).toThrow("use[0]: use a value from 'mulligan/features'")
  })

  test('sends a streamed upload once and whole, and again only with replay', async () => {
    const put = () => ({ method: 'PUT', body: Readable.from([Buffer.from('content')]) })
    const [once, twice] = [await serve([503, 200]), await serve([503, 200])]
    const response = await connect({ delay: 1 })(once.url, put())
    expect([response.status, historyOf(response).reason]).toEqual([503, 'body-spent'])
    expect(once.requests).toMatchObject([{ text: 'content' }])

    await connect({ delay: 1, use: [features.replay] })(twice.url, put())
    expect(twice.requests).toMatchObject([{ text: 'content' }, { text: 'content' }])
  })
})
