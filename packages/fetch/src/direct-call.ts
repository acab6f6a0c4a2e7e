import { type Layer, type Outcome, type Route, runCall, withinTimeout } from '@mulligan/http/internal'
import { FetchExchange } from './fetch-exchange.ts'
import { type Fetch, FetchRequest } from './fetch-request.ts'

/** Joining the caller's signal, or that of its `Request`, to a timeout's is left to the engine. */
export const isDirect = (route: Route, { isRepeatable, signal, request }: FetchRequest): boolean =>
  route.direct && isRepeatable && (route.timeout === Infinity ? !signal?.aborted : !signal && !request)

/** Sends the first attempt as it was given, and puts a call around it only if it fails. */
export function sendDirect(
  layer: Layer,
  route: Route,
  fetch: Fetch,
  url: string,
  request: FetchRequest | undefined,
): Promise<Response> {
  const started = route.start()
  let sent: Promise<Response>
  try {
    sent =
      route.timeout === Infinity
        ? Promise.resolve(layer.send(url, fetch, request ? request.input : url, request?.given))
        : sendTimed(layer, route.timeout, fetch, request ?? bare(url))
  } catch (error) {
    sent = Promise.reject(error)
  }
  return sent.then(
    (response) =>
      route.passes(response?.status)
        ? response
        : recover(layer, route, fetch, request ?? bare(url), started, response),
    (error) => recover(layer, route, fetch, request ?? bare(url), started, undefined, error),
  )
}

const bare = (url: string): FetchRequest => new FetchRequest(url, url, undefined)

function sendTimed(layer: Layer, timeout: number, fetch: Fetch, request: FetchRequest): Promise<Response> {
  const { url, input, init, mark } = request
  return withinTimeout(
    timeout,
    (signal) => layer.send(url, fetch, input, init ? { ...init, signal } : { signal }),
    (response, error): Outcome => new FetchExchange(fetch, request).outcomeOf(url, mark, response, error),
  )
}

function recover(
  layer: Layer,
  route: Route,
  fetch: Fetch,
  request: FetchRequest,
  started: number,
  response: Response | undefined,
  error?: unknown,
): Promise<Response> {
  const exchange = new FetchExchange(fetch, request)
  const outcome = exchange.outcomeOf(request.url, request.mark, response, error)
  return runCall(layer, route, exchange, { started, outcome })
}
