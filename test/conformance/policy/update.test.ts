import { OptionsError } from 'mulligan'
import { expect, test } from 'vitest'
import { after } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { chainOf, gate, rejection } from '../harness/observe.ts'
import { serve } from '../harness/serve.ts'

forEachClient(({ connect }) => {
  test('gives new options to later calls, and leaves those that have begun', async () => {
    const answering = gate()
    const [early, late] = [await serve([after(answering.opened, 503), 503]), await serve(503)]
    const client = connect({ tries: 4 })
    const begun = client.send(early.url)
    await early.arrived()
    client.policy.update({ tries: 2, delay: 1 })
    answering.open()
    await Promise.all([begun, client.send(late.url)])
    expect([early.requests.length, late.requests.length]).toEqual([4, 2])
    expect(client.policy.explain(late.url).options.tries).toMatchObject({ value: 2, from: 'policy' })
  })

  test('adds and removes patterns for an origin that has been called', async () => {
    const server = await serve(503)
    const client = connect({ tries: 1 })
    const requestsFor = async (path: string) => {
      const before = server.requests.length
      await client.send(server.url + path)
      return server.requests.length - before
    }
    expect([await requestsFor('/a'), await requestsFor('/a')]).toEqual([1, 1])
    client.policy.update({ tries: 2, delay: 1, hosts: { [`${server.url}/a`]: { tries: 5 } } })
    expect([await requestsFor('/a'), await requestsFor('/b')]).toEqual([5, 2])
    client.policy.update({ delay: 1 })
    expect(await requestsFor('/a')).toBe(3)
  })

  test('keeps an open breaker and the counters', async () => {
    const server = await serve(503)
    const client = connect({ tries: 1, breaker: { minCalls: 1, openFor: '10m' } })
    await client.send(server.url)
    client.policy.update({ tries: 5, breaker: true })
    const error = await rejection(client.send(server.url))
    expect(chainOf(error)).toContainEqual(expect.objectContaining({ name: 'CircuitOpenError' }))
    expect(client.policy.stats()[server.url]).toMatchObject({ calls: 1, breaker: 'open' })
  })

  test('refuses bad options, and changes nothing', async () => {
    const server = await serve(503)
    const client = connect({ tries: 2 })
    expect(() => client.policy.update({ tries: 5, timeout: 'soon' })).toThrow(OptionsError)
    await client.send(server.url)
    expect([server.requests.length, client.policy.explain(server.url).options.tries.value]).toEqual([2, 2])
  })
})
