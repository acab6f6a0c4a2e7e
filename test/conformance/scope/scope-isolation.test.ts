import { refreshAuth } from 'mulligan'
import { wrapFetch } from 'mulligan/fetch'
import { withOptions } from 'mulligan/scope'
import { retryInterceptor } from 'mulligan/undici'
import * as undici7 from 'undici'
import * as undici6 from 'undici6'
import { describe, expect, onTestFinished, test } from 'vitest'
import { after, answer } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { MINUTE, useClock } from '../harness/clock.ts'
import { live } from '../harness/live.ts'
import { eventually, gate, quiet, rejection } from '../harness/observe.ts'
import { sent, serve } from '../harness/serve.ts'

const marking = (mark: string) => ({ beforeSend: ({ request }) => request.headers.set('x-scope', mark) })

describe.each([
  ['undici', undici7],
  ['undici 6', undici6],
])('under the redirect interceptor of %s, on pooled sockets', (_, undici) => {
  function connect(policy, ...between) {
    const agent = new undici.Agent({ connections: 1 })
    onTestFinished(() => agent.destroy())
    const follow = undici.interceptors.redirect({ maxRedirections: 2 })
    const dispatcher = agent.compose(retryInterceptor(policy), ...between, follow)
    return (url: string) => undici.request(url, { dispatcher }).then(({ body }) => body.text())
  }

  const passOn = (dispatch) => (options, handler) => dispatch(options, new undici.DecoratorHandler(handler))

  test.each([
    ['a slow redirect', {}, []],
    ['a redirect from a path that is off', { hosts: { '127.0.0.1/from': false } }, []],
    ['a redirect that passes another interceptor', {}, [passOn]],
  ])('the hop after %s is in the scope of its call, or in none', async (_, policy, between) => {
    const moved = [live(302, { location: '/to' }), live(302, { location: '/to' })]
    const server = await serve([200, moved[0].step, 200, moved[1].step, 200])
    const get = connect(policy, ...between)
    await withOptions(marking('opened the socket'), () => get(server.url))
    const callers = [(call) => withOptions(marking('own'), call), (call) => call()]
    for (const [index, run] of callers.entries()) {
      const call = run(() => get(`${server.url}/from`))
      await moved[index].write('Moved')
      await quiet()
      await moved[index].end()
      await call
    }
    const hops = server.requests.filter(({ path }) => path === '/to')
    expect(hops.map(({ headers }) => headers['x-scope'])).toEqual(['own', undefined])
  })
})

/** An API that wants a new token, which is issued once the test says so. */
async function expiredToken() {
  const { opened, open } = gate()
  const api = await serve(({ seen }) => (seen.headers.authorization === 'new' ? 200 : 401))
  const login = await serve(after(opened, answer(200, 'new')))
  const retrying = wrapFetch(fetch)
  const rules = [refreshAuth(async () => ({ authorization: await (await retrying(login.url)).text() }))]
  return { api, login, rules, issue: open }
}

const OLD = { headers: { authorization: 'old' } }

describe('a shared refresh', () => {
  forEachClient(({ connect }) => {
    test.each(['signal', 'deadline'])('outlives the %s of the scope that began it', async (limit) => {
      const [clock, controller] = [useClock(), new AbortController()]
      const { api, login, rules, issue } = await expiredToken()
      const client = connect({ rules })
      const options = limit === 'signal' ? { signal: controller.signal } : { deadline: '5m' }
      const first = withOptions(options, () => client.send(api.url, OLD)).catch(() => {})
      await login.arrived()
      const second = withOptions({}, () => client.send(api.url, OLD))
      await eventually(() => expect(client.policy.stats()[api.url].calls).toBe(2))
      if (limit === 'signal') controller.abort()
      else clock.jump(5 * MINUTE)
      await first
      issue()
      expect([(await second).status, login.requests.length]).toEqual([200, 1])
    })
  })

  test('is sent in no scope, and the call that waited for it goes on in its own', async () => {
    const { api, login, rules, issue } = await expiredToken()
    const retrying = wrapFetch(fetch, { rules })
    const calls = ['a', 'b'].map((mark) =>
      withOptions(marking(mark), () => retrying(`${api.url}/${mark}`, OLD)),
    )
    await Promise.all([api.arrived(2), login.arrived()])
    issue()
    await Promise.all(calls)
    const marks = api.requests.map(({ path, headers }) => path + headers['x-scope'])
    expect([marks.sort(), sent(login, 'x-scope')]).toEqual([['/aa', '/aa', '/bb', '/bb'], [undefined]])
  })
})

test('calls that one signal aborts share its reason, and each tells onGiveUp of its own attempts', async () => {
  const server = await serve(({ seen }) => (seen.path === '/busy' ? 503 : () => {}))
  const [controller, seen] = [new AbortController(), {}]
  const onGiveUp = ({ request, attempt }) => {
    seen[new URL(request.url).pathname] = attempt
  }
  const retrying = wrapFetch(fetch, { delay: [1, MINUTE], onGiveUp })
  const calls = withOptions({ signal: controller.signal }, () =>
    ['/busy', '/slow'].map((path) => rejection(retrying(server.url + path))),
  )
  await server.arrived(3)
  controller.abort()
  for (const error of await Promise.all(calls)) expect(error).toBe(controller.signal.reason)
  expect(seen).toEqual({ '/busy': 2, '/slow': 1 })
})
