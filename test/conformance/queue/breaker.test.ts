import { Readable } from 'node:stream'
import { CircuitOpenError, type PolicyOptions } from 'mulligan/http'
import { expect, test } from 'vitest'
import { after, type Step, stall } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { MINUTE, useClock } from '../harness/clock.ts'
import { chainOf, eventually, gate, rejection } from '../harness/observe.ts'
import { serve } from '../harness/serve.ts'

const breaker = { minCalls: 2, failureRate: 1, window: '10m', openFor: '5m' } as const
const opensAtOnce = { breaker: { minCalls: 1, openFor: '1h' } }

async function expectRefusal(call: Promise<unknown>) {
  expect(chainOf(await rejection(call))).toContainEqual(expect.any(CircuitOpenError))
}

forEachClient(({ connect, needs }) => {
  /** A client whose circuit two failures have opened. */
  async function tripped(then: Step[], options?: PolicyOptions) {
    const clock = useClock()
    const server = await serve([503, 503, ...then])
    const client = connect({ tries: 2, breaker, ...options })
    await client.send(server.url)
    return { clock, server, client, state: () => client.policy.stats()[server.url]?.breaker }
  }

  test('fails fast while open, for that origin only', async () => {
    const { server, client, state } = await tripped([200])
    await expectRefusal(client.send(server.url, { method: 'POST', body: 'pay 10' }))
    expect([state(), server.requests.length]).toEqual(['open', 2])
    expect((await client.send((await serve(200)).url)).status).toBe(200)
  })

  test('ends the call that opened it with its last real answer', async () => {
    const server = await serve(503)
    const client = connect({ tries: 5, breaker })
    expect(await client.send(server.url)).toMatchObject({ status: 503, text: 'status 503' })
    expect([client.reasons, server.requests.length]).toEqual([['circuit-open'], 2])
  })

  test('probes with one call, and closes when that succeeds', async () => {
    const answered = gate()
    const { clock, server, client, state } = await tripped([after(answered.opened, 200)])
    clock.jump(5 * MINUTE)
    const probe = client.send(server.url)
    await server.arrived(3)
    await expectRefusal(client.send(server.url))
    answered.open()
    expect([(await probe).status, state()]).toEqual([200, 'closed'])
    expect((await client.send(server.url)).status).toBe(200)
  })

  test('opens again when the probe fails', async () => {
    const { clock, server, client } = await tripped([503])
    clock.jump(5 * MINUTE)
    expect((await client.send(server.url)).status).toBe(503)
    await expectRefusal(client.send(server.url))
    expect(server.requests).toHaveLength(3)
  })

  test('lets the next call probe when the probe was aborted', async () => {
    const { clock, server, client } = await tripped([stall, 200])
    clock.jump(5 * MINUTE)
    const controller = new AbortController()
    const failed = rejection(client.send(server.url, { signal: controller.signal }))
    await server.arrived(3)
    controller.abort()
    await failed
    expect((await client.send(server.url)).status).toBe(200)
  })

  test('is not opened by answers such as 404', async () => {
    const server = await serve(404)
    const client = connect({ breaker })
    for (let count = 0; count < 4; count++) expect((await client.send(server.url)).status).toBe(404)
  })

  test('is opened by writes that were not retried', async () => {
    const server = await serve(500)
    const client = connect({ breaker })
    for (let count = 0; count < 2; count++) await client.send(server.url, { method: 'POST' })
    await expectRefusal(client.send(server.url))
  })

  test('refuses a retry that beforeRetry moves to its origin', async () => {
    const [home, other] = [await serve(503), await serve(503)]
    const beforeRetry = ({ request }) => {
      request.url = other.url
    }
    const client = connect({
      beforeRetry,
      hosts: { [other.url]: { ...opensAtOnce, tries: 1 } },
      breaker: true,
    })
    await client.send(other.url)
    await client.send(home.url)
    expect(other.requests).toHaveLength(1)
    expect(client.reasons.at(-1)).toBe('circuit-open')
  })

  test('closes the source of an upload that it refuses', async () => {
    needs('perCall')
    const server = await serve(503)
    const client = connect({ ...opensAtOnce, tries: 1 })
    await client.send(server.url)
    const body = new Readable({ read() {} })
    expect(await rejection(client.send(server.url, { method: 'PUT', body }))).toBeInstanceOf(CircuitOpenError)
    await eventually(() => expect(body.destroyed).toBe(true))
  })
})
