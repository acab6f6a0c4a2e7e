import { expect, test } from 'vitest'
import { after, answer, patterned, ranged, stall, stallBody } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { MINUTE, recordWaits, useClock } from '../harness/clock.ts'
import { eventually, gate, quiet, readAll, rejection } from '../harness/observe.ts'
import { sent, serve } from '../harness/serve.ts'

const limited = (seconds: number) => answer(429, '', { 'retry-after': `${seconds}` })
const file = patterned(400_000)
const breaks = ranged(file, { cutAfter: 150_000 })
const post = { method: 'POST', body: 'pay 10' }

forEachClient(({ connect, needs }) => {
  test('does not count a 2xx that is polled on against the host', async () => {
    const server = await serve([...Array(25).fill(answer(200, 'pending')), answer(200, 'done')])
    const client = connect({ breaker: true, tries: 30, on: { status: 200, body: 'pending' } })
    expect((await client.send(server.url)).text).toBe('done')
    expect(client.policy.stats()[server.url]).toMatchObject({ breaker: 'closed', failures: 0 })
  })

  test('starts a cooldown on the answer of a hedged copy that loses', async () => {
    const [clock, first] = [useClock(), gate()]
    const server = await serve([after(first.opened, 200), limited(50)])
    const client = connect({ hedge: { after: '2m' }, cooldown: true })
    const call = client.send(server.url)
    await server.arrived()
    clock.jump(2 * MINUTE)
    await eventually(() => expect(client.policy.stats()[server.url].cooldown).toBeGreaterThan(40_000))
    first.open()
    expect((await call).status).toBe(200)
  })

  /** The first copy is answered once the second is out, and the second hangs until `limit`. */
  async function withHangingCopy(firstAnswer, limit) {
    needs('ownBody')
    const [clock, first] = [useClock(), gate()]
    const { waits, sleep } = recordWaits()
    const server = await serve([after(first.opened, firstAnswer), stall, 200])
    const client = connect({ hedge: { after: '2m' }, [limit]: '5m', sleep, random: () => 0 })
    const call = client.send(server.url, { method: 'PUT', body: 'data' })
    await server.arrived()
    clock.jump(2 * MINUTE)
    await server.arrived(2)
    first.open()
    await eventually(() => expect(client.policy.stats()[server.url].calls).toBe(1))
    clock.jump(3 * MINUTE)
    return { ...(await call), waits }
  }

  test.each(['timeout', 'deadline'])(
    "returns the first copy's 422 when the second hangs until the %s",
    async (limit) => {
      expect(await withHangingCopy(answer(422, 'invalid'), limit)).toMatchObject({
        status: 422,
        text: 'invalid',
      })
    },
  )

  test("obeys the first copy's wait when the second hangs until the timeout", async () => {
    expect(await withHangingCopy(limited(7), 'timeout')).toMatchObject({ status: 200, waits: [7000] })
  })

  function failingOver(primary, fallbacks, options = {}) {
    const { waits, sleep } = recordWaits()
    const hosts = { [primary.url]: { origins: fallbacks.map(({ url }) => url) } }
    return { waits, ...connect({ sleep, random: () => 0, ...options, hosts }) }
  }

  test.each([60, 120])('fails over at once when the first origin asks for %i s', async (seconds) => {
    const [primary, fallback] = [await serve(limited(seconds)), await serve(200)]
    const client = failingOver(primary, [fallback])
    expect([(await client.send(primary.url)).status, client.waits]).toEqual([200, [1]])
  })

  test('does not return to an origin before its wait is over', async () => {
    const [primary, fallback] = [await serve(limited(120)), await serve([503, 503, 200])]
    expect((await failingOver(primary, [fallback], { tries: 4 }).send(primary.url)).status).toBe(200)
    expect([primary.requests.length, fallback.requests.length]).toEqual([1, 3])
  })

  test('waits for the origin that is free first when all ask for a wait', async () => {
    const [primary, fallback] = [await serve([limited(10), 200]), await serve(limited(50))]
    const client = failingOver(primary, [fallback])
    expect((await client.send(primary.url)).status).toBe(200)
    expect(client.waits[1]).toSatisfy((ms) => ms > 5000 && ms < 10_000)
    expect([primary.requests.length, fallback.requests.length]).toEqual([2, 1])
  })

  test('gives up when every origin asks for too long', async () => {
    const [primary, fallback] = [await serve(limited(120)), await serve(limited(300))]
    const client = failingOver(primary, [fallback], { tries: 9 })
    expect([(await client.send(primary.url)).status, client.reasons]).toEqual([429, ['wait-too-long']])
    expect([primary.requests.length, fallback.requests.length]).toEqual([1, 1])
  })

  test("waits for its own origin when the fallback's breaker is open", async () => {
    const [primary, fallback] = [await serve([limited(1), 200]), await serve(503)]
    const client = failingOver(primary, [fallback], { breaker: { minCalls: 3, openFor: '10m' } })
    await client.send(fallback.url)
    expect([(await client.send(primary.url)).status, client.waits.at(-1)]).toEqual([200, 1000])
  })

  test("waits for a fallback's breaker to take a probe, if that is sooner than its own origin's wait", async () => {
    const clock = useClock()
    const [primary, fallback] = [await serve(limited(50)), await serve([503, 503, 503, 200])]
    const breaker = { minCalls: 3, openFor: '20s' }
    const client = failingOver(primary, [fallback], { breaker, sleep: (ms) => clock.jump(ms) })
    await client.send(fallback.url)
    expect([(await client.send(primary.url)).status, primary.requests.length]).toEqual([200, 1])
  })

  test('returns to an origin after the wait that `clamp` has cut short', async () => {
    const [primary, fallback] = [await serve([limited(120), 200]), await serve(limited(300))]
    const client = failingOver(primary, [fallback], { retryAfter: { max: '5s', clamp: true } })
    expect((await client.send(primary.url)).status).toBe(200)
  })

  test('runs beforeRetry again when the origin that it ran for refuses the retry', async () => {
    const [primary, second, third] = [await serve(503), await serve(503), await serve(200)]
    const client = failingOver(primary, [second, third], {
      breaker: { minCalls: 3, openFor: '10m' },
      async beforeRetry({ request }) {
        if (request.url === `${second.url}/signed`) await client.send(second.url)
        request.headers.set('x-signed-for', request.url)
      },
    })
    await client.send(`${primary.url}/signed`)
    expect(sent(third, 'x-signed-for')).toEqual([`${third.url}/signed`])
  })

  test('passes over a fallback that is cooling down', async () => {
    const [primary, fallback] = [await serve([503, 200]), await serve(limited(120))]
    const client = failingOver(primary, [fallback], { cooldown: true })
    await client.send(fallback.url)
    expect([(await client.send(primary.url)).status, client.waits]).toEqual([200, [1]])
    expect(fallback.requests).toHaveLength(1)
  })

  test('starts a call at a fallback while its own origin is cooling down', async () => {
    const [primary, fallback] = [await serve(limited(50)), await serve(200)]
    const client = failingOver(primary, [fallback], { cooldown: true })
    for (const call of [{}, post]) expect((await client.send(primary.url, call)).status).toBe(200)
    expect([primary.requests.length, client.waits]).toEqual([1, [1]])
  })

  test('sends no hedged copy while a matcher reads the answer of the first', async () => {
    const [clock, reading, decided] = [useClock(), gate(), gate()]
    const server = await serve([limited(0), 200])
    const not = () => {
      reading.open()
      return decided.opened
    }
    const call = connect({ hedge: { after: '2m' }, not }).send(server.url)
    await reading.opened
    clock.jump(2 * MINUTE)
    await quiet()
    expect(server.requests).toHaveLength(1)
    decided.open()
    await call
  })

  test('resumes a download that holds the only slot', async () => {
    const server = await serve([breaks, breaks, ranged(file)])
    expect((await connect({ resume: true, concurrency: 1 }).send(server.url)).bytes.equals(file)).toBe(true)
  })

  test("resumes a download that is the breaker's probe", async () => {
    const clock = useClock()
    const server = await serve([503, breaks, ranged(file)])
    const client = connect({ resume: true, breaker: { minCalls: 1, failureRate: 1, openFor: '5m' } })
    await client.send(server.url)
    clock.jump(5 * MINUTE)
    expect((await client.send(server.url)).bytes.equals(file)).toBe(true)
  })

  test.each([
    ['asks for too long a wait', limited(120), 2],
    ['uses up the tries', 503, 3],
  ])('does not start a download again when its range %s', async (_, range, requests) => {
    const server = await serve(({ seen }) => (seen.headers.range ? range : breaks))
    await rejection(connect({ resume: true }).send(server.url))
    expect(server.requests).toHaveLength(requests)
  })

  test("frees a slot although a cooldown's key throws", async () => {
    const server = await serve([limited(1), 200])
    let isBroken = true
    const key = () => (server.requests.length && isBroken ? JSON.parse('no key') : 'key')
    const client = connect({ concurrency: 1, cooldown: { key } })
    await rejection(client.send(server.url))
    isBroken = false
    expect((await client.send(server.url)).status).toBe(200)
  })

  test.each([
    [2, 201],
    [1, 429],
  ])('with %i tries, goes by a 429 whose awaited body stalls until the timeout', async (tries, status) => {
    const clock = useClock()
    const { waits, sleep } = recordWaits()
    const server = await serve([stallBody(429, 'slow', { 'retry-after': '3' }), 201])
    const client = connect({ waitFor: 'body', timeout: '2m', tries, sleep, random: () => 0 })
    const call = client.open(server.url, post)
    await server.arrived()
    await quiet(150)
    clock.jump(2 * MINUTE)
    const response = await call
    expect([response.status, waits]).toEqual([status, tries > 1 ? [3000] : []])
    if (status === 429) await rejection(readAll(response.body))
  })

  test('counts a first attempt that is aborted', async () => {
    const server = await serve(stall)
    const [client, controller] = [connect(), new AbortController()]
    const call = rejection(client.send(server.url, { signal: controller.signal }))
    await server.arrived()
    controller.abort()
    await Promise.all([call, client.policy.drain()])
    expect(client.policy.stats()[server.url]).toMatchObject({ calls: 1, failures: 0 })
  })

  test('retries a 409 while the attempt that timed out may still hold its idempotency key', async () => {
    needs('ownBody')
    const clock = useClock()
    const server = await serve([stall, 409, 409, 201])
    const call = connect({ idempotencyKey: true, timeout: '2m', tries: 4 }).send(server.url, post)
    await server.arrived()
    await quiet()
    clock.jump(2 * MINUTE)
    expect((await call).status).toBe(201)
    expect(new Set(sent(server, 'idempotency-key')).size).toBe(1)
  })

  test.each([
    ['to a first attempt', [409], { idempotencyKey: true }],
    ['after an attempt that did nothing', [429, 409], { idempotencyKey: true }],
    ['to a request with no key', [500, 409], { methods: 'POST' }],
    [
      'that the server says is final',
      [500, answer(409, '', { 'x-should-retry': 'false' })],
      { idempotencyKey: true },
    ],
  ])('returns a 409 %s', async (_, script, options) => {
    const server = await serve([...script, 201])
    expect((await connect({ ...options, tries: 4 }).send(server.url, post)).status).toBe(409)
  })
})
