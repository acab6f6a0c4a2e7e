import { DeadlineError, historyOf } from 'mulligan'
import { wrapFetch } from 'mulligan/fetch'
import { withOptions } from 'mulligan/scope'
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest'
import { MINUTE } from '../conformance/harness/clock.ts'
import { EVENTS, live } from '../conformance/harness/live.ts'
import { eventually, gate, quiet, rejection, times } from '../conformance/harness/observe.ts'
import { sent, serve } from '../conformance/harness/serve.ts'
import { after, answer, json, redirect, stall } from '../fault-server/index.ts'
import { loadSample, shortenBackoff } from './page.ts'

afterEach(() => {
  vi.useRealTimers()
  vi.unstubAllEnvs()
})

/** The time then moves only when a test says so, and the sockets stay real. */
const stopClock = () => vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] })

const serveWith = (listener) => serve(({ request, response }) => void listener(request, response))

describe("an incoming request's budget", () => {
  async function start(script) {
    const { withBudget } = await loadSample('budget.ts')
    stopClock()
    const [api, retrying, ended] = [await serve(script), wrapFetch(fetch), gate()]
    const outcomes = []
    const service = await serveWith(
      withBudget(async (_, response) => {
        for (const path of ['/a', '/b', '/c'])
          outcomes.push(
            await retrying(api.url + path).then(
              ({ status }) => status,
              (error) => error,
            ),
          )
        response.end()
        ended.open()
      }),
    )
    return { api, service, outcomes, ended: ended.opened }
  }

  test('is shared by its calls, and nothing is sent once it is spent', async () => {
    const slow = () => vi.advanceTimersByTime(3000) && 200
    const { api, service, outcomes } = await start([slow, stall])
    const answered = fetch(service.url)
    await api.arrived(2)
    await vi.advanceTimersByTimeAsync(1999)
    expect(outcomes).toEqual([200])
    await vi.advanceTimersByTimeAsync(1)
    await answered
    expect(outcomes).toEqual([200, expect.any(DeadlineError), expect.any(DeadlineError)])
    expect(api.requests).toHaveLength(2)
  })

  test('ends its calls when the caller hangs up', async () => {
    const { api, service, outcomes, ended } = await start(stall)
    const caller = new AbortController()
    const answered = rejection(fetch(service.url, { signal: caller.signal }))
    await api.arrived()
    caller.abort()
    await Promise.all([answered, ended])
    expect([outcomes.map(({ name }) => name), api.requests.length]).toEqual([times(3, () => 'AbortError'), 1])
  })
})

describe('a chain of three services', () => {
  const TRIP_MS = 40

  /** Each service has the default policy, and answers 502 if its call fails. `left` has every request that was sent. */
  async function chain(lastUrl: string, wrap) {
    const left: { url: string; at: number }[] = []
    const connect = () =>
      wrapFetch(
        (url, init) => {
          left.push({ url: `${url}`, at: performance.now() })
          return fetch(url, init)
        },
        { sleep: async (ms) => void (await vi.advanceTimersByTimeAsync(ms)) },
      )
    let url = lastUrl
    for (let i = 0; i < 3; i++) {
      const [next, retrying] = [url, connect()]
      const listener = wrap(async (_, response) => {
        const isOk = await retrying(next).then(
          ({ ok }) => ok,
          () => false,
        )
        response.writeHead(isOk ? 200 : 502).end()
      })
      const service = await serveWith((request, response) => {
        vi.advanceTimersByTime(TRIP_MS)
        listener(request, response)
      })
      url = service.url
    }
    const caller = connect()
    const beforeSend = ({ request, timeLeft }) => request.headers.set('x-time-left', `${timeLeft}`)
    return {
      left,
      load: () => left.filter((request) => request.url === lastUrl).length,
      call: (deadline = Infinity) => withOptions({ deadline, beforeSend }, () => caller(url)),
    }
  }

  async function recipe() {
    const [{ withBudget }, { inChain }] = [await loadSample('budget.ts'), await loadSample('chain.ts')]
    stopClock()
    return (handle) => withBudget(inChain(handle))
  }

  test.each([
    ['answers 503', {}],
    ['refuses connections', { down: true }],
  ])('sends 3 requests for each call to a host that %s', async (_, options) => {
    const { call, load, left } = await chain((await serve(503, options)).url, await recipe())
    for (let i = 0; i < 5; i++) expect((await call()).status).toBe(502)
    expect([load(), left.length]).toEqual([5 * 3, 5 * (3 + 3)])
  })

  test('multiplies its retries without the recipe', async () => {
    stopClock()
    const { call, load } = await chain((await serve(503)).url, (handle) => handle)
    await call()
    expect(load()).toBeGreaterThanOrEqual(27)
  })

  test('leaves a service its retries if it only met a 404', async () => {
    const { call, load } = await chain((await serve([404, 200])).url, await recipe())
    expect([(await call()).status, load()]).toEqual([200, 2])
  })

  test('still gets over a short fault', async () => {
    const { call } = await chain((await serve([503, 503, 200])).url, await recipe())
    expect((await call()).status).toBe(200)
  })

  test("sends nothing after the first caller's deadline, and answers before it", async () => {
    const { call, load, left } = await chain((await serve(503)).url, await recipe())
    const loads = new Set()
    for (const deadline of [50, 150, 250, 350, 500, 700, 900, 1100, 1400, 1700, 2000, 3000]) {
      const [endsAt, before] = [performance.now() + deadline, load()]
      expect((await call(deadline)).status).toBe(502)
      loads.add(load() - before)
      await vi.advanceTimersByTimeAsync(MINUTE)
      await quiet()
      expect(left.filter(({ at }) => at >= endsAt)).toEqual([])
    }
    expect([Math.min(...loads), Math.max(...loads)]).toEqual([0, 3])
  })
})

