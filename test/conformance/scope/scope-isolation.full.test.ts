import axios from 'axios'
import { installRetry } from 'mulligan/axios'
import { wrapFetch } from 'mulligan/fetch'
import { withOptions } from 'mulligan/scope'
import { retryInterceptor } from 'mulligan/undici'
import OpenAI from 'openai'
import { Agent, interceptors, request } from 'undici'
import { describe, expect, onTestFinished, test } from 'vitest'
import { pinned } from '../../bench/pinned.ts'
import { json, redirect, type Step } from '../../fault-server/index.ts'
import { gate, times } from '../harness/observe.ts'
import { serve } from '../harness/serve.ts'

const { default: createClient } = await pinned({ 'openapi-fetch': '0.17.0' })('openapi-fetch')

const SCOPES = 1000
const POLICY = { concurrency: 16, delay: 1, budget: false }

/** Every seventh call is in no scope. */
const markOf = (id: number) => (id % 7 ? `${id}` : undefined)

/** Redirects `/from`, and fails the first attempt of every tenth scope. */
const script: Step = ({ seen: { path, headers } }) => {
  if (path.startsWith('/from')) return redirect(302, path.replace('from', 'to'))
  return headers['x-attempt'] === '1' && `${headers['x-scope']}`.endsWith('5') ? 503 : json(200, {})
}

/** A scope marks its requests. It is aborted as its call ends, so that a call which strays into it fails. */
function inScope(mark: string, call: () => Promise<unknown>) {
  const controller = new AbortController()
  const beforeSend = ({ request: { headers }, attempt }) => {
    // A redirect's hop may have this mark already. Another scope's must stay in sight.
    if (headers.get('x-scope') !== mark) headers.append('x-scope', mark)
    headers.set('x-attempt', `${attempt}`)
  }
  return withOptions({ beforeSend, signal: controller.signal }, call).then(() => controller.abort())
}

/** Opens all scopes at once. Their calls share one queue and a few sockets, and each path ends in its call's id. */
async function check(connect: (url: string) => (id: number) => Promise<unknown>) {
  const server = await serve(script)
  const [get, { opened, open }] = [connect(server.url), gate()]
  const ended = times(Math.ceil((SCOPES * 7) / 6), (id) => {
    const [mark, call] = [markOf(id), () => opened.then(() => get(id))]
    return mark ? inScope(mark, call) : call()
  })
  open()
  await Promise.all(ended)
  const marks = server.requests.map(({ path, headers }) => [path, headers['x-scope']] as const)
  const strays = marks.filter(([path, mark]) => mark !== markOf(Number(/\d+$/.exec(path))))
  expect(strays.slice(0, 5), `${strays.length} of ${marks.length}`).toEqual([])
  expect(new Set(marks.flatMap(([, mark]) => mark ?? [])).size).toBe(SCOPES)
  expect(server.requests.filter(({ headers }) => headers['x-attempt'] === '2')).toHaveLength(100)
}

describe("1,000 overlapping scopes never see each other's options", { timeout: 120_000 }, () => {
  test('through openapi-fetch', () =>
    check((baseUrl) => {
      const client = createClient({ baseUrl, fetch: wrapFetch(fetch, POLICY) })
      return (id) => client.GET('/items/{id}', { params: { path: { id } } })
    }))

  test('through the OpenAI SDK', () =>
    check((baseURL) => {
      const client = new OpenAI({ baseURL, apiKey: 'key', maxRetries: 0, fetch: wrapFetch(fetch, POLICY) })
      return (id) => client.models.retrieve(`${id}`)
    }))

  test('through axios', () =>
    check((baseURL) => {
      const client = axios.create({ baseURL })
      installRetry(client, POLICY)
      return (id) => client.get(`/${id}`)
    }))

  test("under undici's redirect interceptor", () =>
    check((url) => {
      const agent = new Agent({ connections: 8 })
      onTestFinished(() => agent.destroy())
      const dispatcher = agent.compose(
        retryInterceptor(POLICY),
        interceptors.redirect({ maxRedirections: 2 }),
      )
      return (id) => request(`${url}/from/${id}`, { dispatcher }).then(({ body }) => body.text())
    }))
})
