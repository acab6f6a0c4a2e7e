import { historyOf } from 'mulligan'
import { expect, test } from 'vitest'
import { after, answer, cut, patterned, stall } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { MINUTE, useClock } from '../harness/clock.ts'
import { chainOf, eventually, gate, quiet, readAll, rejection } from '../harness/observe.ts'
import { serve } from '../harness/serve.ts'

const post = { method: 'POST', body: 'pay 10' }
const hasSettled = (promise: Promise<unknown>) =>
  Promise.race([promise.then(() => true), quiet().then(() => false)])

forEachClient(({ connect, needs }) => {
  test('ends a call that waits to retry, with its last answer', async () => {
    const clock = useClock()
    const server = await serve(answer(503, 'busy'))
    const client = connect({ delay: '5m' })
    const call = client.send(server.url)
    await eventually(() => expect(clock.pending).toBe(1))
    await client.policy.drain()
    expect(await call).toMatchObject({ status: 503, text: 'busy' })
    expect([client.reasons, clock.pending, server.requests.length]).toEqual([['gave-up'], 0, 1])
  })

  test('says why in the history', async () => {
    needs('history')
    const clock = useClock()
    const client = connect({ delay: '5m' })
    const call = client.send((await serve(503)).url)
    await eventually(() => expect(clock.pending).toBe(1))
    await client.policy.drain()
    expect(historyOf((await call).raw)?.why).toMatch(/not retried, because the policy is draining$/)
  })

  test('tells a call that is held before its first attempt that it was never sent', async () => {
    const server = await serve(answer(429, '', { 'retry-after': '50' }))
    const client = connect({ cooldown: true, tries: 1 })
    await client.send(server.url)
    const held = rejection(client.send(server.url, post))
    await eventually(() => expect(client.policy.stats()[server.url].held).toBe(1))
    await client.policy.drain()
    const error = { name: 'DrainError', message: 'The policy is draining, so the request was never sent' }
    expect(chainOf(await held)).toContainEqual(expect.objectContaining(error))
    expect(server.requests).toHaveLength(1)
  })

  test.each([
    ['on the short cut', {}],
    ['off the short cut', { deadline: '5m' }],
  ])('waits for attempts under way %s, and retries none', async (_, options) => {
    const answering = gate()
    const [writes, reads] = [
      await serve(after(answering.opened, 201)),
      await serve(after(answering.opened, 503)),
    ]
    const client = connect(options)
    const calls = [client.send(writes.url, post), client.send(reads.url)]
    await Promise.all([writes.arrived(), reads.arrived()])
    const drained = client.policy.drain()
    expect(await hasSettled(drained)).toBe(false)
    answering.open()
    await drained
    expect((await Promise.all(calls)).map(({ status }) => status)).toEqual([201, 503])
    expect(reads.requests).toHaveLength(1)
  })

  test('gives later calls one attempt, also after an update, and does not wait for them', async () => {
    const [failing, slow] = [await serve(503), await serve(stall)]
    const client = connect()
    await client.send(failing.url)
    const drained = client.policy.drain()
    const controller = new AbortController()
    const later = rejection(client.send(slow.url, { signal: controller.signal }))
    await drained
    client.policy.update({ delay: 1, rules: [{ on: 503, tries: 5 }] })
    await client.send(failing.url)
    expect(failing.requests).toHaveLength(4)
    const again = client.policy.drain()
    expect(await hasSettled(again)).toBe(false)
    controller.abort()
    await Promise.all([later, again])
  })

  test('does not let a later call wait long for its turn', async () => {
    const server = await serve(200)
    const client = connect({ rateLimit: '1/h' })
    await client.policy.drain()
    await client.send(server.url)
    const error = await rejection(client.send(server.url))
    expect(chainOf(error)).toContainEqual(expect.objectContaining({ name: 'DrainError' }))
    expect(server.requests).toHaveLength(1)
  })

  test('sends no hedged copy of an attempt under way', async () => {
    const clock = useClock()
    const answering = gate()
    const server = await serve(after(answering.opened, 200))
    const client = connect({ hedge: { after: '2m' } })
    const call = client.send(server.url)
    await server.arrived()
    const drained = client.policy.drain()
    clock.jump(2 * MINUTE)
    await quiet()
    answering.open()
    await Promise.all([call, drained])
    expect(server.requests).toHaveLength(1)
  })

  test('fails a broken download that waits to be resumed', async () => {
    const clock = useClock()
    const server = await serve(cut(200, patterned(200_000), 100_000, { etag: '"v1"' }))
    const client = connect({ resume: true, delay: '5m' })
    const read = rejection(readAll((await client.open(server.url)).body))
    await eventually(() => expect(clock.pending).toBe(1))
    await client.policy.drain()
    await read
    expect([clock.pending, server.requests.length]).toEqual([0, 1])
  })
})
