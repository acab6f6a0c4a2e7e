import { wrapFetch } from 'mulligan/fetch'
import { retryInterceptor } from 'mulligan/undici'
import { createAgent, initFor, noFetchDispatcher, noFetchHttp2, through } from './dispatchers.ts'
import type { Driver, Request } from './driver.ts'

const buffering = 'fetch hands the response over as soon as its headers are in'

/** Node empties an unread body once its Response is collected, and a test may keep only the body. */
const responses = new WeakMap<object, Response>()

function requestBy(send: typeof fetch, base: RequestInit): Request {
  return async (url, { follow, ...call }) => {
    const init = { ...base, ...call, duplex: 'half', ...(follow === false && { redirect: 'manual' }) }
    const response = await send(url, init as RequestInit)
    if (response.body) responses.set(response.body, response)
    return {
      status: response.status,
      headers: Object.fromEntries(response.headers as unknown as Iterable<[string, string]>),
      raw: response,
      body: (response.body as AsyncIterable<Uint8Array> | null) ?? [],
    }
  }
}

export const fetchDriver: Driver = {
  name: 'fetch',
  lacks: { buffering, http2: noFetchHttp2, poolOfOne: noFetchDispatcher },
  connect: (policy, transport) => requestBy(policy ? wrapFetch(fetch, policy) : fetch, initFor(transport)),
}

export const fetchOnUndiciDriver: Driver = {
  name: 'fetch through undici',
  unavailable: noFetchDispatcher,
  lacks: {
    buffering,
    http2: noFetchHttp2,
    perCall: 'fetch passes no unknown init key on to its dispatcher',
    ownBody: "fetch gives its dispatcher a one-shot iterator in place of the caller's body",
    ownSignal: "fetch listens to the caller's signal itself, and does not pass it to its dispatcher",
    history: 'a dispatcher never sees the Response that fetch builds',
  },
  connect(policy, transport) {
    const agent = createAgent(transport)
    return requestBy(fetch, through(policy ? agent.compose(retryInterceptor(policy)) : agent))
  },
}
