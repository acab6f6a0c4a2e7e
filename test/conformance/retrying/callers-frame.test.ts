import axios from 'axios'
import { installRetry } from 'mulligan/axios'
import { wrapFetch } from 'mulligan/fetch'
import { retryInterceptor } from 'mulligan/undici'
import { request } from 'undici'
import { describe, expect, test } from 'vitest'
import { hangUp, reset } from '../../fault-server/index.ts'
import { axiosLacks } from '../drivers/axios.ts'
import { createAgent, noFetchDispatcher, through } from '../drivers/dispatchers.ts'
import { serve } from '../harness/serve.ts'

// The drivers chain promises, and V8 follows only awaits. So these clients are called as a program calls them.

const agentFor = (policy) => (policy ? createAgent().compose(retryInterceptor(policy)) : createAgent())
const axiosOn = (adapter) => (policy) => {
  const api = axios.create({ adapter, proxy: false })
  if (policy) installRetry(api, policy)
  return api
}

const clients = [
  { name: 'fetch', connect: (policy) => (policy ? wrapFetch(fetch, policy) : fetch) },
  { name: 'axios http', connect: axiosOn('http') },
  { name: 'axios fetch', connect: axiosOn('fetch'), unavailable: axiosLacks('a fetch adapter', 7) },
  {
    name: 'undici',
    connect: (policy) => (url, init) => request(url, { ...init, dispatcher: agentFor(policy) }),
  },
  {
    name: 'fetch through undici',
    connect: (policy) => (url, init) => fetch(url, { ...init, ...through(agentFor(policy)) }),
    unavailable: noFetchDispatcher,
  },
]

const endings = {
  'a 404': async () => [(await serve(404)).url],
  'a 503': async () => [(await serve(503)).url],
  'a refused connection': async () => [(await serve(200, { down: true })).url],
  'a reset': async () => [(await serve(reset)).url],
  'a hang-up': async () => [(await serve(hangUp)).url],
  'an unknown certificate': async () => [(await serve(200, { http2: true })).url],
  'a URL that is not one': async () => ['http://'],
  'an abort': async () => {
    const controller = new AbortController()
    return [(await serve(() => controller.abort())).url, controller.signal]
  },
}

async function theCaller(send, url, init) {
  await send(url, init)
}

for (const { name, connect, unavailable } of clients) {
  describe.skipIf(unavailable).each([{}, { timeout: '1h' }, { deadline: '1h' }])(
    `${name} under %j`,
    (policy) => {
      test.each(Object.keys(endings))(
        'has the caller in the stack after %s, if the bare client has',
        async (ending) => {
          const frames = async (send) => {
            const found = []
            for (const method of ['GET', 'POST']) {
              const [url, signal] = await endings[ending]()
              const error = await theCaller(send, url, { method, signal }).catch((error) => error)
              if (error?.stack.includes('theCaller')) found.push(method)
            }
            return found
          }
          expect(await frames(connect({ delay: 1, ...policy }))).toEqual(
            expect.arrayContaining(await frames(connect(undefined))),
          )
        },
      )
    },
  )
}
