import { setTimeout as sleep } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { gate, times } from '../conformance/harness/observe.ts'
import { serve } from '../conformance/harness/serve.ts'
import { after, answer, stall } from '../fault-server/index.ts'
import type { AuthOrder } from './inside/auth-worker.ts'
import { useWorker } from './workerd.ts'

const request = useWorker<AuthOrder>('test/runtimes/inside/auth-worker.ts')
const ask = (order: AuthOrder) => request(order).then(({ status, text }) => (status === 200 ? text : status))

/** An API that takes any token which ends in "+". `login` answers the nth request for one. */
async function api(login: (token: string, nth: number) => Parameters<typeof after>[1]) {
  const logins: string[] = []
  const server = await serve(({ seen }) => {
    const token = seen.headers.authorization ?? ''
    if (seen.path === '/token') return login(token, logins.push(token))
    return token.endsWith('+') && token.startsWith(seen.path.slice(1)) ? 200 : 401
  })
  return { server, logins, url: server.url }
}

const issue = (token: string) => answer(200, `${token}+`)

test('overlapping incoming requests share one refresh, however slow', async () => {
  const { url, logins, server } = await api((token) =>
    after(
      server.arrived(11).then(() => sleep(2500)),
      issue(token),
    ),
  )
  expect(await Promise.all(times(10, () => ask({ url, token: 'slow' })))).toEqual(times(10, () => '200'))
  expect(logins).toEqual(['slow'])
}, 30_000)

test('each tenant gets a refresh of its own', async () => {
  const { url, logins, server } = await api((token) => after(server.arrived(7), issue(token)))
  const answers = [...'abcabc'].map((token) => ask({ url: `${url}/${token}`, token }))
  expect(await Promise.all(answers)).toEqual(times(6, () => '200'))
  expect(logins.sort()).toEqual(['a', 'b', 'c'])
}, 30_000)

test('a failed refresh ends the calls that wait for it, and no later one', async () => {
  const { url, server } = await api((token, nth) =>
    nth === 1
      ? after(
          server.arrived(4).then(() => sleep(1000)),
          500,
        )
      : issue(token),
  )
  const answers = await Promise.all(times(3, () => ask({ url, token: 'failing' })))
  expect(answers).toEqual(times(3, () => 'Error: the login failed'))
  expect(await ask({ url, token: 'failing' })).toBe('200')
}, 30_000)

test.each([
  ['wait for it', 0],
  ['come later', 2200],
])(
  'a refresh whose handler has answered is taken over by calls that %s',
  async (token, pause) => {
    const { url, logins, server } = await api((token, nth) => (nth === 1 ? stall : issue(token)))
    const cue = await serve(after(server.arrived(2), 200))
    expect(await ask({ url, token, leaveOn: cue.url })).toBe('left')
    await sleep(pause)
    expect(await Promise.all(times(5, () => ask({ url, token })))).toEqual(times(5, () => '200'))
    expect(logins).toHaveLength(2)
  },
  20_000,
)

test('a handler that answers while its call waits does not disturb the refresh', async () => {
  const done = gate()
  const { url, logins, server } = await api((token) => after(done.opened, issue(token)))
  const owner = ask({ url, token: 'stays' })
  await server.arrived(2)
  const cue = await serve(
    after(
      server.arrived(3).then(() => sleep(200)),
      200,
    ),
  )
  expect(await ask({ url, token: 'stays', leaveOn: cue.url })).toBe('left')
  done.open()
  expect([await owner, logins]).toEqual(['200', ['stays']])
}, 30_000)
