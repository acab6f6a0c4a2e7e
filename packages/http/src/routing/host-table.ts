import { checked, isObject, type Parser, type Place, shape } from '@mulligan/core/internal'
import { bySpecificity, type HostPattern, hostOf, hostPattern, normalPath, portOf } from './host-pattern.ts'
import { type HttpLayer, type HttpSettings, httpHints, type Kernel } from './kernel.ts'

export interface HostEntry extends HostPattern {
  /** The pattern and its options as the user wrote them, for `explain`. */
  text: string
  given: object
  layer: HttpLayer | false
}

function hostEntries(value: unknown, at: Place, { hostOptions }: Kernel): HostEntry[] | undefined {
  if (!isObject(value) || Symbol.iterator in value) {
    return at.refuse(
      value,
      "use an object of patterns and options, as in { 'api.example.com': { tries: 5 } }",
    )
  }
  const entries = new Map<string, HostEntry>()
  for (const [text, given] of Object.entries(value)) {
    if (given === undefined) continue
    const pattern = hostPattern(text, at.at(text))
    const layer = hostOptions(given, at.at(text))
    if (!pattern || layer === undefined) continue
    const key = JSON.stringify(pattern)
    const twin = entries.get(key)
    // Neither is more specific, so their order would decide.
    if (twin) at.at(text).refuse(text, `it means the same as '${twin.text}'; join the two`)
    entries.set(key, { ...pattern, text, given: { ...(given as object) }, layer })
  }
  return [...entries.values()]
}

const covers = (prefix: string, path: string): boolean => path === prefix || path.startsWith(`${prefix}/`)

/** The patterns that fit an origin. Origins that the same patterns fit share one scope. */
export class Scope {
  /** Whether the path of a URL matters. */
  readonly hasPaths: boolean
  private readonly entries: HostEntry[]
  private readonly table: Pick<HostTable, 'base' | 'kernel'>
  private readonly merged = new Map<string, HttpSettings | undefined>()
  private readonly longest: number

  constructor(table: Pick<HostTable, 'base' | 'kernel'>, entries: HostEntry[]) {
    this.table = table
    this.entries = entries.sort(bySpecificity)
    for (const { path } of entries) this.merged.set(path, undefined)
    this.longest = entries.reduce((most, { path }) => Math.max(most, path.length), 0)
    this.hasPaths = this.longest > 0
  }

  /** The longest prefix with a pattern. Every other pattern that fits the path is a prefix of that one. */
  prefixOf(path: string): string {
    let end = path.length <= this.longest ? path.length : path.lastIndexOf('/', this.longest)
    for (; end > 0; end = path.lastIndexOf('/', end - 1)) {
      const prefix = path.slice(0, end)
      if (this.merged.has(prefix)) return prefix
    }
    return ''
  }

  entriesAt(prefix: string): HostEntry[] {
    return this.entries.filter(({ path }) => !path || covers(path, prefix))
  }

  settingsAt(prefix: string): HttpSettings {
    let settings = this.merged.get(prefix)
    if (!settings) {
      settings = this.entriesAt(prefix).reduce(
        (below, { layer }) => this.table.kernel.merge(below, { ...layer, off: !layer }),
        this.table.base,
      )
      this.merged.set(prefix, settings)
    }
    return settings
  }
}

/** Finds the patterns for an origin in a time that does not depend on how many there are. */
export class HostTable {
  /** For URLs that no pattern fits. */
  readonly empty: Scope
  readonly kernel: Kernel
  /** The options at the top of the policy. */
  readonly base: HttpSettings
  readonly entries: readonly HostEntry[]
  private readonly byHost = new Map<string, HostEntry[]>()
  private readonly ports = new Set<string>()
  /** Its keys are made of the patterns' own parts, so callers cannot grow it. */
  private readonly scopes = new Map<string, Scope>()

  /** Checks a policy's options. */
  constructor(kernel: Kernel, options: unknown) {
    const hosts: Parser<HostEntry[]> = (value, at) => hostEntries(value, at, kernel)
    const { hosts: entries = [], ...layer } = checked(
      shape<HttpLayer & { hosts: HostEntry[] }>({ ...kernel.parsers, hosts }, httpHints),
      options,
    )
    this.kernel = kernel
    this.base = kernel.merge(kernel.defaults, layer)
    this.entries = entries
    this.empty = new Scope(this, [])
    for (const entry of entries) {
      this.ports.add(entry.port)
      if (!this.byHost.get(entry.host)?.push(entry)) this.byHost.set(entry.host, [entry])
    }
  }

  settingsOf(url: URL | undefined): HttpSettings {
    const scope = url && /^https?:$/.test(url.protocol) ? this.scopeOf(url) : this.empty
    return scope.settingsAt(scope.prefixOf(normalPath(url?.pathname ?? '')))
  }

  scopeOf(url: URL): Scope {
    const host = hostOf(url)
    const names = host.startsWith('*') ? [] : [host]
    for (let dot = host.indexOf('.', 1); dot > 0; dot = host.indexOf('.', dot + 1))
      names.push(`*${host.slice(dot)}`)
    const known = names.filter((name) => this.byHost.has(name))
    if (!known.length) return this.empty
    const port = portOf(url)
    const key = [url.protocol, known[0], this.ports.has(port) && port].join()
    let scope = this.scopes.get(key)
    if (!scope) {
      const fits = (entry: HostEntry): boolean =>
        (!entry.scheme || entry.scheme === url.protocol) && (!entry.port || entry.port === port)
      scope = new Scope(this, known.flatMap((name) => this.byHost.get(name) ?? []).filter(fits))
      this.scopes.set(key, scope)
    }
    return scope
  }
}
