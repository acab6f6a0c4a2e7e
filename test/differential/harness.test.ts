import { once } from 'node:events'
import { connect } from 'node:net'
import { expect, test } from 'vitest'
import { expectSame } from './compare.ts'
import { rawServer } from './raw-server.ts'

test('the raw server records heads, framing and bodies however the bytes are split', async () => {
  const server = await rawServer()
  const heads = [
    'PUT /a HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n',
    'PUT /b HTTP/1.1\r\ncontent-LENGTH: 2\r\n\r\n',
  ]
  const socket = connect({ port: Number(new URL(server.url).port), host: '127.0.0.1', noDelay: true })
  await once(socket, 'connect')
  for (const byte of `${heads[0]}2\r\nab\r\n1\r\nc\r\n0\r\nSum: 1\r\n\r\n${heads[1]}d`) {
    socket.write(byte)
    await new Promise(setImmediate)
  }
  await expect
    .poll(() => server.requests)
    .toEqual([
      { head: heads[0], framing: 'chunked', body: 'abc', trailers: 'Sum: 1\r\n', complete: true },
      { head: heads[1], framing: 'length', body: 'd', trailers: '', complete: false },
    ])
  socket.destroy()
})

test("the comparison notices the case of a header's name", async () => {
  const subject = {
    connect: (options) => (url) => fetch(url, { headers: { [options ? 'name' : 'Name']: 'a' } }),
    get: (client, url) => client(url),
  }
  const call = async (client, { url }) => (await client(url)).text()
  await expect(expectSame(subject, { call }, {})).rejects.toThrow('to deeply equal')
})
