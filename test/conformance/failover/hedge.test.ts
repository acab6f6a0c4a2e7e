import { Readable } from 'node:stream'
import { DeadlineError, disable, enable } from 'mulligan'
import type { PolicyOptions } from 'mulligan/http'
import { expect, onTestFinished, test } from 'vitest'
import { after, answer, early, type Step, stall } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import type { Call } from '../drivers/driver.ts'
import { MINUTE, recordWaits, useClock } from '../harness/clock.ts'
import { chainOf, eventually, gate, quiet, rejection } from '../harness/observe.ts'
import { sent, serve } from '../harness/serve.ts'

forEachClient(({ connect, needs }) => {
  /** A call whose first request has gone unanswered for long enough to be hedged. */
  async function slowCall(script: Step[], call?: Call, options?: PolicyOptions) {
    const clock = useClock()
    const server = await serve(script)
    const client = connect({ hedge: { after: '2m' }, ...options })
    const result = client.send(server.url, call)
    await server.arrived()
    clock.jump(2 * MINUTE)
    return { clock, server, client, result }
  }

  /** A hedged call whose first request is answered only once the client has had time to see the copy's answer. */
  async function overtaken([first, copy, ...later]: Step[], call?: Call, options?: PolicyOptions) {
    const late = gate()
    const { server, result } = await slowCall([after(late.opened, first), copy, ...later], call, options)
    const seen = await server.arrived(2)
    await eventually(() => expect(seen.closed).toBe(true))
    await quiet(50)
    late.open()
    return result
  }

  const allClosed = (server: { requests: unknown[] }) =>
    eventually(() => expect(server.requests).toMatchObject([{ closed: true }, { closed: true }]))

  test('races a second copy of a slow GET, and cancels the loser', async () => {
    const { server, client, result } = await slowCall([stall, answer(200, 'the copy')])
    expect((await result).text).toBe('the copy')
    await allClosed(server)
    expect(client.policy.stats()[server.url]).toMatchObject({ hedges: 1, failures: 0 })
  })

  test.each([
    ['stalls', stall],
    ['fails', 503],
  ])('gives the first answer when the copy %s', async (_, copy) => {
    const first = gate()
    const { server, result } = await slowCall([after(first.opened, answer(200, 'the first')), copy])
    await server.arrived(2)
    await quiet()
    first.open()
    expect((await result).text).toBe('the first')
    await allClosed(server)
  })

  test.each([
    ['DELETE', 404],
    ['DELETE', 409],
    ['GET', 429],
  ])('does not let the copy of a %s win with a %i', async (method, status) => {
    expect((await overtaken([200, status], { method })).status).toBe(200)
  })

  test("obeys the copy's Retry-After when the first request fails too", async () => {
    const { waits, sleep } = recordWaits()
    await overtaken([503, answer(429, '', { 'retry-after': '5' }), 200], {}, { sleep, random: () => 0 })
    expect(waits).toEqual([5000])
  })

  test('sends no copy of a fast request, and leaves no timer', async () => {
    const clock = useClock()
    const server = await serve(200)
    await connect({ hedge: { after: '2m' } }).send(server.url)
    expect([clock.pending, server.requests.length]).toEqual([0, 1])
  })

  test.each([
    ['of a POST', 'POST', () => {}],
    ['while retrying is disabled', 'GET', disable],
  ])('sends no copy %s', async (_, method, prepare) => {
    prepare()
    onTestFinished(enable)
    const first = gate()
    const { server, result } = await slowCall([after(first.opened, 200)], { method })
    await quiet()
    first.open()
    await result
    expect(server.requests).toHaveLength(1)
  })

  test.each([1, 2, 3])('sends no more requests than tries: %i allows', async (tries) => {
    const first = gate()
    const { server, result } = await slowCall([after(first.opened, 503), 503], {}, { tries })
    await quiet()
    first.open()
    await result
    expect(server.requests).toHaveLength(tries)
  })

  test('gives the copy of a keyed write the same key and body', async () => {
    needs('ownBody')
    const { server, result } = await slowCall([stall, 201], {
      method: 'POST',
      body: 'data',
      headers: { 'idempotency-key': 'k' },
    })
    expect((await result).status).toBe(201)
    expect([sent(server, 'idempotency-key'), server.requests[1]?.text]).toEqual([['k', 'k'], 'data'])
  })

  test('never sends a copy with part of a streamed body', async () => {
    const first = gate()
    const call = { method: 'PUT', body: Readable.from([Buffer.from('da'), Buffer.from('ta')]) }
    const { server, result } = await slowCall([after(first.opened, 200), 200], call)
    await quiet()
    first.open()
    expect((await result).status).toBe(200)
    expect(new Set(server.requests.filter((seen) => seen.complete).map((seen) => seen.text))).toEqual(
      new Set(['data']),
    )
  })

  test('closes the body that was made for the loser', async () => {
    needs('perCall')
    const streams: Readable[] = []
    const body = () => {
      const stream = new Readable({ read() {} })
      stream.push('start')
      if (streams.push(stream) > 1) stream.push(null)
      return stream
    }
    const { result } = await slowCall([stall, early(200)], { method: 'PUT', mulligan: { body } })
    await result
    await eventually(() => expect(streams[0].destroyed).toBe(true))
  })

  test('pays for its copies from the budget', async () => {
    const second = gate()
    const budget = { capacity: 1, perSecond: 0.001 }
    const { clock, server, client, result } = await slowCall(
      [stall, 404, after(second.opened, 200)],
      {},
      { budget: { ...budget, perRecovery: 0 } },
    )
    await result
    const call = client.send(server.url)
    await server.arrived(3)
    clock.jump(2 * MINUTE)
    await quiet()
    second.open()
    await call
    expect(server.requests).toHaveLength(3)
  })

  test('closes both copies on abort', async () => {
    const controller = new AbortController()
    const { server, result } = await slowCall([stall], { signal: controller.signal })
    await server.arrived(2)
    controller.abort()
    await rejection(result)
    await allClosed(server)
  })

  test('closes both copies at the deadline', async () => {
    const { clock, server, result } = await slowCall([stall], {}, { deadline: '5m' })
    await server.arrived(2)
    clock.jump(3 * MINUTE)
    expect(chainOf(await rejection(result))).toContainEqual(expect.any(DeadlineError))
    await allClosed(server)
  })
})
