import { OptionsError } from 'mulligan'
import { createPolicy } from 'mulligan/http'
import { expect, test } from 'vitest'
import { forEachClient } from '../clients.ts'
import { chainOf, rejection } from '../harness/observe.ts'
import { serve } from '../harness/serve.ts'

const FOR_ANY_LEVEL: [object, RegExp][] = [
  [{ priority: 'high' }, /priority: use a finite number/],
  [{ priority: Number.NaN }, /priority: use a finite number/],
  [{ priority: Infinity }, /priority: use a finite number/],
  [{ queueTimeout: 'soon' }, /queueTimeout: /],
  [{ queueTimeout: -1 }, /queueTimeout: /],
  [{ beforeSend: 'sign' }, /beforeSend: .*function/],
  [{ waitForOnline: 'yes' }, /waitForOnline: .*true/],
  [{ breaker: { wait: true } }, /breaker.wait: /],
]

const KEYS: [object, RegExp][] = ['', 'x api key', 7, ['authorization']].flatMap((key) => [
  [{ concurrency: { limit: 1, key } }, /concurrency.key: use a function, or a header's name/],
  [{ rateLimit: { limit: 1, interval: '1s', key } }, /rateLimit.key: use a function, or a header's name/],
  [{ cooldown: { key } }, /cooldown.key: use a function, or a header's name/],
])

test.each([...FOR_ANY_LEVEL, ...KEYS])('a policy and a pattern refuse %o', (options, message) => {
  for (const given of [options, { hosts: { 'api.test': options } }]) {
    expect(() => createPolicy(given)).toThrow(OptionsError)
    expect(() => createPolicy(given)).toThrow(message)
  }
})

test('a credential that is given as a key by mistake is not shown', () => {
  expect(() => createPolicy({ concurrency: { limit: 1, key: 'Bearer s3cret' } })).toThrow(/^(?!.*s3cret)/s)
})

test.each([7, null, '', /api/, ['api.test'], 'api.*.test', 'ftp://api.test'].map((pattern) => [pattern]))(
  'cancelRetries and reset refuse the pattern %o',
  (pattern) => {
    for (const method of ['cancelRetries', 'reset']) {
      expect(() => createPolicy()[method](pattern)).toThrow(OptionsError)
      expect(() => createPolicy()[method](pattern)).toThrow(`${method}(pattern): `)
    }
  },
)

forEachClient(({ connect, needs }) => {
  test('a call with a bad option rejects with one error, and nothing is sent', async () => {
    needs('perCall')
    const server = await serve(200)
    const client = connect()
    for (const [mulligan, message] of FOR_ANY_LEVEL) {
      const errors = chainOf(await rejection(client.send(server.url, { mulligan })))
      expect(errors.find((error) => error instanceof OptionsError)?.message).toMatch(message)
    }
    expect(server.requests).toEqual([])
  })
})
