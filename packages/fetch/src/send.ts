import { FOR_BROWSER, type Installation } from '@mulligan/http/internal'
import { type Fetch, type Init, type Input, isRequest, pick, spread } from './fetch-request.ts'

/** The wrapped function, and the installation on top of it. */
export interface Client {
  readonly fetch: Fetch
  readonly installation: Installation
}

function withMark(input: Input, init: Init | undefined): Init {
  const copy = init ? spread(init) : {}
  // On Node 24 even an init with no known field resets a request's referrer.
  if (!FOR_BROWSER && !init && isRequest(input)) Object.assign(copy, pick(input, 'referrer referrerPolicy'))
  copy.mulligan = false
  return copy
}

/** Calls fetch so that a layer underneath knows to stand aside. */
export function sendMarked(
  { fetch, installation }: Client,
  url: string,
  input: Input,
  init?: Init,
): Promise<Response> {
  if (!installation.hasOtherLayers || typeof (init ?? {}) !== 'object') return fetch(input, init)
  // Tests compare the arguments of a Jest or Vitest mock, so it gets no mark. fetch passes none to a dispatcher.
  const isMock = !FOR_BROWSER && '_isMockFunction' in fetch
  const marked = isMock ? init : withMark(input, init)
  // Next.js folds an init into its `Request`, which drops the mark.
  const mayLoseMark = !FOR_BROWSER && (isMock || installation.hasDispatcherLayer || isRequest(input))
  return installation.send(url, fetch, input, marked, mayLoseMark)
}
