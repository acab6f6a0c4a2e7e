import { expect, test } from 'vitest'
import { reset } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { sent, serve } from '../harness/serve.ts'

const post = { method: 'POST', body: 'pay 10' }

forEachClient(({ connect }) => {
  test('gives all attempts of a write one key, and the next call another', async () => {
    const server = await serve([reset, 500, 201])
    const client = connect({ idempotencyKey: true })
    expect((await client.send(server.url, post)).status).toBe(201)
    await client.send(server.url, post)
    const [key, ...others] = sent(server, 'idempotency-key')
    expect(key).toMatch(/^.{16,}$/)
    expect(others).toEqual([key, key, expect.not.stringContaining(String(key))])
  })

  test('keeps the key that the caller set', async () => {
    const server = await serve([500, 201])
    await connect({ idempotencyKey: true }).send(server.url, {
      ...post,
      headers: { 'Idempotency-Key': 'mine' },
    })
    expect(sent(server, 'idempotency-key')).toEqual(['mine', 'mine'])
  })

  test('uses the header and the generator that it is given', async () => {
    const server = await serve([500, 201])
    let made = 0
    const client = connect({ idempotencyKey: { header: 'X-Request-Id', generate: () => `id-${++made}` } })
    expect((await client.send(server.url, post)).status).toBe(201)
    expect(sent(server, 'x-request-id')).toEqual(['id-1', 'id-1'])
    expect(sent(server, 'idempotency-key')).toEqual([undefined, undefined])
  })

  test('adds no key to a GET, and none to a write by default', async () => {
    const server = await serve(200)
    await connect({ idempotencyKey: true }).send(server.url)
    await connect().send(server.url, post)
    expect(sent(server, 'idempotency-key')).toEqual([undefined, undefined])
  })

  test("leaves the caller's headers object as it was, and sends its headers", async () => {
    const server = await serve([500, 201])
    const headers = { 'x-tenant': 'a' }
    await connect({ idempotencyKey: true }).send(server.url, { ...post, headers })
    expect(headers).toEqual({ 'x-tenant': 'a' })
    expect(sent(server, 'x-tenant')).toEqual(['a', 'a'])
  })

  test('does not take an empty key as a promise of safety', async () => {
    const server = await serve([500, 201])
    expect((await connect().send(server.url, { ...post, headers: { 'idempotency-key': '' } })).status).toBe(
      500,
    )
  })
})
