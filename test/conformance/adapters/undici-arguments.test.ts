import { retryInterceptor } from 'mulligan/undici'
import { request } from 'undici'
import { expect, test } from 'vitest'
import { createAgent } from '../drivers/dispatchers.ts'
import { sent, serve } from '../harness/serve.ts'

test.each([{}, { breaker: true }])(
  'headers that the caller reuses do not change a call under %o',
  async (policy) => {
    const server = await serve([503, 200])
    const dispatcher = createAgent().compose(retryInterceptor({ delay: 1, ...policy }))
    const headers = { authorization: 'first' }
    const call = request(server.url, { dispatcher, headers })
    headers.authorization = 'second'
    await (await call).body.dump()
    expect(sent(server, 'authorization')).toEqual(['first', 'first'])
  },
)
