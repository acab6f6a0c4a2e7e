import type { AttemptRecord } from '@mulligan/core'
import { parseUrl } from '@mulligan/http/internal'
import type { Attributes } from '@opentelemetry/api'

/** What the conventions put in place of a value that would make too many series. */
const OTHER = '_OTHER'
const MAX_ERROR_TYPES = 50
/** RFC 1035 section 2.3.4. */
const MAX_HOST_LENGTH = 255
const DEFAULT_PORTS: Readonly<Record<string, number>> = { 'http:': 80, 'https:': 443 }

/** RFC 9110, PATCH and QUERY. */
export const KNOWN_METHODS: readonly string[] =
  'CONNECT DELETE GET HEAD OPTIONS PATCH POST PUT QUERY TRACE'.split(' ')

/** Admits the first `limit` distinct values, and from then on only those. */
function firstFew(limit: number): (value: string) => boolean {
  const seen = new Set<string>()
  return (value) => (seen.size < limit ? seen.add(value) : seen).has(value)
}

/** Words events as the attributes of the HTTP conventions. Each attribute has a bounded set of values. */
export class Vocabulary {
  readonly #methods: readonly string[]
  readonly #admitsHost: (host: string) => boolean
  readonly #admitsError = firstFew(MAX_ERROR_TYPES)

  constructor(methods: readonly string[], maxHosts: number) {
    this.#methods = methods
    this.#admitsHost = firstFew(maxHosts)
  }

  /** Nothing for a URL that names no host: a relative one, or `data:`. */
  server(url: string): Attributes {
    const { protocol = '', hostname, port } = parseUrl(url) ?? {}
    if (!hostname) return {}
    const number = port ? Number(port) : DEFAULT_PORTS[protocol]
    return hostname.length <= MAX_HOST_LENGTH && this.#admitsHost(`${hostname}:${number}`)
      ? { 'server.address': hostname.replace(/^\[|\]$/g, ''), ...(number && { 'server.port': number }) }
      : { 'server.address': OTHER }
  }

  /** Nothing for a call of `retry`. */
  request(request: { method: string; url: string } | undefined): Attributes {
    if (!request) return {}
    const method = this.#methods.includes(request.method) ? request.method : OTHER
    return { 'http.request.method': method, ...this.server(request.url) }
  }

  failure({ status, error }: AttemptRecord): Attributes {
    const attributes: Attributes = status === undefined ? {} : { 'http.response.status_code': status }
    if (status !== undefined && (status >= 400 || !error)) return { ...attributes, 'error.type': `${status}` }
    // Codes and names can come from a server, as an SDK's often do.
    const type = error?.code ?? error?.name ?? ''
    return {
      ...attributes,
      'error.type': /^[\w.-]{1,64}$/.test(type) && this.#admitsError(type) ? type : OTHER,
    }
  }
}
