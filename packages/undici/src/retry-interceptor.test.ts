import { AsyncLocalStorage } from 'node:async_hooks'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { Readable, Writable } from 'node:stream'
import { text } from 'node:stream/consumers'
import { historyOf } from '@mulligan/core'
import { describe, expect, it, vi } from 'vitest'
import {
  answer,
  cut,
  endless,
  gzipped,
  patterned,
  ranged,
  reset,
  stall,
} from '../../../test/fault-server/index.ts'
import { majors, owned, quick, retrying, serve } from '../test/majors.ts'
import { retryInterceptor } from './index.ts'

describe.each(majors)('undici $major', ({ major, undici }) => {
  it('gives the last response, with its body and history, when the tries run out', async () => {
    const server = await serve(answer(500, 'why'))
    const response = await undici.request(server.url, { dispatcher: retrying(undici) })
    expect([response.statusCode, await response.body.text()]).toEqual([500, 'why'])
    expect(historyOf(response)).toMatchObject({ reason: 'tries', attempts: { length: 3 } })
    expect(server.connections).toBeLessThan(3)
  })

  it('keeps the history of a call that recovered, and adds no context to one that never failed', async () => {
    const server = await serve([503, 200])
    const dispatcher = retrying(undici, { timeout: '1m' })
    const recovered = await undici.request(server.url, { dispatcher })
    expect(historyOf(recovered).attempts.map(({ status }) => status)).toEqual([503, 200])
    expect((await undici.request(server.url, { dispatcher })).context ?? null).toBeNull()
  })

  it("throws undici's own error, with its history", async () => {
    const server = await serve(200, { down: true })
    const call = undici.request(server.url, { dispatcher: retrying(undici), method: 'POST', body: 'x' })
    const error = await call.catch((error) => error)
    expect(error.code).toBe('ECONNREFUSED')
    expect(historyOf(error).attempts).toHaveLength(3)
  })

  it('does not resend a POST that the server may have read', async () => {
    const server = await serve([reset, 200])
    const call = undici.request(server.url, { dispatcher: retrying(undici), method: 'POST', body: 'x' })
    expect(historyOf(await call.catch((error) => error)).reason).toBe('unsafe')
    expect(server.requests).toHaveLength(1)
  })

  it('dispatches the same options in the same tick, and returns what dispatch did', () => {
    const dispatch = vi.fn(() => false)
    const options = { origin: 'http://127.0.0.1', path: '/', method: 'GET' }
    retryInterceptor()(dispatch)
    expect(retryInterceptor()(dispatch)(options, { onError() {} })).toBe(false)
    // The mark is for the other layers in this process, one of which might be underneath.
    expect(dispatch.mock.calls[0][0]).toEqual({ ...options, mulligan: false })
  })

  it('retries what was asked for, though the caller has reused its options', async () => {
    const server = await serve([503, 200])
    const options = { origin: server.url, path: '/a', method: 'PUT', body: 'a' }
    const call = retrying(undici).request(options)
    Object.assign(options, { path: '/b', method: 'DELETE', body: 'b' })
    await (await call).body.dump()
    expect(server.requests[1]).toMatchObject({ path: '/a', method: 'PUT', text: 'a' })
  })

  it('obeys the mulligan key, and rejects a bad one before sending', async () => {
    const server = await serve(503)
    const send = (mulligan) => undici.request(server.url, { dispatcher: retrying(undici), mulligan })
    await expect(send({ retries: 1 })).rejects.toMatchObject({ name: 'OptionsError' })
    await send(false)
    expect(server.requests).toHaveLength(1)
    await send({ tries: 5 })
    expect(server.requests).toHaveLength(6)
  })

  it("runs hooks in the caller's async context, not in that of the pooled socket", async () => {
    const server = await serve([200, 503, 200])
    const storage = new AsyncLocalStorage()
    const seen = []
    const onRetry = () => void seen.push(storage.getStore())
    const dispatcher = retrying(undici, { onRetry }, { connections: 1 })
    for (const name of ['first', 'second']) {
      await storage.run(name, async () => (await undici.fetch(server.url, { dispatcher })).text())
    }
    expect(seen).toEqual(['second'])
  })

  it('calls the factory of stream() once, for the final response', async () => {
    const server = await serve([503, answer(200, 'done')])
    const chunks = []
    const factory = vi.fn(() => new Writable({ write: (chunk, _, next) => next(void chunks.push(chunk)) }))
    await undici.stream(server.url, { dispatcher: retrying(undici), method: 'GET' }, factory)
    expect([factory.mock.calls.length, chunks.join('')]).toEqual([1, 'done'])
  })

  it('replays what was written to pipeline()', async () => {
    const server = await serve([503, answer(200, 'done')])
    const options = { dispatcher: retrying(undici), method: 'PUT' }
    const duplex = undici.pipeline(server.url, options, ({ body }) => body)
    Readable.from(['a', 'b']).pipe(duplex)
    expect(await text(duplex)).toBe('done')
    expect(server.requests.map((seen) => seen.text)).toEqual(['ab', 'ab'])
  })

  it('matches on a gzipped body and hands it over as it came', async () => {
    const server = await serve([gzipped(200, 'try later'), gzipped(200, 'done')])
    const dispatcher = retrying(undici, { on: { body: 'try later' } })
    expect(await (await undici.fetch(server.url, { dispatcher })).text()).toBe('done')
  })

  it('frees a pool of one from an endless 503', async () => {
    const server = await serve([endless(503), 200])
    const response = await undici.request(server.url, {
      dispatcher: retrying(undici, {}, { connections: 1 }),
    })
    expect(response.statusCode).toBe(200)
  })

  it('fails the read, not the fetch, when a held body was cut', async () => {
    const server = await serve(cut(500, 'abcdef', 3))
    const onGiveUp = () => vi.waitFor(() => expect(server.openSockets).toBe(0))
    const response = await undici.fetch(server.url, { dispatcher: retrying(undici, { tries: 2, onGiveUp }) })
    expect(response.status).toBe(500)
    await expect(response.text()).rejects.toThrow('terminated')
  })

  it('resumes a download that broke off', async () => {
    const bytes = patterned(2 ** 20)
    const server = await serve([ranged(bytes, { cutAfter: 300_000 }), 503, ranged(bytes)])
    const response = await undici.request(server.url, {
      dispatcher: retrying(undici, { resume: true, tries: 4 }),
    })
    expect(Buffer.from(await response.body.arrayBuffer()).equals(bytes)).toBe(true)
    expect([response.statusCode, server.requests[2].headers.range]).toEqual([200, 'bytes=300000-'])
  })

  it('passes an upgrade through', async () => {
    const server = createServer().listen(0, '127.0.0.1')
    server.on('upgrade', (_, socket) =>
      socket.end('HTTP/1.1 101 Go\r\nconnection: upgrade\r\nupgrade: x\r\n\r\nhi'),
    )
    await once(server, 'listening')
    const url = `http://127.0.0.1:${server.address().port}`
    const { socket } = await undici.upgrade(url, { dispatcher: retrying(undici), protocol: 'x' })
    expect(await text(socket)).toBe('hi')
    socket.destroy()
    server.close()
  })

  it('reports the abort of a bare handler to it once, and does not retry', async () => {
    const server = await serve(stall)
    const reason = Object.assign(new Error('mine'), { code: 'ECONNRESET' })
    const failed = vi.fn()
    let abort = (_) => {}
    const handler =
      major === 6
        ? {
            onConnect: (given) => (abort = given),
            onError: failed,
            onHeaders() {},
            onData() {},
            onComplete() {},
          }
        : {
            onRequestStart: (controller) => (abort = (reason) => controller.abort(reason)),
            onResponseError: (_, error) => failed(error),
          }
    retrying(undici).dispatch({ origin: server.url, path: '/', method: 'GET' }, handler)
    await server.arrived()
    abort(reason)
    await vi.waitFor(() => expect(failed.mock.calls).toEqual([[reason]]))
    expect(server.requests).toHaveLength(1)
  })

  it('serves a handler that has both interfaces', async () => {
    const server = await serve([503, 200])
    const status = await new Promise((resolve, reject) => {
      const legacy = { onConnect() {}, onHeaders: resolve, onError: reject }
      const modern = {
        onRequestStart() {},
        onResponseStart: (_, status) => resolve(status),
        onResponseError: reject,
      }
      retrying(undici).dispatch({ origin: server.url, path: '/', method: 'GET' }, { ...legacy, ...modern })
    })
    expect(status).toBe(200)
  })

  it('retries under a Client, whose requests may have no origin', async () => {
    const server = await serve([503, 200])
    const client = owned(new undici.Client(server.url)).compose(retryInterceptor(quick))
    expect((await client.request({ path: '/', method: 'GET', query: { a: 1 } })).statusCode).toBe(200)
    expect(server.requests[1].path).toBe('/?a=1')
  })
})

it('starts the handler of a call that is refused at once, and fails it only after dispatch has returned', async () => {
  const heard = []
  const dispatch = retryInterceptor({ signal: AbortSignal.abort() })(() => true, undefined)
  await new Promise((resolve) => {
    const onRequestStart = () => heard.push('start')
    const onResponseError = () => resolve(heard.push('error'))
    dispatch({ origin: 'https://api.example', path: '/', method: 'GET' }, { onRequestStart, onResponseError })
    heard.push('returned')
  })
  expect(heard).toEqual(['start', 'returned', 'error'])
})
