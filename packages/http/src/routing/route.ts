import { shared, withOverrides } from '@mulligan/core/internal'
import { inspectsSuccess, judgmentDefaults } from '../judgment/judgment-settings.ts'
import type { Exchange } from '../message/exchange.ts'
import type { Activity } from '../pipeline/activity.ts'
import type { CallContext, HttpCall, Sender } from '../pipeline/http-call.ts'
import type { Origin } from '../pipeline/origin.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import { runCall } from '../pipeline/run-call.ts'
import type { HttpLayer, HttpSettings, Kernel } from './kernel.ts'

/** Whether stages are made of any of a layer's options. They read all others from the call. */
const changesStages = (layer: HttpLayer, { featureDefaults }: Kernel): boolean =>
  Object.keys(layer).some((key) => key in featureDefaults || /^(store|rules|preset)$/.test(key))

/** What a route and those derived from it share. */
interface Base {
  readonly kernel: Kernel
  readonly origin: Origin
  readonly activity: Activity<HttpCall>
  readonly updatedStages: CallContext['updatedStages']
}

/** What applies to one call: its origin, its settings and their stages. Routes are cached, so most calls merge nothing. */
export class Route implements CallContext {
  readonly kernel: Kernel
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
    this.kernel = base.kernel
    this.origin = base.origin
    this.activity = base.activity
    this.updatedStages = base.updatedStages
    this.settings = settings
    this.stages = stages && !shared.overrides.length ? stages : base.kernel.pipelineOf(settings)
    this.off = settings.off
    this.inspects = inspectsSuccess(settings)
    this.chosen = chosen
  }

  /** The route of a call that lays its own options over its host's. */
  forCall(layer: HttpLayer): Route {
    const base = this.chosen
    const settings = this.kernel.merge(base, layer)
    settings.off = false
    // A call that only adds a timeout or a hook does not mean to bring back retries that its host has turned off.
    if (base.off && layer.tries === undefined) settings.ceiling = 1
    return new Route(this, settings, base.off || changesStages(layer, this.kernel) ? undefined : this.stages)
  }

  /** The same route with some settings replaced, where a layer's hooks would be added. */
  replacing(changes: HttpLayer): Route {
    return new Route(this, { ...this.chosen, ...changes })
  }

  run<Raw, Result>(sender: Sender, exchange: Exchange<Raw, Result>): Promise<Result> {
    return runCall(sender, this, exchange)
  }
}

/** A route that is off is never run. */
export const OFF = { off: true, settings: judgmentDefaults } as Route
