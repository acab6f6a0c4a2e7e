import { DeadlineError, historyOf } from 'mulligan'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { after, answer } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { MINUTE, useClock } from '../harness/clock.ts'
import { chainOf, eventually, gate, quiet, rejection, times } from '../harness/observe.ts'
import { sent, serve } from '../harness/serve.ts'

const post = { method: 'POST', body: 'pay 10' }
const neverSent = (error: unknown) => chainOf(error).find((each) => each instanceof DeadlineError)

forEachClient(({ connect, needs }) => {
  /** One slot, which a request to `/first` holds until `free` is called. */
  async function behindOneSlot(optionsFor: (url: string) => object) {
    const held = gate()
    const server = await serve(({ seen }) => (seen.path === '/first' ? after(held.opened, 200) : 200))
    const client = connect({ concurrency: 1, ...optionsFor(server.url) })
    const calls: Promise<unknown>[] = [client.send(`${server.url}/first`)]
    await server.arrived()
    return {
      server,
      client,
      async join(path: string, call = {}) {
        calls.push(client.send(server.url + path, call))
        await eventually(() =>
          expect(client.policy.stats()[server.url].waitingForSlot).toBe(calls.length - 1),
        )
      },
      async free() {
        held.open()
        await Promise.all(calls)
        return server.requests.map(({ path }) => path).join(' ')
      },
    }
  }

  describe('priority', () => {
    test('of a pattern goes first, and equal ones go in the order in which they began', async () => {
      const { join, free } = await behindOneSlot((url) => ({
        hosts: { [`${url}/urgent`]: { priority: 1 }, [`${url}/idle`]: { priority: -0.5 } },
      }))
      for (const path of ['/idle', '/a', '/urgent/1', '/b', '/urgent/2']) await join(path)
      expect(await free()).toBe('/first /urgent/1 /urgent/2 /a /b /idle')
    })

    test("of a call beats its pattern's", async () => {
      needs('perCall')
      const { join, free } = await behindOneSlot((url) => ({ hosts: { [`${url}/urgent`]: { priority: 1 } } }))
      await join('/urgent/1', { mulligan: { priority: 0 } })
      await join('/urgent/2')
      await join('/a', { mulligan: { priority: 2 } })
      expect(await free()).toBe('/first /a /urgent/2 /urgent/1')
    })

    test('takes the next turn of a rate, and no more', async () => {
      const clock = useClock()
      const server = await serve(200)
      const client = connect({ rateLimit: '1/5m', hosts: { [`${server.url}/urgent`]: { priority: 1 } } })
      await client.send(server.url)
      const calls = ['/a', '/b', '/urgent'].map((path) => client.send(server.url + path))
      await eventually(() => expect(client.policy.stats()[server.url].waitingForRate).toBe(3))
      await clock.advance(6 * MINUTE)
      await calls[2]
      await quiet()
      expect(server.requests.map(({ path }) => path)).toEqual(['/', '/urgent'])
      await Promise.allSettled([client.policy.drain(), ...calls])
    })
  })

  describe('queueTimeout', () => {
    test('ends a wait for a slot with nothing sent, and does not limit the request under way', async () => {
      const clock = useClock()
      const { server, client, free } = await behindOneSlot(() => ({ queueTimeout: '2m' }))
      const failed = rejection(client.send(server.url, post))
      await clock.advance(2 * MINUTE)
      expect(neverSent(await failed)?.message).toMatch(/not sent: under the concurrency .* within 120000 ms/)
      expect([await free(), clock.pending]).toEqual(['/first', 0])
    })

    test.each([
      ['rateLimit', { rateLimit: '1/h' }],
      ['cooldown', { cooldown: true, tries: 1 }],
    ])('ends at once a wait for a %s that is known to be longer', async (name, options) => {
      const server = await serve(name === 'cooldown' ? answer(429, '', { 'retry-after': '59' }) : 200)
      const client = connect({ ...options, queueTimeout: '30s' })
      await client.send(server.url)
      const error = neverSent(await rejection(client.send(server.url, post)))
      expect(error?.message).toMatch(new RegExp(`under the ${name} .* cannot come within 30000 ms`))
      expect(historyOf(error)).toMatchObject({ attempts: [], reason: 'wait-too-long' })
      expect(server.requests).toHaveLength(1)
    })

    test('counts the calls that are ahead at a rate', async () => {
      const clock = useClock()
      const server = await serve(200)
      const client = connect({ rateLimit: '2/5m', queueTimeout: '7m' })
      const calls = Promise.allSettled(times(6, () => client.send(server.url)))
      await eventually(() =>
        expect(client.policy.stats()[server.url]).toMatchObject({ calls: 2, refused: 2 }),
      )
      await clock.advance(6 * MINUTE)
      expect((await calls).filter(({ status }) => status === 'fulfilled')).toHaveLength(4)
    })

    test('gives a retry that cannot have a turn its last answer, whole', async () => {
      const server = await serve(answer(503, 'busy'))
      const client = connect({ rateLimit: '1/h', queueTimeout: '1m' })
      expect(await client.send(server.url)).toMatchObject({ status: 503, text: 'busy' })
      expect([client.reasons, server.requests.length]).toEqual([['wait-too-long'], 1])
    })

    test('does not count a backoff', async () => {
      const clock = useClock()
      const server = await serve([503, 200])
      const call = connect({ concurrency: 1, queueTimeout: 1, delay: '5m' }).send(server.url)
      await clock.advance(5 * MINUTE)
      expect((await call).status).toBe(200)
    })
  })

  describe("a header's name as a key", () => {
    const as = (authorization: string) => ({ headers: { AUTHORIZATION: authorization } })

    test.each([
      ['concurrency', { limit: 1 }, 'waitingForSlot'],
      ['rateLimit', { limit: 1, interval: '1h' }, 'waitingForRate'],
    ])('gives each value its own %s, and those without the header one', async (option, limit, counter) => {
      const held = gate()
      const server = await serve(after(held.opened, 200))
      const client = connect({ [option]: { ...limit, key: 'Authorization' } })
      const calls = Promise.allSettled(
        [as('a'), as('a'), as('b'), {}, {}].map((each) => client.send(server.url, each)),
      )
      await server.arrived(3)
      await eventually(() => expect(client.policy.stats()[server.url][counter]).toBe(2))
      expect(sent(server, 'authorization').sort()).toEqual(['a', 'b', undefined])
      const drained = client.policy.drain()
      held.open()
      await Promise.all([calls, drained])
    })

    test('keeps a cooldown to the value that met it', async () => {
      const server = await serve([answer(429, '', { 'retry-after': '59' }), 200])
      const client = connect({ cooldown: { key: 'authorization' }, tries: 1, queueTimeout: '30s' })
      await client.send(server.url, as('a'))
      expect((await client.send(server.url, as('b'))).status).toBe(200)
      expect(neverSent(await rejection(client.send(server.url, as('a'))))).toBeDefined()
    })
  })

  describe('waitForOnline', () => {
    function network(onLine: boolean | undefined) {
      const [navigator, events] = [{ onLine }, new EventTarget()]
      const listeners = new Set()
      vi.stubGlobal('navigator', navigator)
      vi.stubGlobal('addEventListener', (type, listener) => {
        listeners.add(listener)
        events.addEventListener(type, listener)
      })
      vi.stubGlobal('removeEventListener', (type, listener) => {
        listeners.delete(listener)
        events.removeEventListener(type, listener)
      })
      onTestFinished(() => void vi.unstubAllGlobals())
      const comeBack = () => {
        navigator.onLine = true
        events.dispatchEvent(new Event('online'))
      }
      return {
        navigator,
        listeners,
        comeBack,
        isAwaited: () => eventually(() => expect(listeners.size).toBe(1)),
      }
    }

    test('holds a write until the network is back, and uses no try', async () => {
      const { comeBack, isAwaited, listeners } = network(false)
      const server = await serve(201)
      const call = connect({ waitForOnline: true, tries: 1, queueTimeout: 1 }).send(server.url, post)
      await isAwaited()
      await quiet()
      expect(server.requests).toEqual([])
      comeBack()
      expect([(await call).status, server.requests[0].text, listeners.size]).toEqual([201, 'pay 10', 0])
    })

    test('holds a retry for longer than the default maxElapsed', async () => {
      const clock = useClock()
      const { navigator, comeBack, isAwaited } = network(true)
      const server = await serve([503, 503, 200])
      const onRetry = ({ attempt }) => (navigator.onLine = attempt > 1)
      const call = connect({ waitForOnline: true, onRetry }).send(server.url)
      await server.arrived()
      await isAwaited()
      clock.jump(60 * MINUTE)
      comeBack()
      expect([(await call).status, server.requests.length]).toEqual([200, 3])
    })

    test.each(['deadline', 'maxElapsed'])('ends at the %s', async (limit) => {
      const clock = useClock()
      const { listeners } = network(false)
      const server = await serve(200)
      const failed = rejection(connect({ waitForOnline: true, [limit]: '5m' }).send(server.url))
      await clock.advance(5 * MINUTE)
      expect(neverSent(await failed)).toBeDefined()
      expect([server.requests, listeners.size]).toEqual([[], 0])
    })

    test('ends on an abort', async () => {
      needs('ownSignal')
      const { isAwaited, listeners } = network(false)
      const server = await serve(200)
      const controller = new AbortController()
      const client = connect({ waitForOnline: true })
      const failed = rejection(client.send(server.url, { signal: controller.signal }))
      await isAwaited()
      controller.abort()
      await failed
      expect([client.reasons, server.requests, listeners.size]).toEqual([['aborted'], [], 0])
    })

    test('does nothing where the runtime cannot tell', async () => {
      network(undefined)
      expect((await connect({ waitForOnline: true }).send((await serve(200)).url)).status).toBe(200)
    })
  })
})
