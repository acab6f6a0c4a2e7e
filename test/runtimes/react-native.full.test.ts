import { webcrypto } from 'node:crypto'
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { answer, json, redirect, reset, type Step, stall, startServer } from '../fault-server/index.ts'
import { scratch } from '../packaging/workspace.ts'
import { startPhone } from './react-native/phone.ts'
import { bundleApp, compileWithHermes, globalsOf, HERMES_FOLDER } from './react-native/project.ts'

const CURRENT = { version: '0.89.1', metro: '0.88.2', hermes: '260318099.0.9' }
const OLDER = { version: '0.83.1', metro: '0.83.8', hermes: '0.14.0', oldUrl: '0.79.7' }
const UUID = /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/

// A busy machine is slow to remove two installs of Metro.
const folders = [CURRENT, OLDER].map(() => scratch((remove) => afterAll(remove, 300_000)))
let bundles: string[]
beforeAll(async () => {
  bundles = await Promise.all([CURRENT, OLDER].map((release, index) => bundleApp(folders[index], release)))
}, 600_000)

test.runIf(HERMES_FOLDER)(
  "each release's Hermes compiles the bundle",
  async () => {
    for (const bytecode of await Promise.all(folders.map(compileWithHermes)))
      expect(bytecode.includes('AttemptTimeoutError')).toBe(true)
  },
  120_000,
)

/** Globals that React Native lacks, and why it never reaches them. */
const UNREACHED = {
  Buffer: "only for axios's http adapter",
  DOMException: 'looked for first',
  FinalizationRegistry: 'looked for first',
  ReadableByteStreamController: 'only for a body that is a stream',
  ReadableStream: 'only for a body that is a stream',
  TextDecoder: 'has a stand-in',
}

test('the package names no other global that React Native lacks', async () => {
  const names = globalsOf(folders[1], ['index', 'http', 'fetch', 'axios', 'presets', 'config', 'features'])
  const missing = await startPhone(bundles[1]).run(
    ({ names }) => names.filter((name) => !(name in globalThis)),
    { names },
  )
  expect(missing).toContain('TextDecoder')
  expect(missing.filter((name) => !(name in UNREACHED))).toEqual([])
})

async function serve(script: Step[]) {
  const server = await startServer(script)
  onTestFinished(() => server.close())
  return server
}

