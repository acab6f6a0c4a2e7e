import { Readable } from 'node:stream'
import { describe, expect, test } from 'vitest'
import { forEachClient } from '../clients.ts'
import { sent, serve } from '../harness/serve.ts'

const credentials = { Authorization: 'Bearer a', cookie: 'session=a', 'x-api-key': 'a' }

forEachClient(({ connect }) => {
  describe('beforeRetry', () => {
    test('changes headers for all later attempts', async () => {
      const server = await serve([503, 503, 200])
      const client = connect({
        async beforeRetry({ attempt, request }) {
          if (attempt > 1) return
          await null
          request.headers.set('x-signature', 'new')
          request.headers.delete('x-once')
        },
      })
      await client.send(server.url, { headers: { 'X-Signature': 'old', 'X-Once': '1', 'x-kept': '1' } })
      expect(sent(server, 'x-signature')).toEqual(['old', 'new', 'new'])
      expect(sent(server, 'x-once')).toEqual(['1', undefined, undefined])
      expect(sent(server, 'x-kept')).toEqual(['1', '1', '1'])
    })

    test('changes the path and query, and keeps credentials within the origin', async () => {
      const server = await serve([503, 503, 200])
      const client = connect({
        beforeRetry({ attempt, request }) {
          if (attempt === 1) request.url = `${server.url}/b?signature=new`
        },
      })
      await client.send(`${server.url}/a?signature=old`, { headers: credentials })
      expect(server.requests.map((seen) => seen.path)).toEqual([
        '/a?signature=old',
        '/b?signature=new',
        '/b?signature=new',
      ])
      expect(sent(server, 'authorization')).toEqual(['Bearer a', 'Bearer a', 'Bearer a'])
    })

    test('drops credentials on a move to another origin, and takes the rest along', async () => {
      const [server, mirror] = [await serve(503), await serve([503, 200])]
      const client = connect({
        beforeRetry({ request }) {
          request.url = `${mirror.url}/copy`
        },
      })
      const call = {
        method: 'PUT',
        body: Readable.from([Buffer.from('data')]),
        headers: { ...credentials, 'x-kept': '1' },
      }
      expect((await client.send(server.url, call)).status).toBe(200)
      for (const { headers, text } of mirror.requests) {
        expect([text, headers['x-kept'], headers.host]).toEqual(['data', '1', `127.0.0.1:${mirror.port}`])
        expect([headers.authorization, headers.cookie, headers['x-api-key']]).toEqual([
          undefined,
          undefined,
          undefined,
        ])
      }
    })

    test('keeps the credentials that it sets for the new origin', async () => {
      const [server, mirror] = [await serve(503), await serve(200)]
      const client = connect({
        beforeRetry({ request }) {
          request.url = mirror.url
          request.headers.set('authorization', 'Bearer b')
        },
      })
      await client.send(server.url, { headers: credentials })
      expect([sent(mirror, 'authorization'), sent(mirror, 'cookie')]).toEqual([['Bearer b'], [undefined]])
    })

    test('does not carry its changes over to the next call', async () => {
      const server = await serve([503, 200])
      const client = connect({ beforeRetry: ({ request }) => request.headers.set('x-retry', '1') })
      const call = { headers: { 'x-a': '1' } }
      await client.send(server.url, call)
      await client.send(server.url, call)
      expect(sent(server, 'x-retry')).toEqual([undefined, '1', undefined])
    })
  })
})
