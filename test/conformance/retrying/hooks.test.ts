import { describe, expect, test } from 'vitest'
import { answer } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { chainOf, rejection } from '../harness/observe.ts'
import { serve } from '../harness/serve.ts'

forEachClient(({ connect }) => {
  describe('hooks', () => {
    test('run in order, with beforeRetry after the wait', async () => {
      const server = await serve(503)
      const calls: string[] = []
      const names = ['onFailure', 'onRetry', 'sleep', 'beforeRetry', 'onGiveUp', 'onSettled']
      const hooks = Object.fromEntries(names.map((name) => [name, async () => void calls.push(name)]))
      await connect({ tries: 2, ...hooks }).send(server.url)
      expect(calls).toEqual([...names.slice(0, 4), 'onFailure', 'onGiveUp', 'onSettled'])
    })

    test('see the request and the response', async () => {
      const server = await serve([answer(503, '', { 'x-node': 'n1' }), 200])
      const seen: unknown[] = []
      const client = connect({
        beforeRetry({ attempt, request, response }) {
          seen.push(attempt, request.method, request.url, request.headers.get('x-a'))
          seen.push(response?.status, response?.headers.get('x-node'))
        },
      })
      await client.send(`${server.url}/a?b=c`, { method: 'PUT', headers: { 'X-A': '1' } })
      expect(seen).toEqual([1, 'PUT', `${server.url}/a?b=c`, '1', 503, 'n1'])
    })

    test('report a success at the first attempt to onSettled', async () => {
      const server = await serve(200)
      const settled: unknown[] = []
      await connect({ onSettled: (settlement) => void settled.push(settlement) }).send(server.url)
      expect(settled).toMatchObject([{ ok: true, attempts: 1 }])
    })

    test.each(['onFailure', 'onRetry', 'beforeRetry'])('end the call with what %s throws', async (hook) => {
      const server = await serve(503)
      const error = new Error('from the hook')
      const failed = rejection(connect({ [hook]: () => Promise.reject(error) }).send(server.url))
      expect(chainOf(await failed)).toContain(error)
      expect(server.requests).toHaveLength(1)
    })
  })
})
