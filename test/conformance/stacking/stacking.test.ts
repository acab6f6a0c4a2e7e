import { setImmediate as nextTurn } from 'node:timers/promises'
import axios from 'axios'
import { installRetry } from 'mulligan/axios'
import { installGlobalFetch, wrapFetch } from 'mulligan/fetch'
import { createPolicy, type PolicyOptions, retryRequest } from 'mulligan/http'
import { RetryDispatcher, retryInterceptor } from 'mulligan/undici'
import { type Dispatcher, request } from 'undici'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { forEachClient } from '../clients.ts'
import { axiosLacks } from '../drivers/axios.ts'
import { createAgent, noFetchDispatcher, through } from '../drivers/dispatchers.ts'
import { serve } from '../harness/serve.ts'

const inner = { tries: 5, delay: 1 }
const noAxiosFetch = axiosLacks('a fetch adapter', 7)

/** Wrappers that call on only after an await, as those that fetch a token do. */
const late =
  (send: typeof fetch): typeof fetch =>
  async (input, init) => {
    await nextTurn()
    return send(input, init)
  }
const lateInterceptor: Dispatcher.DispatcherComposeInterceptor = (dispatch) => (options, handler) => {
  void nextTurn().then(() => dispatch(options, handler))
  return true
}

const retryingInit = () => through(createAgent().compose(retryInterceptor(inner)))

function axiosOnFetch(outer: PolicyOptions, fetchOptions?: RequestInit) {
  const instance = axios.create({
    adapter: 'fetch',
    validateStatus: null,
    ...(fetchOptions && { fetchOptions }),
  })
  installRetry(instance, outer)
  return instance
}

function wrapGlobalFetch(wrap: (send: typeof fetch) => typeof fetch) {
  const original = globalThis.fetch
  globalThis.fetch = wrap(original)
  onTestFinished(() => {
    globalThis.fetch = original
  })
}

interface Stack {
  name: string
  unavailable?: string | undefined
  send(url: string, outer: PolicyOptions): Promise<unknown>
}

const stacks: Stack[] = [
  { name: 'fetch on fetch', send: (url, outer) => wrapFetch(wrapFetch(fetch, inner), outer)(url) },
  {
    name: 'fetch on an async wrapper on fetch',
    send: (url, outer) => wrapFetch(late(wrapFetch(fetch, inner)), outer)(url),
  },
  {
    name: 'fetch on an async wrapper that copies the init and changes the URL',
    send(url, outer) {
      const below = late(wrapFetch(fetch, inner))
      return wrapFetch((input, init) => below(`${input}/v2`, { ...init, headers: { a: 'b' } }), outer)(url)
    },
  },
  {
    name: 'fetch on a wrapper that makes a Request',
    send(url, outer) {
      const below = wrapFetch(fetch, inner)
      return wrapFetch((input, init) => below(new Request(input, init)), outer)(url)
    },
  },
  {
    name: 'fetch on an async mock on fetch',
    send: (url, outer) => wrapFetch(vi.fn(late(wrapFetch(fetch, inner))), outer)(url),
  },
  {
    name: 'retryRequest on an async wrapper on fetch',
    send: (url, outer) =>
      retryRequest({ method: 'GET', url }, () => late(wrapFetch(fetch, inner))(url), createPolicy(outer)),
  },
  {
    name: 'an async axios adapter on fetch',
    send: (url, outer) => {
      const below = late(wrapFetch(fetch, inner))
      const adapter = async (config) => ({ status: (await below(config.url)).status, headers: {}, config })
      const instance = axios.create({ adapter: adapter as never })
      installRetry(instance, outer)
      return instance.get(url)
    },
  },
  {
    name: 'fetch on a dispatcher',
    unavailable: noFetchDispatcher,
    send: (url, outer) => wrapFetch(fetch, outer)(url, retryingInit()),
  },
  {
    name: 'fetch with a body on a dispatcher',
    unavailable: noFetchDispatcher,
    send: (url, outer) => wrapFetch(fetch, outer)(url, { ...retryingInit(), method: 'PUT', body: 'data' }),
  },
  {
    name: 'fetch on an async wrapper on a dispatcher',
    unavailable: noFetchDispatcher,
    send: (url, outer) => wrapFetch(late(fetch), outer)(url, retryingInit()),
  },
  {
    name: 'axios on the global fetch on a dispatcher',
    unavailable: noAxiosFetch ?? noFetchDispatcher,
    send(url, outer) {
      onTestFinished(installGlobalFetch(inner))
      return axiosOnFetch(outer, retryingInit()).get(url)
    },
  },
  {
    name: 'axios on a dispatcher',
    unavailable: noAxiosFetch ?? noFetchDispatcher,
    send: (url, outer) => axiosOnFetch(outer, retryingInit()).put(url, 'data', { onUploadProgress() {} }),
  },
  {
    name: 'axios on an async wrapper on the global fetch',
    unavailable: noAxiosFetch,
    send(url, outer) {
      wrapGlobalFetch((send) => late(wrapFetch(send, inner)))
      return axiosOnFetch(outer).get(url)
    },
  },
  {
    name: 'an interceptor on a RetryDispatcher',
    send: (url, outer) =>
      request(url, {
        dispatcher: new RetryDispatcher(createAgent(), inner).compose(retryInterceptor(outer)),
      }),
  },
  {
    name: 'an interceptor on an async interceptor on an interceptor',
    send: (url, outer) =>
      request(url, {
        dispatcher: createAgent().compose(retryInterceptor(inner), lateInterceptor, retryInterceptor(outer)),
      }),
  },
]

