import { once } from 'node:events'
import { connect, type IncomingHttpHeaders } from 'node:http2'
import { expect, test } from 'vitest'
import { serve } from '../conformance/harness/serve.ts'
import { certificate, cut, patterned, ranged, refuseStream, reset } from './index.ts'

test('takes its steps in turn, repeats the last, and records each request', async () => {
  const server = await serve([503, () => 201])
  const statuses = []
  for (const body of ['a', 'b', 'c']) {
    statuses.push((await fetch(`${server.url}/x?y`, { method: 'PUT', body })).status)
  }
  expect(statuses).toEqual([503, 201, 201])
  expect(server.requests[0]).toMatchObject({
    method: 'PUT',
    path: '/x?y',
    text: 'a',
    complete: true,
    socket: 1,
  })
})

test('refuses connections while it is down', async () => {
  const server = await serve(200, { down: true })
  await expect(fetch(server.url)).rejects.toMatchObject({ cause: { code: 'ECONNREFUSED' } })
  await server.up()
  expect((await fetch(server.url)).status).toBe(200)
})

test('resets a connection, and cuts a body', async () => {
  const server = await serve([reset, cut(200, 'abcdef', 3)])
  await expect(fetch(server.url)).rejects.toMatchObject({ cause: { code: 'ECONNRESET' } })
  await expect((await fetch(server.url)).text()).rejects.toThrow('terminated')
})

test('serves a range only while the validator matches', async () => {
  const content = patterned(200_000)
  const server = await serve(ranged(content))
  const get = (etag: string) => fetch(server.url, { headers: { range: 'bytes=70000-', 'if-range': etag } })
  const part = await get('"v1"')
  expect(part.headers.get('content-range')).toBe('bytes 70000-199999/200000')
  expect(content.subarray(70_000).equals(Buffer.from(await part.arrayBuffer()))).toBe(true)
  expect((await get('"v0"')).status).toBe(200)
})

test('speaks HTTP/2 under its own certificate, and can refuse a stream', async () => {
  const server = await serve([refuseStream, 200], { http2: true })
  const session = connect(server.url, { ca: certificate().cert })
  const respond = (): Promise<IncomingHttpHeaders[]> => once(session.request().resume(), 'response')
  await expect(respond()).rejects.toThrow('NGHTTP2_REFUSED_STREAM')
  expect((await respond())[0]?.[':status']).toBe(200)
  session.destroy()
})
