import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { OptionsError } from '@mulligan/core'
import { Redis } from 'ioredis'
import { createClient } from 'redis'
import { expect, it } from 'vitest'
import { redisStore } from './index.ts'

// These clients never connect.
const path = join(tmpdir(), 'mulligan-absent.sock')

it.each([undefined, 'localhost', {}, Promise.resolve()])('refuses %o for a client', (client) => {
  expect(() => redisStore(client)).toThrow(OptionsError)
  expect(() => redisStore(client)).toThrow('client: use an ioredis or node-redis client')
})

it('says why it cannot use a sentinel of node-redis 5', () => {
  expect(() => redisStore({ eval() {}, evalSha() {} })).toThrow('this client has no duplicate()')
})

it('lists bad options before it connects', () => {
  const client = new Redis({ path, lazyConnect: true })
  expect(() => redisStore(client, { prefix: '', timeout: 0 })).toThrow(/prefix: .*\n.*timeout: /)
  expect(client.status).toBe('wait')
})

it('takes its listeners off the client when it closes', () => {
  const client = createClient({ socket: { path } })
  const before = client.eventNames()
  redisStore(client).close()
  expect(client.eventNames()).toEqual(before)
})
