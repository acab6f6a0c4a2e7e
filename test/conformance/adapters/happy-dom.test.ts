import { Window } from 'happy-dom'
import { AttemptTimeoutError } from 'mulligan'
import { wrapFetch } from 'mulligan/fetch'
import { refreshAuth } from 'mulligan/http'
import { expect, onTestFinished, test, vi } from 'vitest'
import { answer, stall } from '../../fault-server/index.ts'
import { MINUTE, useClock } from '../harness/clock.ts'
import { eventually, rejection } from '../harness/observe.ts'
import { sent, serve } from '../harness/serve.ts'

/** A page on the server's origin, whose classes are the global ones, as under a test runner. */
async function open(script, policy = {}) {
  const server = await serve(script)
  const window = new Window({ url: server.url })
  for (const name of [
    'Request',
    'Response',
    'Headers',
    'Blob',
    'FormData',
    'AbortController',
    'AbortSignal',
    'location',
  ])
    vi.stubGlobal(name, window[name])
  onTestFinished(async () => {
    vi.unstubAllGlobals()
    await window.happyDOM.close()
  })
  return { server, fetch: wrapFetch(window.fetch.bind(window), { delay: 1, ...policy }) }
}

test.each([
  ['text', () => 'data'],
  ['bytes', () => new TextEncoder().encode('data')],
  ['a Blob', () => new Blob(['data'])],
  ['a stream', () => ReadableStream.from([Buffer.from('da'), Buffer.from('ta')])],
])('sends a Request with %s for a body again', async (_, body) => {
  const { server, fetch } = await open([503, 200])
  const response = await fetch(new Request('/a', { method: 'PUT', body: body(), headers: { 'X-Own': '1' } }))
  expect(response.status).toBe(200)
  expect(
    server.requests.map(({ method, path, text, headers }) => [method, path, text, headers['x-own']]),
  ).toEqual(Array(2).fill(['PUT', '/a', 'data', '1']))
})

test('sends the idempotency key that makes a POST safe to repeat', async () => {
  const { server, fetch } = await open([500, 201], { idempotencyKey: { generate: () => 'key' } })
  await fetch(new Request('/', { method: 'POST', body: 'data' }))
  expect(sent(server, 'idempotency-key')).toEqual(['key', 'key'])
})

test('sends refreshed credentials with a Request', async () => {
  const { server, fetch } = await open([401, 200], { rules: [refreshAuth(() => ({ authorization: 'new' }))] })
  await fetch(new Request('/', { headers: { Authorization: 'old' } }))
  expect(sent(server, 'authorization')).toEqual(['old', 'new'])
})

test('closes the connection of a Request that times out', async () => {
  const clock = useClock()
  const { server, fetch } = await open(stall, { timeout: '2m', tries: 1 })
  const failure = rejection(fetch(new Request('/')))
  await server.arrived()
  await clock.advance(2 * MINUTE)
  expect(await failure).toBeInstanceOf(AttemptTimeoutError)
  await eventually(() => expect(server.requests[0].closed).toBe(true))
})

test('hands over a body that a matcher has read', async () => {
  const { fetch } = await open([answer(200, 'later'), answer(200, 'done')], { on: { body: 'later' } })
  expect(await (await fetch('/')).text()).toBe('done')
})
