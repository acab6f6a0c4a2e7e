import { Readable } from 'node:stream'
import { beforeEach, describe, expect, test, vi } from 'vitest'
import { forEachClient } from '../clients.ts'
import { generated, MIB } from '../harness/generated.ts'
import { rejection } from '../harness/observe.ts'
import { serve } from '../harness/serve.ts'

forEachClient(({ connect, needs }) => {
  describe('the body option', () => {
    beforeEach(() => needs('perCall'))

    test('makes a fresh body for each attempt, of any size', async () => {
      const server = await serve([503, 503, 200])
      let made = 0
      const body = () => {
        made++
        return generated(MIB)
      }
      const call = { method: 'PUT', mulligan: { body } }
      expect((await connect({ replayLimit: 1024 }).send(server.url, call)).status).toBe(200)
      expect(server.requests.map((seen) => seen.size)).toEqual([MIB, MIB, MIB])
      expect(made).toBe(3)
    })

    test('states the length of each body that it makes', async () => {
      const server = await serve([503, 200])
      const bodies = ['short', 'rather longer']
      await connect().send(server.url, { method: 'PUT', mulligan: { body: () => bodies.shift() } })
      expect(server.requests.map((seen) => seen.text)).toEqual(['short', 'rather longer'])
    })

    test('does not make a POST safe', async () => {
      const server = await serve([500, 200])
      expect(
        (await connect().send(server.url, { method: 'POST', mulligan: { body: () => 'a' } })).status,
      ).toBe(500)
    })

    test('ends the call with the error that it throws', async () => {
      const server = await serve(503)
      const error = new Error('the file is gone')
      const body = () => {
        if (server.requests.length > 0) throw error
        return 'a'
      }
      expect(await rejection(connect().send(server.url, { method: 'PUT', mulligan: { body } }))).toBe(error)
      expect(server.requests).toHaveLength(1)
    })

    test('fails the call when it gives the same stream again, and sends nothing empty', async () => {
      const server = await serve([503, 200])
      const stream = Readable.from([Buffer.from('content')])
      const call = connect().send(server.url, { method: 'PUT', mulligan: { body: () => stream } })
      await expect(call).rejects.toThrow('make a new stream on every call')
      expect(server.requests.map(({ text }) => text)).toEqual(['content'])
    })

    test('fails the call unsent when it gives nothing', async () => {
      const server = await serve(200)
      const call = connect().send(server.url, { method: 'PUT', mulligan: { body: () => {} } })
      await expect(call).rejects.toThrow('return the request body')
      expect(server.requests).toHaveLength(0)
    })

    test('has a POST not resent when its stream fails like a refused connection', async () => {
      const server = await serve(200)
      const body = vi.fn(() =>
        Readable.from(
          (async function* () {
            yield Buffer.from('row 1')
            await server.arrived()
            throw Object.assign(new Error('connect ECONNREFUSED'), { code: 'ECONNREFUSED' })
          })(),
        ),
      )
      await rejection(connect().send(server.url, { method: 'POST', mulligan: { body } }))
      expect(body).toHaveBeenCalledOnce()
    })
  })
})
