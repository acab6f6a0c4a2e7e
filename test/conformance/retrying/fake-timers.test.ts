import axios from 'axios'
import MockAdapter from 'axios-mock-adapter'
import { installRetry } from 'mulligan/axios'
import { wrapFetch } from 'mulligan/fetch'
import { retryInterceptor } from 'mulligan/undici'
import { MockAgent, request } from 'undici'
import { describe, expect, onTestFinished, test, vi } from 'vitest'

describe('fake timers that are turned on after import', () => {
  const options = { delay: '1m' } as const
  const clients: Record<string, (next: () => number) => Promise<number>> = {
    async fetch(next) {
      const send = wrapFetch(async (_: string) => new Response('', { status: next() }), options)
      return (await send('http://api.test/')).status
    },
    async axios(next) {
      const instance = axios.create()
      new MockAdapter(instance as never).onGet().reply(() => [next()])
      installRetry(instance, options)
      return (await instance.get('/')).status
    },
    async undici(next) {
      const agent = new MockAgent()
      agent.disableNetConnect()
      agent
        .get('http://api.test')
        .intercept({ path: '/' })
        .reply(() => ({ statusCode: next(), data: '' }))
        .persist()
      return (await request('http://api.test/', { dispatcher: agent.compose(retryInterceptor(options)) }))
        .statusCode
    },
  }

  test.each(Object.entries(clients))('drive the waits of %s', async (_, send) => {
    vi.useFakeTimers()
    onTestFinished(() => void vi.useRealTimers())
    const next = vi.fn().mockReturnValueOnce(503).mockReturnValue(200)
    const call = send(next)
    await vi.advanceTimersByTimeAsync(59_000)
    expect(next).toHaveBeenCalledTimes(1)
    await vi.advanceTimersByTimeAsync(2000)
    expect(await call).toBe(200)
  })
})
