const ABSOLUTE =
  /^([a-z][a-z\d+.-]*:)(?:\/\/(?:([^/?#:]*)(?::([^/?#]*))?@)?(\[[\da-f:.]+\]|[^\s/?#:@[\]]*)(?::(\d*))?(?=[/?#]|$)|(?!\/\/))([^?#]*)(\?[^#]*)?(#.*)?$/is
const DEFAULT_PORTS: Record<string, string> = { 'http:': '80', 'https:': '443' }

/** RFC 3986, section 5.2.4. */
function withoutDots(path: string): string {
  const kept: string[] = []
  const segments = path.split('/').slice(1)
  for (const [index, segment] of segments.entries()) {
    if (segment === '..') kept.pop()
    if (!/^\.\.?$/.test(segment)) kept.push(segment)
    else if (index === segments.length - 1) kept.push('')
  }
  return `/${kept.join('/')}`
}

/** RFC 3986, section 5.2.2. */
function joined(reference: string, { protocol, href, pathname, search }: BasicUrl): string {
  if (reference.startsWith('//')) return protocol + reference
  const root = href.replace(/(\/\/[^/?#]*).*/s, '$1')
  if (reference.startsWith('/')) return root + reference
  if (/^[^?#]/.test(reference)) return root + pathname.replace(/[^/]*$/, '') + reference
  return root + pathname + (reference.startsWith('?') ? '' : search) + reference
}

/**
 * The part of `URL` that the library uses, for React Native, whose own class throws on these properties before 0.80
 * and misreads them since. It escapes nothing, and leaves international names and IP addresses as they are written.
 */
export class BasicUrl {
  protocol: string
  username: string
  password: string
  hostname: string
  port: string
  pathname: string
  search: string
  hash: string

  constructor(text: string, base?: string) {
    const given = text.trim()
    const isRelative = base !== undefined && !/^[a-z][a-z\d+.-]*:/i.test(given)
    const [, scheme = '', username = '', password = '', name, port = '', path = '', search = '', hash = ''] =
      ABSOLUTE.exec(isRelative ? joined(given, new BasicUrl(base)) : given) ?? []
    this.protocol = scheme.toLowerCase()
    const defaultPort = DEFAULT_PORTS[this.protocol]
    if (!scheme || (defaultPort && !name) || +port > 65535) throw new TypeError('Invalid URL')
    this.username = username
    this.password = password
    this.hostname = name?.toLowerCase() ?? ''
    this.port = port && `${+port}` !== defaultPort ? `${+port}` : ''
    this.pathname = name === undefined ? path : withoutDots(path)
    this.search = search
    this.hash = hash
  }

  get host(): string {
    return this.hostname + (this.port && `:${this.port}`)
  }

  get origin(): string {
    return this.protocol in DEFAULT_PORTS ? `${this.protocol}//${this.host}` : 'null'
  }

  get href(): string {
    const user = this.username + (this.password && `:${this.password}`)
    const authority = this.host && `//${user && `${user}@`}${this.host}`
    return this.protocol + authority + this.pathname + this.search + this.hash
  }

  /** The pairs only, and not decoded. */
  get searchParams(): string[][] {
    return [...this.search.matchAll(/[?&]([^&=]+)=?([^&]*)/g)].map((pair) => pair.slice(1))
  }
}
