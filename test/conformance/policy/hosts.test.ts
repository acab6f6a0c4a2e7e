import { disable, enable, OptionsError, override } from 'mulligan'
import { instantRetries } from 'mulligan/testing'
import { describe, expect, onTestFinished, test } from 'vitest'
import { type Client, forEachClient } from '../clients.ts'
import type { Call } from '../drivers/driver.ts'
import { rejection } from '../harness/observe.ts'
import { resolveEveryName, serve } from '../harness/serve.ts'

/** How many attempts each target, given as `host` or `host/path`, gets from a server that always fails. */
async function attemptsFor(client: Client, targets: string[], call?: Call) {
  const server = await serve(503)
  resolveEveryName()
  const counts: Record<string, number> = Object.create(null)
  for (const target of targets) {
    const before = server.requests.length
    await client.send(`http://${target.replace(/\/|$/, `:${server.port}/`)}`, call)
    counts[target] = server.requests.length - before
  }
  return counts
}

async function expectAttempts(client: Client, expected: Record<string, number>, call?: Call) {
  expect(await attemptsFor(client, Object.keys(expected), call)).toEqual(expected)
}

forEachClient(({ driver, connect, needs }) => {
  describe('hosts', () => {
    test('gives each host, subdomain and path its own options', async () => {
      const client = connect({
        tries: 2,
        hosts: {
          'api.shop.test/search': { tries: 5 },
          'api.shop.test': { tries: 4 },
          '*.shop.test': { tries: 3 },
          'llm.test': false,
        },
      })
      await expectAttempts(client, {
        'shop.test': 2,
        'a.b.shop.test': 3,
        'api.shop.test': 4,
        'API.Shop.Test.': 4,
        'api.shop.test/searching': 4,
        'api.shop.test/search?q=1': 5,
        'api.shop.test/search/code': 5,
        'llm.test': 1,
      })
    })

    test('tells two ports of one host apart', async () => {
      const [first, second] = [await serve(503), await serve(503)]
      const client = connect({ hosts: { [`127.0.0.1:${first.port}`]: { tries: 2 } } })
      await Promise.all([client.send(first.url), client.send(second.url)])
      expect([first.requests.length, second.requests.length]).toEqual([2, 3])
    })

    test('applies no pattern to a host that only looks like it', async () => {
      const client = connect({
        tries: 2,
        hosts: { 'api.shop.test': { tries: 4 }, '*.shop.test': { tries: 3 } },
      })
      await expectAttempts(client, {
        'api.shop.test.evil.test': 2,
        'evilshop.test': 2,
        'other.test/api.shop.test': 2,
        'other.test/?next=http://api.shop.test/': 2,
        ['__proto__']: 2,
        constructor: 2,
      } as Record<string, number>)
    })

    test('does not take userinfo for the host', async ({ skip }) => {
      skip(/fetch/.test(driver.name), 'fetch refuses a URL with userinfo')
      const client = connect({ tries: 2, hosts: { 'api.shop.test': { tries: 4 } } })
      await expectAttempts(client, { 'api.shop.test@other.test': 2 })
    })
  })

  describe('the mulligan key', () => {
    test("is laid over the host's options, for that call only", async () => {
      needs('perCall')
      const client = connect({ hosts: { 'api.test': { tries: 2 } } })
      await expectAttempts(client, { 'api.test': 4 }, { mulligan: { tries: 4 } })
      await expectAttempts(client, { 'api.test': 2 }, { mulligan: { delay: 0 } })
      await expectAttempts(client, { 'api.test': 1 }, { mulligan: false })
      await expectAttempts(client, { 'api.test': 2 })
    })

    test.for([
      ['leaves a host that is off at one attempt when it sets a timeout', { timeout: '1m' }, 1],
      ['has a host that is off retried when it sets tries', { tries: 2 }, 2],
    ] as const)('%s', async ([, mulligan, attempts]) => {
      needs('perCall')
      const server = await serve(503)
      await connect({ hosts: { '127.0.0.1': false } }).send(server.url, { mulligan })
      expect(server.requests).toHaveLength(attempts)
    })

    test("adds its hooks to the policy's", async () => {
      needs('perCall')
      const server = await serve([503, 200])
      const calls: string[] = []
      const hook = (name: string) => ({ onRetry: () => void calls.push(name) })
      await connect(hook('policy')).send(server.url, { mulligan: hook('call') })
      expect(calls).toEqual(['policy', 'call'])
    })

    test('rejects bad options before anything is sent', async () => {
      needs('perCall')
      const server = await serve(200)
      const error = await rejection(connect().send(server.url, { mulligan: { retries: 2 } as never }))
      expect(error).toBeInstanceOf(OptionsError)
      expect((error as Error).message).toMatch(/retries.*use tries/)
      expect(server.requests).toEqual([])
    })
  })

  describe('the process-wide switches', () => {
    test('override beats the policy until it is undone', async () => {
      const client = connect({ hosts: { 'api.test': { tries: 4 } } })
      const undo = override({ tries: 2 })
      onTestFinished(undo)
      await expectAttempts(client, { 'api.test': 2 })
      undo()
      await expectAttempts(client, { 'api.test': 4 })
    })

    test('disable leaves one attempt', async () => {
      const client = connect()
      disable()
      onTestFinished(enable)
      await expectAttempts(client, { 'api.test': 1 })
    })

    test('instantRetries skips the waits and lists them', async () => {
      const { waits, undo } = instantRetries()
      onTestFinished(undo)
      await expectAttempts(connect({ delay: ['1m', '2m'] }), { 'api.test': 3 })
      expect(waits).toEqual([60_000, 120_000])
    })
  })
})