describe.each([
  { name: CURRENT.version, bundle: 0 },
  { name: OLDER.version, bundle: 1 },
  { name: `${OLDER.version} with the URL of ${OLDER.oldUrl}`, bundle: 1, globals: { USE_OLD_URL: true } },
])('React Native $name', ({ bundle, globals }) => {
  function open(extra = {}) {
    const warn = vi.fn()
    const phone = startPhone(bundles[bundle], { ...globals, console: { ...console, warn }, ...extra })
    onTestFinished(phone.stop)
    return { run: phone.run, warn }
  }

  test('retries any work, and lets timers run between tries that have no delay', async () => {
    const result = await open().run(({ retry }) => {
      let isReady = false
      setTimeout(() => (isReady = true), 5)
      return retry(() => (isReady ? 'done' : Promise.reject(new Error('early'))), { tries: 5000, delay: 0 })
    })
    expect(result).toBe('done')
  })

  test('gives its errors their names and classes', async () => {
    const result = await open().run(({ retry, AttemptTimeoutError }) =>
      retry(() => new Promise(() => {}), { tries: 2, delay: 1, timeout: 5 }).catch((error) => [
        error.name,
        error instanceof AttemptTimeoutError,
        error instanceof Error,
      ]),
    )
    expect(result).toEqual(['AttemptTimeoutError', true, true])
  })

  test('matches host patterns by the parts of a URL', async () => {
    const tries = await open().run(({ createPolicy }) => {
      const hosts = {
        '*.API.example': { tries: 4 },
        'https://b.example:443/v1': { tries: 5 },
        me: { tries: 6 },
      }
      const policy = createPolicy({ tries: 2, hosts })
      return [
        'https://eu.api.example/users/@me',
        'https://user:secret@EU.api.example?at=12:30',
        'https://b.example/v1/at/12:30',
        'https://b.example/v10',
        'http://b.example/v1',
      ].map((url) => policy.explain(url).options.tries.value)
    })
    expect(tries).toEqual([4, 4, 5, 2, 2])
  })

  describe.each(['fetch', 'axios'])('%s', (client) => {
    /** `script` runs inside, where `client(options)` gives the `send(url, init)` of app/client.js. */
    async function play(steps: Step[], script: (given) => unknown, values = {}, extra = {}) {
      const { url, requests } = await serve(steps)
      const { run, warn } = open({ CLIENT: client, ...extra })
      const result = await run(script, { url, ...values })
      return { ...result, sent: requests.length, requests, warnings: warn.mock.calls.flat() }
    }
    const call = (steps: Step[], options = {}, init = {}, extra = {}) =>
      play(steps, ({ client, url, options, init }) => client(options)(url, init), { options, init }, extra)
    const POST = { method: 'POST', body: 'a=1' }

    test('retries statuses and network faults', async () => {
      const result = await call([503, reset, answer(200, 'é')])
      expect(result).toMatchObject({ status: 200, text: 'é', sent: 3, attempts: 3, warnings: [] })
    })

    test('retries from the lite entry, under a pattern and a time limit', async () => {
      const options = { tries: 1, hosts: { '127.0.0.1': { tries: 3, timeout: 1000 } } }
      const result = await call([stall, 503, 200], options, {}, { LITE: true })
      expect(result).toMatchObject({ status: 200, sent: 3 })
    })

    test('gives the last response when the tries are used up', async () => {
      expect(await call([answer(503, 'busy')])).toMatchObject({ status: 503, text: 'busy', reason: 'tries' })
    })

    test("obeys a server's wait", async () => {
      const result = await call([answer(429, '', { 'retry-after': '3600' }), 200])
      expect(result).toMatchObject({ status: 429, sent: 1, reason: 'wait-too-long' })
    })

    test.each([
      ['a network fault', [reset, 200]],
      ['a 429 that may have come after a redirect', [redirect(303, '/next'), 429, 200]],
    ])('does not resend a POST after %s', async (_, steps) => {
      expect(await call(steps, {}, POST)).toMatchObject({ reason: 'unsafe', sent: steps.length - 1 })
    })

    test('closes an attempt that takes too long, and tries again', async () => {
      const result = await call([stall, 200], { timeout: 1000 })
      expect(result).toMatchObject({ status: 200, sent: 2 })
      await vi.waitFor(() => expect(result.requests[0].closed).toBe(true))
    })

    test.each([
      [{ timeout: 50, tries: 2 }, 'AttemptTimeoutError'],
      [{ deadline: 50 }, 'DeadlineError'],
    ])('rejects at the limit %j', async (options, name) => {
      expect(await call([stall], options)).toMatchObject({ name })
    })

    const ABORTED = { name: client === 'axios' ? 'CanceledError' : 'AbortError' }

    test.each([
      ['before the call', 0],
      ['in an attempt', 1],
      ['in an attempt with a time limit', 1],
      ['in a wait', 1],
      ['in a retry', 2],
    ])('stops at an abort %s', async (when, sent) => {
      const controller = { abort() {} }
      const abort = () => controller.abort()
      const steps = when.includes('attempt') ? [abort] : [503, abort]
      const script = ({ client, url, when }) => {
        const own = new AbortController()
        globalThis.outside.abort = () => own.abort()
        if (when === 'before the call') own.abort()
        const wait = { delay: 30_000, onRetry: () => void setTimeout(() => own.abort(), 1) }
        const options = when === 'in a wait' ? wait : { timeout: when.includes('limit') ? 30_000 : undefined }
        return client(options)(url, { signal: own.signal })
      }
      const result = await play(steps, script, { when }, { outside: controller })
      expect(result).toMatchObject({ ...ABORTED, sent })
      await vi.waitFor(() => expect(result.requests.filter(({ closed }) => !closed)).toEqual([]))
    })

    test('applies the options of a host and a path', async () => {
      const { requests } = await play([503], async ({ client, url }) => {
        const send = client({ tries: 1, hosts: { '127.0.0.1': { tries: 2 }, [`${url}/v1`]: { tries: 3 } } })
        await send(`${url}/@me`)
        await send(`${url}/v1/12:30`)
      })
      expect(requests.map(({ path }) => path).join(' ')).toBe('/@me /@me /v1/12:30 /v1/12:30 /v1/12:30')
    })

    test('takes a URL object', async () => {
      const result = await play([503, 200], ({ client, url }) => client()(new URL(`${url}/a?b=c`)))
      expect(result.requests.map(({ path }) => path)).toEqual(['/a?b=c', '/a?b=c'])
    })

    const bodies = ['form', 'params', 'bytes', 'blob']
    const wrappings = client === 'fetch' ? [false, true] : [false]
    test.each(bodies.flatMap((kind) => wrappings.map((asRequest) => ({ kind, asRequest }))))(
      'sends the body again as the bare client sends it: %j',
      async (values) => {
        const script = async ({ client, url, kind, asRequest }) => {
          const form = new FormData()
          form.append('note', 'é')
          form.append('photo', { uri: 'file:///a.jpg', name: 'a.jpg', type: 'image/jpeg' } as never)
          const params = new URLSearchParams({ a: 'b c' })
          const body = { form, params, bytes: new Uint8Array([0, 255]), blob: new Blob(['é']) }[kind]
          await client(false)(url, { method: 'PUT', body, asRequest })
          return client()(url, { method: 'PUT', body, asRequest })
        }
        const { status, requests } = await play([200, 503, 503, 200], script, values)
        const [bare, ...sent] = requests.map(({ headers, body }) => [headers['content-type'], body])
        expect([status, sent]).toEqual([200, [bare, bare, bare]])
        if (values.kind === 'form') expect(requests[3].text).toMatch(/é.*"a\.jpg".*file:\/\/\/a\.jpg/s)
      },
    )

    async function keysWith(extra: object) {
      const script = async ({ client, url, init }) => {
        const send = client({ idempotencyKey: true })
        await send(url, init)
        await send(url, init)
      }
      const { requests, warnings } = await play([reset, 200], script, { init: POST }, extra)
      const keys = requests.map(({ headers }) => headers['idempotency-key'])
      expect(keys).toEqual([expect.stringMatching(UUID), keys[0], expect.stringMatching(UUID)])
      expect(keys[2]).not.toBe(keys[0])
      return warnings
    }

    test('makes idempotency keys without crypto, and says so once', async () => {
      expect(await keysWith({})).toEqual([expect.stringMatching(/Math\.random.*getRandomValues/)])
    })

    test('makes idempotency keys with a polyfill of getRandomValues', async () => {
      const getRandomValues = vi.fn((array) => webcrypto.getRandomValues(array))
      expect(await keysWith({ crypto: { getRandomValues } })).toEqual([])
      expect(getRandomValues).toHaveBeenCalled()
    })

    test('judges a response by its body, which the caller can still read', async () => {
      const steps = [json(400, { state: 'occupé' }), json(400, { state: 'refusé' })]
      const result = await play(steps, ({ client, url }) =>
        client({ on: [{ status: 400, body: /occupé/ }] })(url),
      )
      expect(result).toMatchObject({ status: 400, text: '{"state":"refusé"}', sent: 2 })
    })

    test('moves to another origin', async () => {
      const other = await serve([200])
      const script = ({ client, url, other }) =>
        client({ hosts: { [url]: { origins: [url, other] } } })(`${url}/a?b=c`)
      expect(await play([503], script, { other: other.url })).toMatchObject({ status: 200, sent: 1 })
      expect(other.requests[0].path).toBe('/a?b=c')
    })

    test('refreshes a token', async () => {
      const { requests } = await play([401, 200], ({ client, url, refreshAuth }) =>
        client({ rules: [refreshAuth(async () => ({ authorization: 'Bearer new' }))] })(`${url}/?key=1`),
      )
      expect(requests.map(({ headers }) => headers.authorization)).toEqual([undefined, 'Bearer new'])
    })

    test('works with the other features on', async () => {
      const limits = { breaker: true, concurrency: 2, rateLimit: '100/s', hedge: { after: '10s' } }
      const text = 'data: é\n\n'
      const steps = [503, answer(200, text, { 'content-type': 'text/event-stream' })]
      const result = await call(steps, { ...limits, waitFor: 'first-event', idleTimeout: '10s' })
      expect(result).toMatchObject({ status: 200, text, sent: 2 })
    })
  })

  test('retries a fetch that the system has timed out', async () => {
    const { url, requests } = await serve([stall, 200])
    const { run } = open({ CLIENT: 'fetch' })
    const script = ({ client, url }) => {
      // iOS reports its own limit as it does the one of a request.
      const { send } = XMLHttpRequest.prototype
      XMLHttpRequest.prototype.send = function (body) {
        XMLHttpRequest.prototype.send = send
        Object.assign(this, { timeout: 500 }).send(body)
      }
      return client()(url)
    }
    expect([await run(script, { url }), requests.length]).toMatchObject([{ status: 200 }, 2])
  })

  test("stops at axios's cancel token, and retries its own timeout", async () => {
    const { url } = await serve([stall])
    const result = await open().run(
      ({ axios, installRetry, url }) => {
        const api = axios.create()
        const { token, cancel } = axios.CancelToken.source()
        installRetry(api, { delay: 30_000, onRetry: () => void setTimeout(() => cancel('left'), 1) })
        return api.get(url, { timeout: 20, cancelToken: token }).catch((error) => error.message)
      },
      { url },
    )
    expect(result).toBe('left')
  })
})
