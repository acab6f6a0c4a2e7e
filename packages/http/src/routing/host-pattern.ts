import type { Parser } from '@mulligan/core/internal'
import { parseUrl } from '../message/url.ts'

/** `[scheme://]host[:port][/path-prefix]`, normalised. What is `''` matches anything. */
export interface HostPattern {
  scheme: string
  /** In lower case and punycode, with no trailing dot. It may start with `*.`. */
  host: string
  port: string
  /** With no trailing slash. */
  path: string
}

const FORM = /^(?:([a-z]+):\/\/)?(\*\.)?(\[[\da-f:.]+\]|[^/:]+)(?::(\d{1,5}))?(\/.*)?$/i

export const hostOf = (url: URL): string => url.hostname.replace(/\.$/, '')
export const portOf = (url: URL): string => url.port || (url.protocol === 'https:' ? '443' : '80')

/** Escapes of unreserved characters mean the characters themselves: RFC 3986, section 6.2.2. */
export const normalPath = (path: string): string =>
  path.replace(/%[\da-f]{2}/gi, (code) => {
    const character = String.fromCharCode(Number.parseInt(code.slice(1), 16))
    return /[\w.~-]/.test(character) ? character : code.toUpperCase()
  })

export const hostPattern: Parser<HostPattern> = (value, at) => {
  const text = `${value}`.trim()
  if (/^(\w+:\/\/)?(undefined|null)(\/|$)/.test(text))
    return at.refuse(text, 'the host came from an unset variable')
  if (/[?#]/.test(text)) return at.refuse(text, 'a pattern has no query or fragment; end it at the path')
  if (/^(\w+:\/\/)?[^/]*@/.test(text))
    return at.refuse(text, 'a pattern has no user or password; start it at the host')
  const [, scheme = '', wildcard = '', name = '', port = '', rest = ''] = FORM.exec(text) ?? []
  // A prefix covers what lies below it anyway.
  const path = rest.replace(/\/\*{1,2}$/, '')
  if (/\/[:{]/.test(path)) return at.refuse(text, 'a path is a prefix; end it before the parameter')
  if (!/^(https?)?$/i.test(scheme)) return at.refuse(text, 'use the scheme http or https, or none')
  if (`${name}${path}`.includes('*')) {
    return at.refuse(
      text,
      "a wildcard can only start a host, as in '*.example.com'; options for every host go outside hosts",
    )
  }
  const url =
    /[\s,\\]/.test(name) || !name || path.startsWith('//')
      ? undefined
      : parseUrl(`http://${name}:${port}${path}`)
  const host = url && hostOf(url)
  if (!url || !host || /^\.|\.\.|\.$/.test(host) || (wildcard && /^\[|^[\d.]+$/.test(host))) {
    return at.refuse(
      text,
      "use one [scheme://]host[:port][/path-prefix], such as 'api.example.com', '*.example.com' or '[::1]:8080'",
    )
  }
  return {
    scheme: scheme && `${scheme.toLowerCase()}:`,
    host: wildcard + host,
    port: port && `${+port}`,
    path: normalPath(url.pathname).replace(/\/$/, ''),
  }
}

/** Least specific first: by host, then by the length of the path, then by port, then by scheme. */
export function bySpecificity(a: HostPattern, b: HostPattern): number {
  const rank = ({ host }: HostPattern): number => (host.startsWith('*') ? host.length : 2 ** 30)
  return (
    rank(a) - rank(b) || a.path.length - b.path.length || +!!a.port - +!!b.port || +!!a.scheme - +!!b.scheme
  )
}
