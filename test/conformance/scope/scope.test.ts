import { DeadlineError, historyOf, OptionsError, retry } from 'mulligan'
import { withOptions } from 'mulligan/scope'
import { describe, expect, test } from 'vitest'
import { stall } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { MINUTE, useClock } from '../harness/clock.ts'
import { chainOf, rejection } from '../harness/observe.ts'
import { serve } from '../harness/serve.ts'

const namesOf = async (call: Promise<unknown>) => chainOf(await rejection(call)).map(({ name }) => name)

forEachClient(({ connect, needs }) => {
  test("a scope's options beat a pattern's, and end with the scope", async () => {
    const server = await serve(503)
    const client = connect({ hosts: { [server.url]: { tries: 2 } } })
    await withOptions({ tries: 4 }, () => client.send(server.url))
    expect(server.requests).toHaveLength(4)
    await client.send(server.url)
    expect(server.requests).toHaveLength(6)
  })

  test("they yield to an inner scope's, and to the call's own", async () => {
    needs('perCall')
    const server = await serve(503)
    const client = connect()
    await withOptions({ tries: 9 }, () => withOptions({ tries: 2 }, () => client.send(server.url)))
    await withOptions({ tries: 9 }, () => client.send(server.url, { mulligan: { tries: 1 } }))
    expect(server.requests).toHaveLength(3)
  })

  test('a host that is false stays off', async () => {
    const server = await serve(503)
    await withOptions({ tries: 4 }, () => connect({ hosts: { [server.url]: false } }).send(server.url))
    expect(server.requests).toHaveLength(1)
  })

  test('it stays off for a call with options of its own, and so does a call that is false', async () => {
    needs('perCall')
    const server = await serve(503)
    await withOptions({ tries: 4 }, async () => {
      await connect({ hosts: { [server.url]: false } }).send(server.url, { mulligan: { timeout: '1m' } })
      await connect().send(server.url, { mulligan: false })
    })
    expect(server.requests).toHaveLength(2)
  })

  test('an abort of the scope also reaches a call that has a signal of its own', async () => {
    const [controller, server, client] = [new AbortController(), await serve(stall), connect()]
    const own = { signal: new AbortController().signal }
    const call = rejection(withOptions({ signal: controller.signal }, () => client.send(server.url, own)))
    await server.arrived()
    controller.abort()
    await call
    expect(client.reasons).toEqual(['aborted'])
  })

  test('hooks add up, from the outside in', async () => {
    const heard = []
    const hook = (name) => ({ onRetry: () => void heard.push(name) })
    const [server, client] = [await serve([503, 200]), connect(hook('policy'))]
    await withOptions(hook('outer'), () => withOptions(hook('inner'), () => client.send(server.url)))
    expect(heard).toEqual(['policy', 'outer', 'inner'])
  })

  test.each([0, 1, 2])('signals add up: number %i aborts the call', async (index) => {
    const controllers = [new AbortController(), new AbortController(), new AbortController()]
    const [outer, inner, policy] = controllers.map(({ signal }) => ({ signal }))
    const [server, client] = [await serve(stall), connect(policy)]
    const call = rejection(withOptions(outer, () => withOptions(inner, () => client.send(server.url))))
    await server.arrived()
    controllers[index].abort()
    await call
    expect(client.reasons).toEqual(['aborted'])
  })

  test('the deadline counts from the start of the scope, and cannot be lengthened from within', async () => {
    const clock = useClock()
    const [server, client] = [await serve(stall), connect()]
    const call = withOptions({ deadline: '9m' }, () => {
      clock.jump(5 * MINUTE)
      return withOptions({ deadline: '1h' }, () => client.send(server.url, { mulligan: { deadline: '2h' } }))
    })
    const names = namesOf(call)
    await server.arrived()
    clock.jump(4 * MINUTE)
    expect(await names).toContain('DeadlineError')
  })

  test.each([0, -5, '0s'])('a deadline of %j sends nothing', async (deadline) => {
    const server = await serve(200)
    expect(await namesOf(withOptions({ deadline }, () => connect().send(server.url)))).toContain(
      'DeadlineError',
    )
    expect(server.requests).toEqual([])
  })

  test('calls that wait in one queue keep their own scopes', async () => {
    const server = await serve(({ seen }) => (seen.headers['x-attempt'] === '1' ? 503 : 200))
    const client = connect({ concurrency: 3 })
    const beforeSend =
      (id) =>
      ({ request, attempt }) => {
        request.headers.set('x-scope', `/${id}`)
        request.headers.set('x-attempt', `${attempt}`)
      }
    const call = (id) => withOptions({ beforeSend: beforeSend(id) }, () => client.send(`${server.url}/${id}`))
    await Promise.all(Array.from({ length: 20 }, (_, id) => call(id).then(() => call(id + 20))))
    expect(server.requests).toHaveLength(80)
    expect(server.requests.filter(({ path, headers }) => path !== headers['x-scope'])).toEqual([])
  })
})

describe('retry in a scope', () => {
  test('ends at its deadline', async () => {
    const clock = useClock()
    const call = rejection(withOptions({ deadline: '5m' }, () => retry(() => new Promise(() => {}))))
    await clock.advance(5 * MINUTE)
    expect(await call).toBeInstanceOf(DeadlineError)
  })

  test.each([0, 1])('ends when its own signal or that of the scope aborts (%i)', async (which) => {
    const controllers = [new AbortController(), new AbortController()]
    const [own, outer] = controllers.map(({ signal }) => ({ signal }))
    const call = rejection(withOptions(outer, () => retry(() => new Promise(() => {}), own)))
    controllers[which].abort('enough')
    expect(await call).toBe('enough')
  })

  test('does not begin once that is spent, and has a history', async () => {
    let runs = 0
    const error = await rejection(withOptions({ deadline: 0 }, () => retry(() => runs++)))
    expect([runs, error.name, historyOf(error).reason]).toEqual([0, 'DeadlineError', 'elapsed'])
  })
})

test.each([
  [{ retries: 2 }, 'use tries'],
  [{ deadline: 'soon' }, 'deadline: use milliseconds'],
  [{ deadline: Number.NaN }, 'deadline: use milliseconds'],
  [{ concurrency: 2 }, 'set it on the policy'],
  [{ body: () => '' }, "belongs to one call's"],
  [false, 'use options'],
])('withOptions refuses %j before it runs anything', (options, message) => {
  const run = () => withOptions(options, () => expect.unreachable())
  expect(run).toThrow(OptionsError)
  expect(run).toThrow(message)
})

test('withOptions refuses to run what is no function', () => {
  expect(() => withOptions({}, Promise.resolve())).toThrow('withOptions(fn): use a function')
})
