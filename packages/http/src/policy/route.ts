import { shared, withOverrides } from '@mulligan/core/internal'
import { inspectsSuccess } from '../judgment/judgment-settings.ts'
import type { Exchange } from '../message/exchange.ts'
import type { Activity } from '../pipeline/activity.ts'
import type { CallContext, HttpCall, Sender } from '../pipeline/http-call.ts'
import type { Origin } from '../pipeline/origin.ts'
import { Pipeline } from '../pipeline/pipeline.ts'
import { runCall } from '../pipeline/run-call.ts'
import type { Stage } from '../pipeline/stage.ts'
import { FEATURES } from './features.ts'
import { featureDefaults, type HttpLayer, type HttpSettings, httpDefaults } from './http-settings.ts'
import { mergeLayer } from './preset.ts'

function pipelineOf(settings: HttpSettings): Pipeline {
  const stages: Stage[] = []
  for (const feature of FEATURES) {
    const stage = feature.stage(settings, stages)
    if (stage) stages.push(stage)
  }
  return new Pipeline(stages)
}

/** Whether stages are made of any of a layer's options. They read all others from the call. */
const changesStages = (layer: HttpLayer): boolean =>
  Object.keys(layer).some((key) => key in featureDefaults || /^(store|rules|preset)$/.test(key))

/** Origins that the same patterns fit have the same settings, and so can share a pipeline. */
const pipelines = new WeakMap<HttpSettings, Pipeline>()

export function sharedPipelineOf(settings: HttpSettings): Pipeline {
  const pipeline = pipelines.get(settings) ?? pipelineOf(settings.off ? httpDefaults : settings)
  pipelines.set(settings, pipeline)
  return pipeline
}

/** What a route and those derived from it share. */
interface Base {
  readonly origin: Origin
  readonly activity: Activity<HttpCall>
  readonly updatedStages: CallContext['updatedStages']
}

/** What applies to one call: its origin, its settings and their stages. Routes are cached, so most calls merge nothing. */
export class Route implements CallContext {
  readonly origin: Origin
  readonly activity: Activity<HttpCall>
  readonly updatedStages: Base['updatedStages']
  readonly settings: HttpSettings
  readonly stages: Pipeline
  /** A route is stale once `override`, `disable` or `subscribe` has been called. */
  readonly version: number = shared.version
  /** The request is to be sent untouched, once. */
  readonly off: boolean
  readonly inspects: boolean
  /** The settings before any override. */
  private readonly chosen: HttpSettings

  constructor(base: Base, chosen: HttpSettings, stages?: Pipeline) {
    const settings = withOverrides(chosen)
    this.origin = base.origin
    this.activity = base.activity
    this.updatedStages = base.updatedStages
    this.settings = settings
    this.stages = stages && !shared.overrides.length ? stages : pipelineOf(settings)
    this.off = settings.off
    this.inspects = inspectsSuccess(settings)
    this.chosen = chosen
  }

  /** The route of a call that lays its own options over its host's. */
  forCall(layer: HttpLayer): Route {
    const base = this.chosen
    const settings = mergeLayer(base, layer)
    settings.off = false
    // A call that only adds a timeout or a hook does not mean to bring back retries that its host has turned off.
    if (base.off && layer.tries === undefined) settings.ceiling = 1
    return new Route(this, settings, base.off || changesStages(layer) ? undefined : this.stages)
  }

  /** The same route with some settings replaced, where a layer's hooks would be added. */
  replacing(changes: HttpLayer): Route {
    return new Route(this, { ...this.chosen, ...changes })
  }

  run<Raw, Result>(sender: Sender, exchange: Exchange<Raw, Result>): Promise<Result> {
    return runCall(sender, this, exchange)
  }
}

/** Nothing reads the origin of a route that is off. */
export const OFF: Route = new Route({} as Base, { ...httpDefaults, off: true })
