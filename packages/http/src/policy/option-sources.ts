import { field, isHook } from '@mulligan/core/internal'
import { fullKernel } from './features.ts'
import { isSame, understand } from './understood.ts'

type OptionsInForce = Record<string, { value: unknown; understood?: unknown; from: string }>

/** Options as they were typed. */
export interface Source {
  from: string
  options: object
  isPreset?: boolean
}

/** A source after its presets, which lie under it. */
function withPresets(source: Source): Source[] {
  const presets = [(source.options as { preset?: { name?: string } }).preset ?? []].flat()
  const below = presets.flatMap((options, index) =>
    withPresets({
      from: `preset${options.name ? ` ${options.name}` : `[${index}]`} in ${source.from}`,
      options,
      isPreset: true,
    }),
  )
  return [...below, source]
}

/** Of the sources that give an option, those whose value is in force, in the order in which they apply. */
function inForce(name: string, sources: Source[]): Source[] {
  if (isHook(name)) return sources
  const last = sources.at(-1)
  if (name === 'idempotent' && last?.isPreset) {
    const listOf = ({ from }: Source): string => from.slice(from.indexOf(' in '))
    return sources.filter((source) => source.isPreset && listOf(source) === listOf(last))
  }
  if (last?.from === 'override' || !['on', 'not', 'rules', 'preset'].includes(name)) return sources.slice(-1)
  const own = sources.filter(({ isPreset }) => !isPreset).at(-1)
  return sources.filter((source) => source.isPreset || source === own || name === 'preset').reverse()
}

/** Every option that the layers give, least specific first. `settings` is what came of them. */
export function optionsOf(layers: Source[], settings: object): OptionsInForce {
  const sources = layers.flatMap(withPresets)
  const options: OptionsInForce = {}
  for (const name of new Set(sources.flatMap((source) => Object.keys(source.options)))) {
    const typedIn = (source: Source): unknown => field(source.options, name)
    const used = inForce(
      name,
      name in fullKernel.parsers ? sources.filter((source) => typedIn(source) !== undefined) : [],
    )
    if (!used.length) continue
    const value = used.length > 1 || isHook(name) ? used.flatMap(typedIn) : typedIn(used[0] as Source)
    const from = used.map((source) => source.from).join(', ')
    const isTyped = from !== 'default' && from !== 'override' && !(name === 'idempotent' || isHook(name))
    const understood = isTyped ? understand(name, value, field(settings, name)) : value
    options[name] = isSame(value, understood) ? { value, from } : { value, understood, from }
  }
  return options
}