describe('tenants', () => {
  async function connect(script) {
    const [{ tenantFetch }, server] = [await loadSample('tenants.ts'), await serve(script)]
    const abort = new AbortController()
    onTestFinished(() => abort.abort())
    const call = (authorization: string) =>
      tenantFetch(server.url, { headers: { authorization }, signal: abort.signal }).then(
        ({ status }) => status,
        String,
      )
    return { call, server, tokens: () => sent(server, 'authorization').join('') }
  }

  test("do not wait for each other's 429", async () => {
    const { call, tokens } = await connect([answer(429, '', { 'retry-after': '50' }), 200])
    call('a')
    await eventually(() => expect(tokens()).toBe('a'))
    expect(await call('b')).toBe(200)
    call('a')
    expect(await call('b')).toBe(200)
    await quiet(150)
    expect(tokens()).toBe('abb')
  })

  test('each have four slots', async () => {
    const { call, server, tokens } = await connect(stall)
    for (const token of 'aaaaaabbbbbb') call(token)
    await server.arrived(8)
    await quiet(150)
    expect([...tokens()].sort().join('')).toBe('aaaabbbb')
  })

  test('each have a rate', async () => {
    const { call, tokens } = await connect(200)
    stopClock()
    expect(await call('a')).toBe(200)
    for (let i = 0; i < 11; i++) call('a')
    expect(await call('b')).toBe(200)
    await quiet(150)
    expect(tokens().split('a').length - 1).toBeLessThanOrEqual(10)
  })
})

describe('a limit on open streams', () => {
  const word = (delta: string) => `data: ${JSON.stringify({ type: 'response.output_text.delta', delta })}\n\n`

  async function connect(script) {
    shortenBackoff()
    const server = await serve(script)
    vi.stubEnv('OPENAI_BASE_URL', server.url)
    vi.stubEnv('OPENAI_API_KEY', 'key')
    const { ask } = await loadSample('streams.ts')
    const said: string[] = []
    return { server, said, ask: () => ask('Hello?', (text) => said.push(text)) }
  }

  test('lets a ninth begin only when one of eight has ended', async () => {
    const streams = times(8, () => live(200, EVENTS))
    const { server, said, ask } = await connect([
      ...streams.map(({ step }) => step),
      answer(200, word('ninth'), EVENTS),
    ])
    const asked = times(9, ask)
    for (const stream of streams) await stream.write(word('open'))
    await eventually(() => expect(said).toHaveLength(8))
    await quiet()
    expect(server.requests).toHaveLength(8)
    await streams[0].end()
    await eventually(() => expect(said).toContain('ninth'))
    await Promise.all([...streams.slice(1).map(({ end }) => end()), ...asked])
  })

  test('retries a 429, and does not replay a stream that is cut', async () => {
    const stream = live(200, EVENTS)
    const { server, said, ask } = await connect([json(429, { error: {} }), stream.step])
    const failure = rejection(ask())
    await stream.write(word('Hello'))
    await eventually(() => expect(said).toHaveLength(1))
    await stream.cut()
    expect(historyOf(await failure)?.reason).toBe('unsafe')
    expect([said, server.requests.length]).toEqual([['Hello'], 2])
  })
})

test.each([
  ['is sent once, and its page polled', [redirect(303, '/reports/7'), 202, 503, 202, 200], 200, 4],
  ['is handed over if it fails', [500], 500, 0],
])('a POST that should redirect %s', async (_, script, status, polls) => {
  shortenBackoff()
  const server = await serve(script)
  const { makeReport } = await loadSample('report.ts', { 'api.example': server })
  expect((await makeReport('sales')).status).toBe(status)
  expect(server.requests.map(({ method, path }) => `${method} ${path}`)).toEqual([
    'POST /reports',
    ...times(polls, () => 'GET /reports/7'),
  ])
})

describe('in an incident', () => {
  const hostOf = ({ port }) => `127.0.0.1:${port}`
  const busy = answer(503, '', { 'retry-after': '50' })

  test("one host's retries stop, and those of another go on", async () => {
    const { policy, stopRetrying } = await loadSample('incident.ts')
    const { opened, open } = gate()
    const [sick, other] = [await serve(busy), await serve([after(opened, 503), 200])]
    const retrying = wrapFetch(fetch, policy)
    const calls = times(3, () => retrying(sick.url))
    const spared = retrying(other.url, { mulligan: { delay: 1 } })
    await eventually(() =>
      expect(policy.stats()).toMatchObject({ [sick.url]: { backingOff: 3 }, [other.url]: { inFlight: 1 } }),
    )
    expect(stopRetrying(hostOf(sick))).toBe(3)
    open()
    const answers = await Promise.all([...calls, retrying(sick.url), spared])
    expect([answers.map(({ status }) => status), sick.requests.length]).toEqual([
      [503, 503, 503, 503, 200],
      4,
    ])
  })

  test('a host that has recovered is called at once, with retries', async () => {
    const { policy, stopRetrying, recover } = await loadSample('incident.ts')
    let answers: number[] = []
    const server = await serve(() => answers.shift() ?? 503)
    const call = () => wrapFetch(fetch, policy)(server.url, { mulligan: { delay: 1 } })
    stopRetrying(hostOf(server))
    while (policy.stats()[server.url]?.breaker !== 'open') await call()
    answers = [503, 200]
    recover(hostOf(server))
    expect([(await call()).status, answers]).toEqual([200, []])
  })
})
