import {
  accepting,
  checked,
  field,
  plain,
  shared,
  timeLimitOf,
  triesOf,
  withOverrides,
} from '@mulligan/core/internal'
import { resolve } from '../message/url.ts'
import { normalPath } from '../routing/host-pattern.ts'
import type { HostTable } from '../routing/host-table.ts'
import type { Kernel } from '../routing/kernel.ts'
import { isLocal } from '../routing/router.ts'
import { optionsOf, type Source } from './option-sources.ts'
import { copyOf } from './understood.ts'

export interface Explanation {
  /** Whether calls to this URL can be retried at all. */
  enabled: boolean
  /** The host patterns that fit, least specific first. */
  matched: string[]
  /**
   * Every option in force, as typed, with where it came from: `'default'`, `'policy'`, `hosts["…"]`, `'override'` or
   * `preset github in policy`. Hooks add up, and so does what presets give to `on`, `not` and `rules`: theirs is a
   * list, and names every source. `understood` is there if it differs from `value`, as 2000 does from `'2s'`.
   */
  options: Record<string, { value: unknown; understood?: unknown; from: string }>
  /** The gist, in plain words. */
  why: string
}

/** Worth showing when nothing sets them. */
const notableIn = ({ featureDefaults }: Kernel): string[] =>
  ['statusCodes', 'methods', 'retryAfter'].concat(
    Object.keys(featureDefaults).filter((name) => featureDefaults[name] !== undefined),
  )

function writesOf(
  { idempotencyKey, idempotent }: Explanation['options'],
  methods: ReadonlySet<string>,
): string {
  if (Object(idempotencyKey?.value).when)
    return 'Writes that `idempotencyKey.when` accepts are given an idempotency key, and so are resent'
  if (idempotencyKey?.value) return 'Writes are given an idempotency key, so every method is resent'
  if (idempotent?.value === true)
    return `Every request is marked as idempotent (from ${idempotent.from}), so every method is resent`
  const others = methods.size ? `Methods other than ${[...methods].join(', ')}` : 'Requests'
  const marked = idempotent?.value ? `if they are marked as idempotent (from ${idempotent.from}), ` : ''
  return `${others} are resent only with an idempotency key, ${marked}or if the server provably did not act`
}

export function explain(table: HostTable, given: object, target: string | URL): Explanation {
  const usable = (value: unknown): boolean => typeof value === 'string' || value instanceof URL
  const url = resolve(`${checked(accepting(usable, 'use a URL'), target, 'explain(url)')}`)
  const scope = url && /^https?:$/.test(url.protocol) ? table.scopeOf(url) : table.empty
  const prefix = scope.prefixOf(normalPath(url?.pathname ?? ''))
  const entries = scope.entriesAt(prefix)
  const settings = withOverrides(scope.settingsAt(prefix))
  const tries = triesOf(settings)

  const defaults: Record<string, unknown> = {
    tries,
    delay: 'exponential()',
    maxElapsed: timeLimitOf({ ...settings, deadline: Infinity }, tries),
  }
  for (const name of notableIn(table.kernel)) defaults[name] = copyOf(field(settings, name))
  const layers: Source[] = [
    { from: 'default', options: defaults },
    { from: 'policy', options: given },
    ...entries.map(({ text, given }) => ({ from: `hosts[${JSON.stringify(text)}]`, options: given })),
    ...shared.overrides.map((options) => ({ from: 'override', options })),
  ]
  const options = optionsOf(layers, settings)

  const off = settings.off
    ? `hosts[${JSON.stringify(entries.at(-1)?.text)}] is false`
    : isLocal(url)
      ? 'it names no host'
      : !shared.enabled && 'disable() is in force'
  const subject = url ? plain(url.href) : 'A URL with no origin'
  const why = off
    ? `${subject} is not retried, because ${off}`
    : `${subject} gets up to ${tries} ${tries === 1 ? 'try' : 'tries'} (from ${options.tries?.from}) on a transient failure. ` +
      writesOf(options, settings.methods)
  return { enabled: !off, matched: entries.map((entry) => entry.text), options, why }
}
