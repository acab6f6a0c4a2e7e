import type { PolicyOptions } from 'mulligan/http'
import { expect, test } from 'vitest'
import { after } from '../../fault-server/index.ts'
import { type Client, forEachClient } from '../clients.ts'
import { MINUTE, useClock } from '../harness/clock.ts'
import { eventually, quiet, times } from '../harness/observe.ts'
import { serve } from '../harness/serve.ts'

let sentSoFar = 0

/** Writes, each to a path of its own. They resolve to their statuses. */
const write = (client: Client, url: string, count: number) =>
  times(count, async () => (await client.send(`${url}/${++sentSoFar}`, { method: 'POST', body: 'x' })).status)

/** Waits until `count` gives `expected`, and sees that it goes no further. */
async function settlesAt(count: () => number, expected: number) {
  await eventually(() => expect(count()).toBeGreaterThanOrEqual(expected))
  await quiet()
  expect(count()).toBe(expected)
}

/** A server that keeps each request until the test has it answered. */
async function serveHolding() {
  const held: (() => void)[] = []
  const server = await serve(() => new Promise((resolve) => held.push(() => resolve(201))))
  return {
    server,
    holds: (count: number) => settlesAt(() => held.length, count),
    answer(count: number) {
      for (const answer of held.splice(0, count)) answer()
    },
  }
}

forEachClient(({ connect }) => {
  test('has waiting calls follow a concurrency that is raised, lowered, removed and added again', async () => {
    const { server, holds, answer } = await serveHolding()
    const client = connect({ concurrency: 2 })
    const calls = write(client, server.url, 20)
    await holds(2)
    client.policy.update({ concurrency: 6 })
    await holds(6)
    client.policy.update({ concurrency: 3 })
    answer(2)
    await holds(4)
    answer(4)
    await holds(3)
    client.policy.update({})
    await holds(14)
    answer(14)
    await Promise.all(calls)

    client.policy.update({ concurrency: 2 })
    calls.push(...write(client, server.url, 4))
    for (let round = 0; round < 2; round++) {
      await holds(2)
      answer(2)
    }
    expect([await Promise.all(calls), server.requests.length]).toEqual([times(24, () => 201), 24])
  })

  test('has waiting calls follow a rate that is raised, lowered, removed and added again', async () => {
    const clock = useClock()
    const server = await serve(201)
    const client = connect({ rateLimit: '3/h' })
    const calls = write(client, server.url, 20)
    async function hasSent(count: number) {
      await settlesAt(() => server.requests.length, count)
      await eventually(() => expect(answered).toBe(count))
    }
    let answered = 0
    const count = (call: Promise<number>) => call.then(() => answered++)
    calls.forEach(count)

    await hasSent(3)
    client.policy.update({ rateLimit: '8/h' })
    await hasSent(8)
    client.policy.update({ rateLimit: '2/h' })
    await hasSent(8)
    await clock.advance(61 * MINUTE)
    await hasSent(10)
    client.policy.update({})
    await hasSent(20)

    clock.jump(61 * MINUTE)
    client.policy.update({ rateLimit: '4/h' })
    calls.push(...write(client, server.url, 6))
    calls.slice(20).forEach(count)
    await hasSent(24)
    await clock.advance(61 * MINUTE)
    expect([await Promise.all(calls), server.requests.length]).toEqual([times(26, () => 201), 26])
  })

  test('lets waiting calls go when their host is turned off', async () => {
    const server = await serve(201)
    const client = connect({ rateLimit: '1/h' })
    const calls = write(client, server.url, 4)
    await eventually(() => expect(client.policy.stats()[server.url].waitingForRate).toBe(3))
    client.policy.update({ rateLimit: '1/h', hosts: { [server.url]: false } })
    expect(await Promise.all(calls)).toEqual(times(4, () => 201))
  })

  test('carries out each write once, and keeps no slot, while the limits change many times', async () => {
    const turnedAway = new Set<string>()
    const done: string[] = []
    const server = await serve(({ seen: { path } }) => {
      if (/[05]$/.test(path) && !turnedAway.has(path)) return turnedAway.add(path) && 429
      done.push(path)
      return after(done.length % 4, 201)
    })
    const key = ({ url }: { url: string }) => `${Number(url.at(-1)) % 3}`
    // Under these, calls pile up. Only the next update can let the rates' calls go.
    const tight: PolicyOptions[] = [
      { rateLimit: '1/h' },
      { concurrency: 1 },
      { rateLimit: { limit: 10, interval: '1h', burst: 2 }, concurrency: 2 },
      { hosts: { [server.url]: { rateLimit: { limit: 1, interval: '1h', key } } } },
      { rateLimit: ['1000/s', '2/h'], concurrency: { limit: 1, key } },
    ]
    const loose: PolicyOptions[] = [
      {},
      { concurrency: 3 },
      { rateLimit: '100000/h' },
      { rateLimit: 'auto', concurrency: { limit: 2, key } },
      { rateLimit: '1/h', hosts: { [server.url]: { rateLimit: false } } },
    ]
    const client = connect()
    const statuses: number[] = []
    for (const [round, last] of loose.entries()) {
      const calls: Promise<number>[] = []
      for (const [step, options] of tight.entries()) {
        for (const each of step % 2 ? [loose[(round + step) % loose.length], options] : [options]) {
          client.policy.update({ delay: 1, ...each })
          calls.push(...write(client, server.url, 3))
          if ((round + step) % 3) await quiet(2)
        }
      }
      await eventually(() => expect(client.policy.stats()[server.url].waitingForRate).toBeGreaterThan(0))
      client.policy.update({ delay: 1, ...last })
      statuses.push(...(await Promise.all(calls)))
    }
    expect(new Set(statuses)).toEqual(new Set([201]))
    expect([done.length, new Set(done).size]).toEqual([statuses.length, statuses.length])
    expect(client.policy.stats()[server.url]).toMatchObject({ waitingForRate: 0, waitingForSlot: 0 })

    // A slot that was never given back would hold this call for ever.
    client.policy.update({ delay: 1, concurrency: 1 })
    expect(await Promise.all(write(client, server.url, 1))).toEqual([201])
  })
})
