import { checked, type Parser } from '@mulligan/core/internal'
import type { PendingRetry } from '../../judgment/judgment-options.ts'
import { toHeaders, toRecord } from '../../message/headers.ts'
import { type HttpRequest, IDEMPOTENCY_KEY } from '../../message/request.ts'
import { parseUrl, resolve } from '../../message/url.ts'

/** APIs name their credentials freely, so this errs towards dropping. `host` names the origin that is left. */
const CREDENTIAL = /auth|cookie|token|key|secret|session|signature|credential|passw|jwt|^host$/

export interface Revision {
  readonly request: HttpRequest
  /** Where the request goes now. */
  readonly origin: string
  /** The option, for messages. */
  readonly hook: string
}

/** Gives whether the move leaves the origins that the request's credentials are meant for. */
function move({ request, origin, hook }: Revision, from: string, to: string): boolean {
  const old = resolve(from)
  const url = parseUrl(to, old?.href)
  // A client with an origin of its own, or a page's, can take a path.
  const usable: Parser<string> = (_, at) =>
    (url ? /^https?:$/.test(url.protocol) : !old && /^\/(?![/\\])/.test(to))
      ? to
      : at.refuse(to, 'set an http or https URL')
  request.moved = checked(usable, to, `${hook}: request.url`)
  if (!url) return false
  const leaves = url.origin !== origin && (request.foreign || !request.trusted.includes(url.origin))
  if (leaves) {
    request.foreign = true
    if (url.username === old?.username && url.password === old.password) url.username = url.password = ''
  }
  request.moved = url.href
  return leaves
}

/** Lets hooks change a request, and keeps what they change. */
export async function revise(
  revision: Revision,
  hooks: (draft: PendingRetry['request']) => Promise<void>,
): Promise<void> {
  const { request } = revision
  const url = request.url()
  const headers = toHeaders(request.headers())
  const before = toRecord(headers)
  // A hook that sets a credential to the value it had means it to go along, which a comparison cannot see.
  const written = new Set<string>()
  Object.defineProperty(headers, 'set', {
    value(name: string, value: string): void {
      Headers.prototype.set.call(headers, name, value)
      written.add(name.toLowerCase())
    },
  })
  const draft = { url, method: request.method, headers }
  await hooks(draft)

  // Properties are taken too, as in `headers.authorization = …` or `request.headers = { … }`.
  const assigned = toRecord({ ...headers, ...draft.headers })
  const after = { ...toRecord(Symbol.iterator in draft.headers ? draft.headers : headers), ...assigned }
  const patch = { ...request.patch }
  for (const name in { ...before, ...after }) {
    if (after[name] !== before[name]) patch[name] = after[name]
    if (after[name] !== before[name] || name in assigned) written.add(name)
  }
  if (`${draft.url}` !== url && move(revision, url, `${draft.url}`)) {
    for (const name in { ...request.headers(), authorization: '' }) {
      if (CREDENTIAL.test(name) && name !== IDEMPOTENCY_KEY && name !== request.keyHeader)
        patch[name] = written.has(name) ? after[name] : undefined
    }
  }
  if (Object.keys(patch).length) request.patch = patch
}
