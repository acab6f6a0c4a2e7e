import { type Hints, listOf, merge, type Parser, type Parsers, shape } from '@mulligan/core/internal'
import type { RequestView } from '../../message/request.ts'
import type { PipelineSettings } from '../../pipeline/http-call.ts'
import type { Feature } from '../../pipeline/stage.ts'

/** What a layer holds that presets treat in a way of their own. */
interface Layer extends Partial<PipelineSettings> {
  idempotent?: boolean | ((request: RequestView) => unknown)
  off?: boolean
  /** All the presets that the layer names, as one. */
  preset?: Layer
}

/** A matcher or a rule. One that came from a preset has that preset's name. */
interface Item {
  preset?: string
}

/** The options that a preset adds to, where it would replace any other. */
const LISTS = ['on', 'not', 'rules'] as const

/** Presets may name presets this deep, which stops one that names itself. */
const MAX_DEPTH = 4

/**
 * Lays a layer over the settings below it, with its presets in between. A layer's own list replaces the user's lists
 * below it, but what any preset knows stays in force, behind it.
 */
function mergeLayer<Settings extends PipelineSettings>(below: Settings, layer: Layer): Settings {
  const { preset } = layer
  const merged = merge(preset ? merge(below, preset) : below, layer)
  for (const name of LISTS) {
    const own = layer[name]
    if (!own && !preset?.[name]) continue
    const kept = (below[name] as Item[] | undefined)?.filter((item) => !own || item.preset)
    merged[name] = [own, preset?.[name], kept].flatMap((items): unknown[] => items ?? []) as never
  }
  return merged
}

/** Lays one preset of a list over those before it. A request that any of them vouches for is idempotent. */
function join(below: Layer, preset: Layer): Layer {
  const joined: Layer = mergeLayer(below as PipelineSettings, preset)
  const [first, second] = [below.idempotent, joined.idempotent]
  if (first && typeof second === 'function' && first !== second)
    joined.idempotent = first === true || ((request) => second(request) || first(request))
  return joined
}

/** Adds `preset` to a layer's parsers. A preset takes the same options as the layer. */
function withPreset<Own>(parsers: object, hints: Hints): Parsers<Own> {
  let depth = 0
  const one: Parser<Layer> = (value, at) => {
    if (typeof value === 'string')
      return at.refuse(value, "import it from 'mulligan/presets', or use parsePolicy")
    if (depth > MAX_DEPTH) return at.refuse(value, `nest presets at most ${MAX_DEPTH} deep`)
    depth++
    try {
      const layer = fields(value, at)
      for (const name of LISTS)
        for (const item of layer?.[name] ?? []) (item as Item).preset = `${Object(value).name || '(no name)'}`
      return layer
    } finally {
      depth--
    }
  }
  const preset: Parser<Layer> = (value, at) => listOf(one)(value, at)?.reduce(join, {})
  const fields = shape({ ...parsers, preset, name: () => undefined }, hints) as Parser<Layer>
  return { ...parsers, preset } as never
}

export const presets: Feature = {
  name: 'presets',
  defaults: {},
  parsers: {},
  layers: { parsers: withPreset, merge: mergeLayer },
}
