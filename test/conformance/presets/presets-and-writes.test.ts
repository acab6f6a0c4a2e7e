import axios from 'axios'
import { installRetry } from 'mulligan/axios'
import { anthropic, aws, github, graphql, hubspot, openai, shopify, stripe } from 'mulligan/presets'
import { describe, expect, test } from 'vitest'
import { after, answer, json, reset } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { sent, serve } from '../harness/serve.ts'

const QUERY = '{"query":"{a}"}'
const NESTED = { __type: 'InternalFailure', cause: { code: 'ThrottlingException' } }
const NESTED_XML = '<Error><Code>InternalError</Code><Cause><Code>SlowDown</Code></Cause></Error>'

const RESPONSES = '/v1/responses'
const MESSAGES = '/v1/messages?beta=true'

forEachClient(({ connect, needs }) => {
  describe.each([
    ['after a 504', {}, 504],
    ['under hedge', { hedge: { after: 1 }, budget: false }, after(60, 504)],
  ])('%s', (_, options, step) => {
    async function post(preset, path, fields, headers = {}) {
      const server = await serve([step, 200])
      const call = { method: 'POST', body: JSON.stringify(fields), headers }
      await connect({ preset, ...options }).send(new URL(path, server.url).href, call)
      return server
    }

    test.each([
      ['/oauth/token', undefined],
      ['/oauth/token', 'own'],
      ['/oauth/deauthorize', undefined],
    ])('stripe sends %s once, with the key %s', async (path, key) => {
      const server = await post(stripe, path, { code: 'ac_1' }, key && { 'idempotency-key': key })
      expect(sent(server, 'idempotency-key')).toEqual([key])
    })

    test.each([
      [RESPONSES, { background: true }, openai],
      [RESPONSES, { conversation: 'conv_1' }, openai],
      [RESPONSES, { tools: [{ type: 'function' }, { type: 'mcp' }] }, openai],
      [RESPONSES, { tools: [{ type: 'code_interpreter', container: 'cntr_1' }] }, openai],
      [RESPONSES, { tools: [{ type: 'shell', environment: { container_id: 'cntr_1' } }] }, openai],
      [MESSAGES, { mcp_servers: [{ name: 'mail' }] }, anthropic],
      [MESSAGES, { container: 'container_1' }, anthropic],
      [MESSAGES, { container: { id: 'container_1' } }, anthropic],
    ])('sends %s with %j once', async (path, fields, preset) => {
      // A message whose body cannot be read is repeated. A response is not.
      if (preset === anthropic) needs('ownBody')
      expect((await post(preset, path, fields)).requests).toHaveLength(1)
    })

    test.each([
      [
        RESPONSES,
        { background: false, input: '"background":true', tools: [null, { container: {} }] },
        openai,
      ],
      [MESSAGES, { mcp_servers: [], container: { skills: [] } }, anthropic],
      ['/v1/charges?next=/oauth/', {}, stripe],
    ])('sends %s with %j again', async (path, fields, preset) => {
      needs('ownBody')
      expect((await post(preset, path, fields)).requests).toHaveLength(2)
    })
  })

  test.each([
    [RESPONSES, {}, 2],
    [RESPONSES, { 'x-should-retry': 'false' }, 1],
    ['/v1/batches', {}, 1],
  ])('openai, after a 409 to %s with %j, has sent %i', async (path, headers, count) => {
    const server = await serve([answer(409, '', headers), 200])
    const call = { method: 'POST', body: '{"conversation":"conv_1"}' }
    await connect({ preset: openai }).send(new URL(path, server.url).href, call)
    expect(server.requests).toHaveLength(count)
  })

  test.each([
    ['aws, a failure that quotes a throttling code', aws, 'POST', '/', json(500, NESTED)],
    ['aws, the same in XML', aws, 'POST', '/', answer(500, NESTED_XML)],
    ['graphql, a PATCH', graphql, 'PATCH', '/graphql', 500],
    ['github, a REST write that looks like a query', github, 'POST', '/repos/a/b/saved-searches', 500],
    ['shopify, the same', shopify, 'POST', '/admin/api/customer_saved_searches.json', 500],
    [
      'hubspot, a PATCH to a property called search',
      hubspot,
      'PATCH',
      '/crm/v3/properties/contacts/search',
      500,
    ],
  ])('sends a write once: %s', async (_, preset, method, path, step) => {
    const server = await serve(step)
    await connect({ preset }).send(server.url + path, { method, body: QUERY })
    expect(server.requests).toHaveLength(1)
  })

  test('returns a 409 that Stripe says is final, though an earlier attempt may have run', async () => {
    const server = await serve([reset, answer(409, '', { 'stripe-should-retry': 'false' }), 200])
    const call = { method: 'POST', body: 'pay 10', headers: { 'idempotency-key': 'k' } }
    expect((await connect({ preset: stripe }).send(server.url, call)).status).toBe(409)
  })
})

test.each([
  ["a preset's", { preset: github }, 1],
  ["the user's own", { rules: [{ on: 403, safe: true }] }, 3],
])('takes %s word for a write on a client that may hide a redirect', async (_, policy, writes) => {
  let sent = 0
  const headers = { 'retry-after': '0' }
  const adapter = async (config) => ({ status: 403, headers, data: `secondary rate limit ${++sent}`, config })
  const api = axios.create({ adapter })
  installRetry(api, { delay: 1, ...policy })
  await api.post('https://api.example/issues', 'x')
  expect(sent).toBe(writes)
})
