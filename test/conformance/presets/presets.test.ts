import { createPolicy, type PolicyOptions } from 'mulligan/http'
import * as presets from 'mulligan/presets'
import { describe, expect, test } from 'vitest'
import { answer, endless, type Fault, json, reset, stall, stallBody } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import type { Call } from '../drivers/driver.ts'
import { recordWaits, useClock } from '../harness/clock.ts'
import { chainOf, rejection } from '../harness/observe.ts'
import { sent, serve } from '../harness/serve.ts'

const { discord, github, graphql, openai, shopify, stripe } = presets
const POST = { method: 'POST', body: 'pay 10' }

test.each(Object.entries(presets))('%s is plain public options, under its own name', (name, preset) => {
  expect(Object.getPrototypeOf(preset)).toBe(Object.prototype)
  expect(preset.name).toBe(name)
  const { options } = createPolicy({ preset }).explain('https://a.example')
  for (const key in preset) expect(options[key].from).toBe(`preset ${name} in policy`)
  expect(createPolicy({ ...preset }).explain('https://a.example').enabled).toBe(true)
})

forEachClient(({ connect, needs }) => {
  /** The waits of a call to a server that always gives this status. */
  async function waitsAfter(status: number, options: PolicyOptions, call?: Call) {
    const server = await serve(status)
    const { waits, sleep } = recordWaits()
    await connect({ tries: 2, sleep, ...options }).send(server.url, call)
    return waits
  }

  describe('preset', () => {
    const preset = { on: 409, not: 502, rules: [{ on: [423, 424], delay: 23 }] }
    const own = { on: 410, not: 504, rules: [{ on: 424, delay: 24 }] }
    const atHost = (options: PolicyOptions) => ({ hosts: { '127.0.0.1': options } })

    test.each<[string, PolicyOptions, Call['mulligan']?]>([
      ['at the top', { preset, ...own }],
      ['in a host pattern', atHost({ preset, ...own })],
      ['in a call', {}, { preset, ...own }],
      ["at the top, under a pattern's lists", { preset, ...atHost(own) }],
      ["in a pattern, under a call's lists", atHost({ preset }), own],
    ])("adds its matchers behind the user's when it is named %s", async (_, options, mulligan) => {
      if (mulligan) needs('perCall')
      const waits = []
      for (const status of [409, 410, 423, 424, 502, 504])
        waits.push(await waitsAfter(status, options, { mulligan }))
      expect(waits).toEqual([[1], [1], [23], [24], [], []])
    })

    test('keeps the lists of a less specific layer, and is tried before them', async () => {
      const options = { on: 410, rules: [{ on: [412, 423], delay: 12 }], ...atHost({ preset }) }
      expect(await waitsAfter(410, options)).toEqual([1])
      expect(await waitsAfter(412, options)).toEqual([12])
      expect(await waitsAfter(423, options)).toEqual([23])
    })

    test("stays in force under a call's `not`, which replaces the user's own", async () => {
      needs('perCall')
      const run = (status: number) => waitsAfter(status, { preset, not: 504 }, { mulligan: { not: 500 } })
      expect([await run(500), await run(502), await run(504)]).toEqual([[], [], [1]])
    })

    test('loses to the values beside it, and wins over those of a less specific layer', async () => {
      expect(await waitsAfter(503, { preset: { tries: 4 } })).toHaveLength(1)
      expect(await waitsAfter(503, atHost({ preset: { tries: 4 } }))).toHaveLength(3)
    })

    test('lets the later of a list win, and may name presets itself', async () => {
      const later = { preset: { on: 410 }, tries: 3, rules: [{ on: 423, delay: 5 }] }
      const options = atHost({ preset: [{ ...preset, tries: 9 }, later] })
      expect(await waitsAfter(423, options)).toEqual([5, 5])
      expect(await waitsAfter(424, options)).toEqual([23, 23])
      expect(await waitsAfter(410, options)).toEqual([1, 1])
    })

    test("runs its hooks before the layer's, once each", async () => {
      const log: string[] = []
      await waitsAfter(503, { preset: { onRetry: () => log.push('preset') }, onRetry: () => log.push('own') })
      expect(log).toEqual(['preset', 'own'])
    })

    test('does not apply to another host', async () => {
      expect(await waitsAfter(409, { hosts: { 'a.example': { preset } } })).toEqual([])
    })

    test("stops on spent credit under the user's own rule for 429, unless its `not` is taken out", async () => {
      const rules = [{ on: 429, tries: 4 }]
      const server = await serve(json(429, { error: { type: 'insufficient_quota' } }))
      await connect({ preset: openai, rules }).send(server.url)
      expect(server.requests).toHaveLength(1)
      await connect({ preset: { ...openai, not: undefined }, rules }).send(server.url)
      expect(server.requests).toHaveLength(5)
    })

    test('vouches for what any preset of a list does, unless the layer says otherwise', async () => {
      const preset = ['a', 'b'].map((mark) => ({
        idempotent: ({ headers }: { headers: Headers }) => headers.has(mark),
      }))
      const run = (mark: string, more = {}) =>
        waitsAfter(500, { preset, ...more }, { ...POST, headers: { [mark]: '1' } })
      expect([await run('a'), await run('b'), await run('c')]).toEqual([[1], [1], []])
      expect(await run('a', { idempotent: false })).toEqual([])
    })
  })

  describe('idempotent', () => {
    test('has a POST sent again after a reset and a 500', async () => {
      const server = await serve([reset, 500, 200])
      expect((await connect({ idempotent: true }).send(server.url, POST)).status).toBe(200)
      expect(server.requests.map(({ text }) => text)).toEqual(Array(3).fill('pay 10'))
    })

    test('does not make a permanent failure transient', async () => {
      expect(await waitsAfter(400, { idempotent: true }, POST)).toEqual([])
    })

    test('can be set and unset for one call', async () => {
      needs('perCall')
      expect(await waitsAfter(500, {}, { ...POST, mulligan: { idempotent: true } })).toEqual([1])
      expect(
        await waitsAfter(500, { idempotent: true }, { ...POST, mulligan: { idempotent: false } }),
      ).toEqual([])
    })

    test('is given the request, and only when a retry depends on it', async () => {
      needs('ownBody')
      const seen: unknown[] = []
      const server = await serve([200, 500, 200, 500])
      const client = connect({
        onSettled() {},
        idempotent: ({ headers, ...request }) => !seen.push({ ...request, mark: headers.get('x-mark') }),
      })
      const call = { ...POST, headers: { 'x-mark': '7' } }
      await client.send(server.url, call)
      await client.send(server.url)
      expect((await client.send(server.url, call)).status).toBe(500)
      expect(seen).toEqual([{ ...POST, url: expect.stringContaining(server.url.slice(0, -1)), mark: '7' }])
      expect(client.reasons).toEqual(['unsafe'])
    })

    test('lets a POST be hedged', async () => {
      needs('ownBody')
      const server = await serve([stall, 200])
      expect((await connect({ idempotent: true, hedge: { after: 5 } }).send(server.url, POST)).status).toBe(
        200,
      )
    })

    test.each([[{}], [{ hedge: { after: 1 } }]])('refuses an async function, with %j', async (options) => {
      const server = await serve(500)
      const client = connect({ idempotent: (async () => false) as never, ...options })
      const error = await rejection(client.send(server.url, POST))
      expect(chainOf(error).join()).toContain('the result of idempotent: return true or false')
      expect(server.requests.length).toBeLessThan(2)
    })
  })

  test('graphql resends a query after a reset, and never a mutation', async () => {
    needs('ownBody')
    const server = await serve([reset, 200, reset, 200])
    const query = 'query Read { a } mutation Write { b }'
    const send = (operationName: string) =>
      connect({ preset: graphql }).send(server.url, {
        method: 'POST',
        body: JSON.stringify({ query, operationName }),
      })
    expect((await send('Read')).status).toBe(200)
    await rejection(send('Write'))
    expect(server.requests).toHaveLength(3)
  })

  test('stripe sends one key with all the attempts of a write', async () => {
    const server = await serve([reset, answer(409), 200])
    await connect({ preset: stripe }).send(server.url, POST)
    const [key, ...others] = sent(server, 'idempotency-key')
    expect([typeof key, ...others]).toEqual(['string', key, key])
  })

  describe('the presets that read successful answers', () => {
    const preset = [github, shopify, discord]
    const JSON_TYPE = { 'content-type': 'application/json' }
    const typed = (type: string) => ({ 'content-type': type })

    // With the clock stopped, anything that waited for these bodies would wait for ever.
    test.each([
      ['an event stream', 'POST', stallBody(200, 'data: 1\n\n', typed('text/event-stream'))],
      ['a deferred result', 'POST', stallBody(200, '---\n', typed('multipart/mixed; boundary="-"'))],
      ['lines of JSON', 'POST', stallBody(200, '{}\n', typed('application/x-ndjson'))],
      ['a sequence of JSON', 'POST', stallBody(200, '{}\n', typed('application/json-seq'))],
      ['a slow download', 'GET', stallBody(200, '{', JSON_TYPE)],
      ['a slow archive', 'GET', stallBody(202, 'PK', typed('application/zip'))],
      ['a large result', 'POST', stallBody(200, '{', { ...JSON_TYPE, 'content-length': 5_000_000 })],
      ['a result with no end', 'POST', endless(200, JSON_TYPE)],
      ['a result that stalls past 64 KiB', 'POST', stallBody(200, '['.repeat(70_000), JSON_TYPE)],
    ])('hand over %s without waiting for it', async (_, method, step) => {
      const server = await serve(step)
      useClock(1500)
      const { status, body } = await connect({ preset }).open(server.url, { method })
      expect(status).toBeLessThan(300)
      for await (const chunk of body) return void expect(chunk.length).toBeGreaterThan(0)
      expect.unreachable()
    })

    test('know a refusal that comes in chunks, and leave a result whole', async () => {
      const chunked =
        (value: object): Fault =>
        (turn) => {
          turn.response.writeHead(200, JSON_TYPE).write(' ')
          turn.response.end(JSON.stringify(value))
        }
      const result = { data: 'THROTTLED'.repeat(20_000) }
      const server = await serve([
        chunked({ errors: [{ extensions: { code: 'THROTTLED' } }] }),
        chunked(result),
      ])
      expect(JSON.parse((await connect({ preset }).send(server.url, POST)).text)).toEqual(result)
    })
  })
})
