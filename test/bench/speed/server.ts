// The host of the loopback races, in a process of its own.
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'

const body = '{"id":42,"name":"item"}'
const headers = { 'content-type': 'application/json', 'content-length': body.length }
const server = createServer({ keepAliveTimeout: 60_000 }, (_, response) =>
  response.writeHead(200, headers).end(body),
)
server.listen(0, '127.0.0.1', () => process.send((server.address() as AddressInfo).port))
process.on('disconnect', () => process.exit())
