import { AsyncLocalStorage } from 'node:async_hooks'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { wrapFetch } from 'mulligan/fetch'
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest'
import { stacking } from '../../../packages/http/src/routing/stacking.ts'
import { serve } from '../harness/serve.ts'

// With a dispatcher in the process, which another file may have made, fetch is also followed by its async context.
beforeEach(() => {
  const { dispatchers } = stacking
  stacking.dispatchers = 0
  return () => Object.assign(stacking, { dispatchers })
})

const inner = { tries: 5, delay: 1 }
const late =
  (send: typeof fetch): typeof fetch =>
  (input, init) =>
    nextTurn().then(() => send(input, { ...init }))

test('the outer layer decides after any number of calls that a cache has answered', async () => {
  const server = await serve(503)
  const below = late(wrapFetch(fetch, inner))
  const cache: typeof fetch = async (input, init) =>
    input === server.url ? below(input, init) : new Response()
  const outer = wrapFetch(cache, { tries: 1 })
  for (let hits = 0; hits < 100; hits++) await outer(`${server.url}/cached`)
  await outer(server.url)
  expect(server.requests).toHaveLength(1)
})

test("the mark is not left on the caller's init", async () => {
  const server = await serve(503)
  const below = wrapFetch(fetch, inner)
  const init = { method: 'PUT' }
  await wrapFetch(below, { tries: 1 })(server.url, init)
  await below(server.url, init)
  expect(server.requests).toHaveLength(1 + 5)
})

test('attempts add up, and do not multiply, under an async wrapper that drops the init', async () => {
  const server = await serve(503)
  const below = late(wrapFetch(fetch, inner))
  await wrapFetch((input, init) => below(new Request(input, init)), { tries: 3, delay: 1 })(server.url)
  expect(server.requests).toHaveLength(5 + 2)
})

test.each([false, { tries: 1 }])(
  'a Request with %j is sent once, though its init is dropped',
  async (mulligan) => {
    const server = await serve(503)
    const below = late(wrapFetch(fetch, inner))
    await wrapFetch((input, init) => below(new Request(input, init)))(new Request(server.url), { mulligan })
    expect(server.requests).toHaveLength(1)
  },
)

test('the async context is on for a retry only, and off again after it', async () => {
  const [run, disable] = (['run', 'disable'] as const).map((name) =>
    vi.spyOn(AsyncLocalStorage.prototype, name),
  )
  onTestFinished(() => void vi.restoreAllMocks())
  const server = await serve([503, 200])
  wrapFetch(fetch)
  await wrapFetch(fetch, { delay: 1 })(server.url)
  await nextTurn()
  expect(run.mock.calls.filter(([store]) => Object(store).url === server.url)).toHaveLength(1)
  expect(disable.mock.invocationCallOrder.at(-1)).toBeGreaterThan(run.mock.invocationCallOrder.at(-1))
})