describe.each(stacks)('$name', ({ send, unavailable }) => {
  test.for<[string, PolicyOptions, number]>([
    ['its tries', { tries: 2, delay: 1 }, 2],
    ['its tries under a timeout', { tries: 2, delay: 1, timeout: '1m' }, 2],
    ['not to retry a host', { hosts: { '127.0.0.1': false } }, 1],
  ])('lets the outermost layer decide %s', async ([, outer, attempts], { skip }) => {
    skip(unavailable !== undefined, unavailable)
    const server = await serve(503)
    await send(server.url, outer)
    expect(server.requests).toHaveLength(attempts)
  })
})

test('a request of its own from a wrapper between two layers is retried by the inner one', async () => {
  const [server, login] = [await serve(200), await serve([503, 200])]
  const below = wrapFetch(fetch, inner)
  const withToken: typeof fetch = async (input, init) => {
    expect((await below(`${login.url}/token`)).status).toBe(200)
    return below(input, init)
  }
  expect((await wrapFetch(withToken, { tries: 1 })(server.url)).status).toBe(200)
})

forEachClient(({ connect }) => {
  test.each(['onRetry', 'beforeRetry'])('a request made from %s gets its own retries', async (hook) => {
    const server = await serve(503)
    const nested = connect({ tries: 3 })
    await connect({ tries: 2, [hook]: () => nested.send(server.url) }).send(server.url)
    expect(server.requests).toHaveLength(2 + 3)
  })

  test('a request made right after another gets its own retries', async () => {
    const server = await serve(503)
    const client = connect({ tries: 2 })
    await Promise.all([client.send(server.url), client.send(server.url)])
    await client.send(server.url)
    expect(server.requests).toHaveLength(6)
  })
})

test('one interceptor composed twice does not multiply attempts', async () => {
  const server = await serve(503)
  const interceptor = retryInterceptor({ delay: 1 })
  const dispatcher = createAgent().compose(interceptor).compose(interceptor)
  await (await request(server.url, { dispatcher })).body.dump()
  expect(server.requests).toHaveLength(3)
})

test.each(['at once', 'after an await'])(
  "a wrapper's request to the same path of another host, made %s, gets its own policy",
  async (when) => {
    const statuses = [503, 200]
    const below = wrapFetch(async (_: string) => new Response('', { status: statuses.shift() }), inner)
    const wrapper = vi.fn(async (_: string) => {
      if (when !== 'at once') await nextTurn()
      return below('https://auth.example/graphql')
    })
    expect((await wrapFetch(wrapper, { tries: 1 })('https://api.example/graphql')).status).toBe(200)
  },
)
