import { Writable } from 'node:stream'
import { historyOf, logRetries } from 'mulligan'
import { wrapFetch } from 'mulligan/fetch'
import { createPolicy, type PolicyOptions } from 'mulligan/http'
import { afterAll, beforeAll, describe, expect, type TestContext, test, vi } from 'vitest'
import { eventually, rejection } from '../conformance/harness/observe.ts'
import { serve } from '../conformance/harness/serve.ts'
import {
  hangUp,
  json,
  reset,
  type ServerOptions,
  type Step,
  stall,
  startServer,
} from '../fault-server/index.ts'
import { read } from '../packaging/workspace.ts'
import { load, type Row, rows } from './rows.ts'

const TRIES = 4
const problem = { message: 'Try later', error: { message: 'Try later', type: 'api_error' } }
const unavailable = json(503, problem)
/** An answer that each of the clients takes for a success. */
const ok = json(
  200,
  { ok: true, data: {}, choices: [{ message: { role: 'assistant', content: 'Hi' }, finish_reason: 'stop' }] },
  { 'x-elastic-product': 'Elasticsearch' },
)

beforeAll(() => void vi.stubEnv('AWS_EC2_METADATA_DISABLED', 'true'))
afterAll(() => void vi.unstubAllEnvs())

test("the rows are those of the page's table", () => {
  const cells = [
    ...read('docs/clients.md')
      .split('\n## ')[0]
      .matchAll(/^\| (.+?) \|/gm),
  ].slice(1)
  expect(cells.flatMap(([, names]) => names.split(', '))).toEqual(rows.map(({ name }) => name))
})

describe.concurrent.each(rows)('$name', ({ connect, onlyPosts, keyed, copiesResponse }: Row) => {
  async function start(
    context: TestContext,
    steps: Step[],
    options: PolicyOptions = {},
    how?: ServerOptions,
  ) {
    const arrivals: number[] = []
    const timed = steps.map((step) => () => arrivals.push(performance.now()) && step)
    const server = await startServer(timed, how)
    context.onTestFinished(() => server.close())
    const onFailure = vi.fn()
    const call = connect(server.url, createPolicy({ tries: TRIES, delay: 1, onFailure, ...options }))
    return { server, arrivals, onFailure, call }
  }

  test.for([
    ['status', unavailable],
    ['reset', reset],
    ['hang-up', hangUp],
  ] as const)("gives a read exactly the policy's tries after each %s", async ([kind, fault], context) => {
    const { server, call } = await start(context, [fault], { idempotent: onlyPosts })
    const error = await rejection(call(onlyPosts ? 'POST' : 'GET'))
    expect(server.requests).toHaveLength(TRIES)
    expect(historyOf(error)?.attempts.length).toBe(copiesResponse && kind === 'status' ? undefined : TRIES)
  })

  test("gives a write exactly the policy's tries while connections are refused", async (context) => {
    const { onFailure, call } = await start(context, [ok], {}, { down: true })
    await rejection(call('POST'))
    expect(onFailure).toHaveBeenCalledTimes(TRIES)
  })

  test('obeys Retry-After', async (context) => {
    const { arrivals, call } = await start(context, [json(429, problem, { 'retry-after': '1' }), ok])
    await call('POST')
    expect(arrivals).toHaveLength(2)
    expect(arrivals[1] - arrivals[0]).toBeGreaterThan(990)
  })

  test('keeps to a rate', async (context) => {
    const { arrivals, call } = await start(context, [ok], { rateLimit: '1/s' })
    const began = performance.now()
    await Promise.all([call('POST'), call('POST')])
    expect(arrivals).toHaveLength(2)
    expect(arrivals[1] - began).toBeGreaterThan(990)
  })

  test('closes the connection of an attempt that is aborted', async (context) => {
    const controller = new AbortController()
    const { server, call } = await start(context, [stall], { signal: controller.signal })
    const failed = rejection(call('POST'))
    const seen = await server.arrived()
    controller.abort()
    await failed
    await eventually(() => expect(seen.closed).toBe(true))
  })

  test(`sends a write that met a reset ${keyed ? 'again, under the same key' : 'once'}`, async (context) => {
    const { server, call } = await start(context, [reset])
    await rejection(call('POST'))
    const keys = server.requests.map(({ headers }) => headers['idempotency-key'])
    expect(keys).toEqual(keyed ? Array(TRIES).fill(String(keys[0])) : [undefined])
  })
})

describe('logRetries', () => {
  /** What a logger writes for a call with secrets that meets a reset and a 503. */
  async function entriesOf(createLogger: (stream: Writable) => Parameters<typeof logRetries>[0]) {
    const lines: string[] = []
    const write = (chunk, _, done) => done(void lines.push(`${chunk}`))
    const log = logRetries(createLogger(new Writable({ write })))
    const server = await serve([reset, json(503, 'hunter2', { 'set-cookie': 'hunter2' })])
    const send = wrapFetch(fetch, { tries: 2, delay: 5, onRetry: log, onGiveUp: log })
    const init = { method: 'PUT', headers: { authorization: 'hunter2' }, body: 'hunter2' }
    await send(`${server.url}/items?key=hunter2`, init)
    await eventually(() => expect(lines).toHaveLength(2))
    expect(lines.join()).not.toContain('hunter2')
    const url = `${server.url}/items`
    const line = (attempt: number) => expect.stringContaining(`Attempt ${attempt}/2 of PUT ${url} failed: `)
    return { entries: lines.map((each) => JSON.parse(each)), url, line }
  }

  test('gives pino fields beside the line, with no secret', async () => {
    const { default: pino } = await load('pino')
    const { entries, url, line } = await entriesOf((stream) =>
      pino({ base: null, timestamp: false }, stream).child({ job: 7 }),
    )
    const common = { level: 40, job: 7, tries: 2, elapsed: expect.any(Number), method: 'PUT', url }
    const error = { name: 'TypeError', message: 'fetch failed', code: 'ECONNRESET' }
    expect(entries).toEqual([
      { ...common, attempt: 1, error, delay: 5, msg: line(1) },
      { ...common, attempt: 2, status: 503, reason: 'tries', msg: line(2) },
    ])
  })

  test('gives winston the line alone', async () => {
    const { createLogger, transports } = (await load('winston')).default
    const { entries, line } = await entriesOf((stream) =>
      createLogger({ transports: new transports.Stream({ stream }) }),
    )
    expect(entries).toEqual([1, 2].map((attempt) => ({ level: 'warn', message: line(attempt) })))
  })

  test('gives bunyan the line alone', async () => {
    const { createLogger } = (await load('bunyan')).default
    const { entries, line } = await entriesOf((stream) => createLogger({ name: 'app', stream }))
    expect(entries.map(({ msg, attempt }) => [msg, attempt])).toEqual([1, 2].map((n) => [line(n), undefined]))
  })
})
