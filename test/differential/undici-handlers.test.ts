// dispatch(), stream() and pipeline(): what a handler is told, in which order, and what it can do.
import { once } from 'node:events'
import { Writable } from 'node:stream'
import { text } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { RetryDispatcher } from 'mulligan/undici'
import { describe, expect, onTestFinished, test } from 'vitest'
import { traitsOf } from './compare.ts'
import { answer, rawServer, resetAfter, stall } from './raw-server.ts'
import { forEachUndici } from './undici-subject.ts'

/** The tests load several copies of undici, and an abort with no reason gets the error of the adapter's own. */
const withoutClass = (error) => ({ ...(traitsOf(error) as object), class: error.constructor.name })

const STEPS = ['start', 'sent', 'head', 'data', 'end']

/** Dispatches with a handler of either interface. `act` runs in each callback, and may give `'pause'`. */
function dispatched(dispatcher, options, legacy: boolean, act = (_step, _flow): unknown => {}) {
  const told: unknown[] = []
  const done = resolvers()
  const flow = { abort: (_?) => {}, resume() {}, told }
  const note = (step: string, ...details) => {
    told.push([step, ...details])
    if (step === 'end' || step === 'error') setTimeout(done.resolve, 10, told)
    return act(step, flow) !== 'pause'
  }
  const progress = { onBodySent: (chunk) => note('sent', String(chunk)) }
  const handler = legacy
    ? {
        onConnect: (abort) => note('start', Object.assign(flow, { abort }) && undefined),
        onHeaders(status, headers, resume, statusText) {
          flow.resume = resume
          return note('head', status, headers.map(String), statusText)
        },
        onData: (chunk) => note('data', String(chunk)),
        onComplete: (trailers) => note('end', trailers?.map(String)),
        onError: (error) => note('error', withoutClass(error)),
      }
    : {
        onRequestStart(controller) {
          Object.assign(flow, {
            abort: (reason) => controller.abort(reason),
            resume: () => controller.resume(),
          })
          note('start')
        },
        onResponseStart: (controller, ...head) => note('head', ...head) || controller.pause(),
        onResponseData: (controller, chunk) => note('data', String(chunk)) || controller.pause(),
        onResponseEnd: (_, trailers) => note('end', trailers),
        onResponseError: (_, error) => note('error', withoutClass(error)),
      }
  dispatcher.dispatch({ path: '/', method: 'PUT', body: 'up', ...options }, { ...handler, ...progress })
  return done.promise
}

function resolvers() {
  let resolve = (_) => {}
  const promise = new Promise((given) => {
    resolve = given
  })
  return { promise, resolve }
}

// The `compose` of undici 7 itself changes what a handler is told.
const install = (agent, options) => new RetryDispatcher(agent, options)

forEachUndici(install, ({ undici, major, options, same }) => {
  const interfaces = { 6: ['legacy'], 7: ['legacy', 'controller'], 8: ['controller'] }[major]
  describe.each(interfaces)('a handler of the %s interface', (kind) => {
    const play = (script, act?, given?) =>
      same({
        script,
        racy: true,
        call: (dispatcher, { url }) =>
          dispatched(dispatcher, { origin: url, ...given }, kind === 'legacy', act),
      })
    const at = (wanted, act) => (step, flow) => step === wanted && act(flow)

    test('hears of a plain answer', () => play(200))

    test('hears of a 1xx answer', () =>
      play(({ socket }) => socket.write('HTTP/1.1 103 Hints\r\n\r\nHTTP/1.1 204 None\r\n\r\n')))

    test('hears of a reset', () => play(resetAfter(), undefined, { method: 'POST' }))

    // A call that waits is started early, so that it can be aborted.
    test.skipIf(options.concurrency)('is not started for a request that undici refuses', () =>
      play(200, undefined, { headers: { 'a b': '1' } }),
    )

    describe.each(STEPS)('at the %s', (step) => {
      test('throws', () =>
        play(
          200,
          at(step, () => {
            throw Object.assign(new Error('mine'), { code: 'ECONNRESET' })
          }),
        ))
      test.each([undefined, new RangeError('enough')])('aborts with %s', (reason) =>
        play(
          200,
          at(step, (flow) => flow.abort(reason)),
        ),
      )
    })

    test.each(['head', 'data'])('hears nothing while it is paused at the %s', (step) =>
      play(
        200,
        at(step, (flow) => {
          void sleep(20).then(() => flow.told.push('resumed') && flow.resume())
          return 'pause'
        }),
      ),
    )

    test('aborts while it is paused', () =>
      play(
        200,
        at('head', (flow) => {
          void sleep(10).then(() => flow.abort(new RangeError('enough')))
          return 'pause'
        }),
      ))
  })

  test.each([{}, null])('refuses %o as a handler', (handler) =>
    same({
      call: (dispatcher, { url }) => dispatcher.dispatch({ origin: url, path: '/', method: 'GET' }, handler),
    }),
  )

  test('emits on a Client what a handler throws from its error callback', async () => {
    const { url } = await rawServer(resetAfter())
    const emitted = async (wrap) => {
      const client = new undici.Client(url)
      onTestFinished(() => client.destroy())
      const event = once(client, 'error')
      void dispatched(wrap(client), { method: 'POST' }, major < 8, (step) => {
        if (step === 'error') throw new RangeError('mine')
      })
      return traitsOf((await event)[0])
    }
    expect(await emitted((client) => install(client, options))).toEqual(await emitted((client) => client))
  })

  test('answers a request that is followed at once by close()', async () => {
    const { url } = await rawServer(200)
    const dispatcher = install(new undici.Agent(), options)
    const call = undici.request(url, { dispatcher })
    await dispatcher.close()
    expect(await (await call).body.text()).toBe('ok')
  })

  describe('stream()', () => {
    const streamed = (write, script?) =>
      same({
        script,
        retried: !script,
        async call(dispatcher, { url, watch }) {
          const chunks = []
          const sink = new Writable({
            highWaterMark: 1,
            write: (chunk, _, done) => write(chunks.push(chunk) && done),
          })
          watch(() => ({
            text: chunks.join(''),
            finished: sink.writableFinished,
            error: traitsOf(sink.errored),
          }))
          const { opaque } = await undici.stream(url, { dispatcher, method: 'GET', opaque: 7 }, () => sink)
          return opaque
        },
      })
    test('fills a slow sink', () => streamed((done) => setTimeout(done, 1)))
    test('fills a slow sink from a long body', () => streamed(setImmediate, answer(200, 'x'.repeat(300_000))))
    test('fails with its sink', () => streamed((done) => done(new RangeError('full'))))
    test('fails its sink when the body is cut', () =>
      streamed(
        (done) => done(),
        ({ socket }) => socket.end('HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nabc'),
      ))
  })

  describe('pipeline()', () => {
    const piped = (dispatcher, url, handle = ({ body }) => body) =>
      undici.pipeline(url, { dispatcher, method: 'PUT' }, handle)
    test('sends what is written', () =>
      same({ retried: true, call: (dispatcher, { url }) => text(piped(dispatcher, url).end('up')) }))
    test('fails when its handler throws', () =>
      same({
        retried: true,
        call: (dispatcher, { url }) =>
          text(
            piped(dispatcher, url, () => {
              throw new RangeError('mine')
            }).end('up'),
          ),
      }))
    test('fails when it is destroyed', () =>
      same({
        script: stall,
        call(dispatcher, { url, server }) {
          const duplex = piped(dispatcher, url)
          duplex.write('up')
          void server.arrived().then(() => duplex.destroy())
          return text(duplex)
        },
      }))
  })
})
