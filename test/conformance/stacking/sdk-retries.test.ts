import { randomUUID } from 'node:crypto'
import { historyOf, refreshAuth } from 'mulligan'
import { expect, test } from 'vitest'
import { after } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { sent, serve } from '../harness/serve.ts'
import { watchWarnings } from '../harness/warnings.ts'

const retry = { 'X-Stainless-Retry-Count': '1' }

forEachClient(({ connect, needs }) => {
  test.each([
    [retry, {}, 'maxRetries: 0'],
    [retry, { timeout: '1m', breaker: true }, 'maxRetries: 0'],
    [{ 'amz-sdk-request': 'attempt=2; max=3' }, {}, 'maxAttempts: 1'],
  ])('sends a request with %j once under %j, and warns once', async (headers, options, fix) => {
    const server = await serve(503)
    const warnings = watchWarnings()
    const client = connect(options)
    for (const requests of [1, 2]) {
      expect(await client.send(server.url, { headers })).toMatchObject({ status: 503, text: 'status 503' })
      expect(server.requests).toHaveLength(requests)
    }
    expect(warnings).toEqual([expect.stringContaining(fix)])
    expect(client.reasons).toEqual(['tries', 'tries'])
  })

  test.each([
    { 'x-stainless-retry-count': '0' },
    { 'x-stainless-retry-count': 'many' },
    { 'amz-sdk-request': 'attempt=1; max=3' },
  ])('retries a request with %j, and says nothing', async (headers) => {
    const server = await serve([503, 200])
    const warnings = watchWarnings()
    expect((await connect().send(server.url, { headers })).status).toBe(200)
    expect(warnings).toEqual([])
  })

  test.each([200, 503])(
    "refreshes the credentials of an SDK's retry, and hands over the %i that follows",
    async (status) => {
      const server = await serve([401, status])
      const warnings = watchWarnings()
      const client = connect({ rules: [refreshAuth(() => ({ authorization: 'new' }))] })
      const answer = await client.send(server.url, { headers: { ...retry, authorization: 'old' } })
      expect([answer.status, sent(server, 'authorization')]).toEqual([status, ['old', 'new']])
      expect(warnings).toHaveLength(status === 200 ? 0 : 1)
    },
  )

  test('says why in the history', async () => {
    needs('history')
    watchWarnings()
    const { raw } = await connect().send((await serve(503)).url, { headers: retry })
    expect(historyOf(raw)?.why).toContain("already an SDK's retry")
  })

  test.each([
    ['there is only one try', { tries: 1 }, 'GET'],
    ['the write is not safe to repeat', {}, 'POST'],
  ])('does not warn if %s', async (_, options, method) => {
    const warnings = watchWarnings()
    await connect(options).send((await serve(500)).url, { method, headers: retry })
    expect(warnings).toEqual([])
  })

  test("does not hedge an SDK's retry", async () => {
    const server = await serve(after(60, 200))
    await connect({ hedge: { after: 1 }, budget: false }).send(server.url, { headers: retry })
    expect(server.requests).toHaveLength(1)
  })

  test.each([
    ['stripe-node-retry-', 4],
    ['order-', 6],
  ])('sends two failing calls with one key %s... in %i requests', async (prefix, requests) => {
    const server = await serve(503)
    watchWarnings()
    const client = connect()
    const call = { method: 'POST', body: 'a=1', headers: { 'idempotency-key': prefix + randomUUID() } }
    await client.send(server.url, call)
    await client.send(server.url, call)
    expect(server.requests).toHaveLength(requests)
  })
})
