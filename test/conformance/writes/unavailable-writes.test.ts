import { expect, test } from 'vitest'
import { answer } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { serve } from '../harness/serve.ts'

const unavailable = [answer(503, '', { 'retry-after': '0' }), 200]
const not = { status: 503, method: ['POST', 'PATCH'] }

forEachClient(({ connect }) => {
  test.each([
    { method: 'POST', policy: {}, requests: 2 },
    { method: 'POST', policy: { not }, requests: 1 },
    { method: 'PATCH', policy: { not }, requests: 1 },
    { method: 'GET', policy: { not }, requests: 2 },
  ])(
    'a 503 with Retry-After: $method is sent $requests times under $policy',
    async ({ method, policy, requests }) => {
      const server = await serve(unavailable)
      await connect(policy).send(server.url, { method })
      expect(server.requests).toHaveLength(requests)
    },
  )
})
