import { once } from 'node:events'
import { constants, type Http2ServerRequest } from 'node:http2'
import { setTimeout as sleep } from 'node:timers/promises'
import { wrapFetch } from 'mulligan/fetch'
import { Agent, request } from 'undici'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { gate } from '../conformance/harness/observe.ts'
import { serve } from '../conformance/harness/serve.ts'
import { after, type Fault, stall, stallBody } from '../fault-server/index.ts'
import { relay } from '../fault-server/middlebox.ts'
import { behind } from './between.ts'
import { axiosWay, connect, nodeMajor, trust, undiciWays } from './clients.ts'

const WAYS = [
  ...undiciWays<void>((undici) => {
    // undici 6 and 7 run several streams at once only with `pipelining`.
    return new undici.Agent({ allowH2: true, connections: 1, pipelining: 10, connect: trust })
  }),
  axiosWay<void>('axios http', () => ({
    httpVersion: 2,
    http2Options: { ...trust, sessionTimeout: 60_000 },
  })),
]

/** Sends GOAWAY with this stream as the last that is processed, or with the one before it. */
const goAwayAt =
  (offset: 0 | -2): Fault =>
  ({ request }) => {
    const { session, id = 0 } = (request as unknown as Http2ServerRequest).stream
    session?.goaway(constants.NGHTTP2_NO_ERROR, id + offset)
    if (!offset) setTimeout(() => session?.destroy(), 20)
  }

/** Starts a POST that gets no answer, on a connection of its own. */
function postByAnotherAgent(url: string) {
  const agent = new Agent({ allowH2: true, connect: trust })
  onTestFinished(() => agent.destroy())
  let isOpen = true
  const lose = () => {
    isOpen = false
  }
  request(url, { dispatcher: agent.on('disconnect', lose), method: 'POST', body: 'pay 10' }).then(lose, lose)
  return { isOpen: () => isOpen }
}

/** Each of these tests waits for a real PING, so the run on Node 24 has every way, and the others one for each adapter. */
const SAMPLE = ['wrapFetch on undici 6', 'request() of undici 7', 'axios fetch on undici 7', 'axios http']

describe.each(WAYS.filter(({ name }) => nodeMajor >= 24 || SAMPLE.includes(name)))('$name', (way) => {
  test('leaves its own silent connection, and does not touch that of an Agent with no Mulligan', async () => {
    const { url, box, server } = await behind([relay], [stall, 200])
    const write = postByAnotherAgent(url)
    await server.arrived()
    const client = connect(way, undefined, { timeout: 500, tries: 2 })
    expect(await client.send(url)).toBe(200)
    box.silence()
    expect(await client.send(url)).toBe(200)
    expect(server.requests.at(-1)?.socket).toBeGreaterThan(server.requests[1]?.socket as number)
    expect(write.isOpen()).toBe(true)
  })

  test('fails a POST that is caught on a silent connection, and does not repeat it', async (context) => {
    context.skip(way.undici === 7, 'it runs no other stream beside a POST')
    const { url, box, server } = await behind([relay], [stall, 200])
    const client = connect(way, undefined, { hosts: { '127.0.0.1/timed': { timeout: 500 } } })
    const write = client.send(url, 'POST')
    await server.arrived()
    box.silence()
    expect(await client.send(`${url}/timed`)).toBe(200)
    expect(await write).toBeInstanceOf(Error)
    expect([client.reasons, server.requests.map((seen) => seen.method)]).toEqual([
      ['unsafe'],
      ['POST', 'GET'],
    ])
  })
})

test("does not take another Agent's connection for its own when one signal has ended a request of each", async () => {
  const { url, box, server } = await behind([relay], stall)
  const other = new Agent({ allowH2: true, connect: trust })
  onTestFinished(() => other.destroy())
  const disconnected = vi.fn()
  const controller = new AbortController()
  const { signal } = controller
  const ours = wrapFetch(() => once(signal, 'abort').then(() => Promise.reject(signal.reason)))
  const calls = [
    request(url, { dispatcher: other.on('disconnect', disconnected), signal }),
    ours(url, { signal }),
  ]
  await server.arrived()
  box.silence()
  controller.abort(new DOMException('Too slow', 'TimeoutError'))
  await Promise.allSettled(calls)
  await sleep(1200)
  expect(disconnected).not.toHaveBeenCalled()
})

describe.each(WAYS)('$name', (way) => {
  test('keeps a connection, and its other streams, when only one answer is slow', async (context) => {
    context.skip(way.undici === 6, 'undici 6 itself fails the other streams when one is aborted')
    const rest = gate()
    const slowBody: Fault = async (turn) => {
      await stallBody(200, 'first')(turn)
      await rest.opened
      turn.response.end(' last')
    }
    const server = await serve([slowBody, stall, 200], { http2: true })
    const client = connect(way, undefined, { timeout: 300 })
    const download = await client.open(server.url, 'GET')
    expect(await client.send(server.url)).toBe(200)
    rest.open()
    expect([await download.text(), server.connections]).toEqual(['first last', 1])
  })

  test('sends a POST again that a GOAWAY shows was not processed, if the client tells', async () => {
    const server = await serve([200, goAwayAt(-2), 201], { http2: true })
    const client = connect(way, undefined)
    await client.send(server.url)
    const result = await client.send(server.url, 'POST')
    if (way.undici === 6 || way.undici === 7) expect(client.reasons).toEqual(['unsafe'])
    else expect(result).toBe(201)
  })

  test('does not repeat a POST that an orderly GOAWAY covers, and that is then cut off', async () => {
    const server = await serve([200, ({ read }) => after(read, goAwayAt(0)), 201], { http2: true })
    const client = connect(way, undefined)
    await client.send(server.url)
    await client.send(server.url, 'POST')
    expect([client.reasons, server.requests.length]).toEqual([['unsafe'], 2])
  })
})
