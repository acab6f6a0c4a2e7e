import { DeadlineError } from 'mulligan'
import { expect, test, vi } from 'vitest'
import { after, answer, stall } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { MINUTE, useClock } from '../harness/clock.ts'
import { chainOf, eventually, gate, rejection } from '../harness/observe.ts'
import { sent, serve } from '../harness/serve.ts'
import { watchWarnings } from '../harness/warnings.ts'

const never = () => new Promise(() => {})

forEachClient(({ connect, needs }) => {
  test('changes every attempt, the first included, and each from the request as it was given', async () => {
    const server = await serve([503, 503, 200])
    const client = connect({
      async beforeSend({ request, attempt }) {
        request.url += `&n=${attempt}`
        request.headers.append('x-trail', `${attempt}`)
        if (attempt === 2) request.headers.delete('x-own')
      },
    })
    await client.send(`${server.url}/a?q=1`, { headers: { 'x-trail': '0', 'x-own': 'kept' } })
    expect(server.requests.map(({ path }) => path)).toEqual(['/a?q=1&n=1', '/a?q=1&n=2', '/a?q=1&n=3'])
    expect(sent(server, 'x-trail')).toEqual(['0, 1', '0, 2', '0, 3'])
    expect(sent(server, 'x-own')).toEqual(['kept', undefined, 'kept'])
  })

  test('sees what is sent: the method, the text, the idempotency key and what beforeRetry has set', async () => {
    needs('ownBody')
    const server = await serve([503, 201])
    const seen: unknown[] = []
    const client = connect({
      idempotencyKey: true,
      beforeRetry: ({ request }) => request.headers.set('x-retry', 'yes'),
      beforeSend: ({ request: { method, body, headers } }) =>
        seen.push([method, body, headers.get('idempotency-key'), headers.get('x-retry')]),
    })
    await client.send(server.url, { method: 'POST', body: 'pay 10' })
    expect(seen).toEqual(
      server.requests.map(({ text, headers }) => [
        'POST',
        text,
        headers['idempotency-key'],
        headers['x-retry'] ?? null,
      ]),
    )
    expect(seen[1]).toEqual(['POST', 'pay 10', expect.any(String), 'yes'])
  })

  test('runs after the wait for a turn, and is told the time that is left', async () => {
    const clock = useClock()
    const server = await serve(200)
    const left: number[] = []
    const client = connect({
      rateLimit: '1/5m',
      deadline: '20m',
      beforeSend: ({ timeLeft }) => left.push(Math.round(timeLeft / MINUTE)),
    })
    await client.send(server.url)
    const call = client.send(server.url)
    await eventually(() => expect(client.policy.stats()[server.url].waitingForRate).toBe(1))
    clock.jump(6 * MINUTE)
    await call
    expect(left).toEqual([20, 14])
  })

  test('runs for a hedged request too', async () => {
    const clock = useClock()
    const server = await serve([stall, 200])
    let count = 0
    const beforeSend = ({ request }) => request.headers.set('x-nonce', `${++count}`)
    const call = connect({ hedge: { after: '2m' }, beforeSend }).send(server.url)
    await server.arrived()
    await clock.advance(2 * MINUTE)
    expect([(await call).status, sent(server, 'x-nonce')]).toEqual([200, ['1', '2']])
  })

  test("runs the policy's hook, then the pattern's, then the call's", async () => {
    needs('perCall')
    const server = await serve(200)
    const mark = (name: string) => ({ beforeSend: ({ request }) => request.headers.append('x-by', name) })
    const client = connect({ ...mark('policy'), hosts: { [server.url]: mark('pattern') } })
    await client.send(server.url, { mulligan: mark('call') })
    expect(sent(server, 'x-by')).toEqual(['policy, pattern, call'])
  })

  test('takes no credential to another origin, for that attempt alone', async () => {
    const [home, other] = [await serve(200), await serve(503)]
    const client = connect({
      beforeSend({ request, attempt }) {
        if (attempt === 1) request.url = other.url
      },
    })
    await client.send(home.url, { headers: { authorization: 'secret', 'x-api-key': 'secret' } })
    expect([...sent(other, 'authorization'), ...sent(other, 'x-api-key')]).toEqual([undefined, undefined])
    expect(sent(home, 'authorization')).toEqual(['secret'])
  })

  test.each([
    ['throws', () => Promise.reject(new Error('no signing key')), /no signing key/],
    [
      'sets a bad URL',
      ({ request }) => (request.url = 'ftp://a.test'),
      /beforeSend: request.url: set an http/,
    ],
  ])('that %s ends its call with nothing sent, and gives back its turn', async (_, hook, message) => {
    const server = await serve(200)
    const hooks = [hook]
    const client = connect({
      concurrency: 1,
      rateLimit: '1/h',
      beforeSend: (pending) => hooks.pop()?.(pending),
    })
    expect(chainOf(await rejection(client.send(server.url))).join()).toMatch(message)
    expect([(await client.send(server.url)).status, server.requests.length]).toEqual([200, 1])
  })

  test('that hangs is ended by the deadline, and gives back its slot', async () => {
    const clock = useClock()
    const server = await serve(200)
    const hooks = [never]
    const client = connect({ concurrency: 1, deadline: '5m', beforeSend: () => hooks.pop()?.() })
    const failed = rejection(client.send(server.url))
    await clock.advance(5 * MINUTE)
    expect(chainOf(await failed)).toContainEqual(expect.any(DeadlineError))
    expect([(await client.send(server.url)).status, server.requests.length]).toEqual([200, 1])
  })

  test('that hangs before a retry is ended by a drain, with the last answer', async () => {
    const server = await serve(answer(503, 'busy'))
    const hook = vi.fn(never)
    const client = connect({ beforeSend: ({ attempt }) => attempt > 1 && hook() })
    const call = client.send(server.url)
    await eventually(() => expect(hook).toHaveBeenCalled())
    await client.policy.drain()
    expect(await call).toMatchObject({ status: 503, text: 'busy' })
  })

  test.each([
    ['concurrency', 1],
    ['rateLimit', '1/s'],
  ])('that calls its own host under %s is named in one warning', async (option, limit) => {
    const clock = useClock(4500)
    const warnings = watchWarnings()
    const server = await serve(200)
    const client = connect({
      [option]: limit,
      beforeSend: ({ request }) => request.url.endsWith('/token') || client.send(`${server.url}/token`),
    })
    const failed = rejection(client.send(server.url))
    await eventually(() => {
      clock.jump(5000)
      expect(warnings).toEqual([
        expect.stringMatching(new RegExp(`beforeSend .* under ${option}.*mulligan: false`)),
      ])
    })
    await Promise.all([client.policy.drain(), failed])
    expect(server.requests).toEqual([])
  })

  test('causes no warning where it is the host that is slow', async () => {
    const clock = useClock(4500)
    const warnings = watchWarnings()
    const held = gate()
    const server = await serve(after(held.opened, 200))
    const client = connect({ concurrency: 1, beforeSend() {} })
    const calls = [client.send(server.url), client.send(server.url)]
    await server.arrived()
    clock.jump(6000)
    held.open()
    await Promise.all(calls)
    expect(warnings).toEqual([])
  })

  test('may call its own host with mulligan: false, and a matcher may without', async () => {
    needs('perCall')
    const server = await serve([200, 400, 200])
    const client = connect({
      concurrency: 1,
      beforeSend: ({ request }) => request.url.endsWith('/a') && client.send(server.url, { mulligan: false }),
      on: async ({ response }) => response?.status === 400 && (await client.send(server.url)).status === 200,
    })
    expect([(await client.send(`${server.url}/a`)).status, server.requests.length]).toEqual([200, 5])
  })
})
