// The kernel is given its features, and makes the parsers and the defaults of all options from them.
import {
  engineHints,
  type Hints,
  isObject,
  merge,
  type Parser,
  type Parsers,
  shape,
} from '@mulligan/core/internal'
import { needs } from '../judgment/http-matcher.ts'
import { judgmentDefaults, judgmentParsers } from '../judgment/judgment-settings.ts'
import { FEATURE_NAMES } from '../pipeline/feature-names.ts'
import type { PipelineSettings } from '../pipeline/http-call.ts'
import { Pipeline } from '../pipeline/pipeline.ts'
import type { Feature, Stage } from '../pipeline/stage.ts'

/** The pipeline's settings, with those of every feature beside them. */
export interface HttpSettings extends PipelineSettings {
  /** The most specific layer said `false`. */
  off: boolean
}

export type HttpLayer = Partial<HttpSettings>

export const httpHints: Hints = {
  ...engineHints,
  'status statusCodesToRetry retryStatusCodes': 'use statusCodes',
  'httpMethodsToRetry retryMethods': 'use methods',
  refreshAuth: 'use rules: [refreshAuth(getHeaders)]',
  maxRetryAfter: 'use retryAfter: { max }',
  'until exhausted validateResponse': 'a policy retries by on and rules, and ends with what the client gives',
  shouldResetTimeout: 'leave it out: timeouts are always per attempt',
  hosts: 'hosts belongs at the top of a policy',
  body: "body belongs to one call's mulligan key",
}

const orFalse =
  (options: Parser<HttpLayer>): Parser<HttpLayer | false> =>
  (value, at) =>
    value === false
      ? value
      : isObject(value)
        ? options(value, at)
        : at.refuse(value, 'use options, or false for no retries')

export class Kernel {
  /** In their order, whatever order they were given in. */
  readonly features: readonly Feature[]
  /** The settings that stages are made of. */
  readonly featureDefaults: Record<string, unknown>
  readonly defaults: HttpSettings
  /** Of the options of a policy or a host pattern. */
  readonly parsers: Parsers<HttpLayer>
  readonly hostOptions: Parser<HttpLayer | false>
  readonly callOptions: Parser<HttpLayer | false>
  /** Lays a layer over the settings below it. */
  readonly merge: (below: HttpSettings, layer: HttpLayer) => HttpSettings
  /** Origins that the same patterns fit have the same settings, and so can share a pipeline. */
  readonly #pipelines = new WeakMap<HttpSettings, Pipeline>()

  constructor(given: readonly Feature[]) {
    const all = given.flatMap((feature) => [feature, feature.requires ?? feature])
    const features: Feature[] = []
    const missing: Record<string, unknown> = {}
    for (const [name, options] of Object.entries(FEATURE_NAMES)) {
      const feature = all.find((each) => each.name === name)
      if (feature) features.push(feature)
      else if (options !== null)
        for (const option of (options || name).split(' ')) missing[option] = needs(name)
    }
    const joined = (part: keyof Feature): Record<string, never> =>
      Object.assign({}, ...features.map((feature) => feature[part]))
    const layers = features.find((feature) => feature.layers)?.layers
    const parsersWith = (more: object): Parsers<HttpLayer> => {
      const parsers = { ...missing, ...judgmentParsers(joined('bodyParsers')), ...joined('parsers'), ...more }
      return layers?.parsers(parsers, httpHints) ?? (parsers as never)
    }
    this.features = features
    this.featureDefaults = joined('defaults')
    this.defaults = { ...judgmentDefaults, store: undefined, ...this.featureDefaults, off: false }
    this.parsers = parsersWith({})
    this.hostOptions = orFalse(shape(this.parsers, httpHints))
    this.callOptions = orFalse(shape(parsersWith(joined('callParsers')), httpHints))
    this.merge = layers?.merge ?? merge
  }

  pipelineOf(settings: HttpSettings): Pipeline {
    const stages: Stage[] = []
    for (const feature of this.features) {
      const stage = feature.stage?.(settings, stages)
      if (stage) stages.push(stage)
    }
    return new Pipeline(stages)
  }

  /** For the settings of a host pattern. A host that is off has no limits. */
  sharedPipelineOf(settings: HttpSettings): Pipeline {
    const pipeline = this.#pipelines.get(settings) ?? this.pipelineOf(settings.off ? this.defaults : settings)
    this.#pipelines.set(settings, pipeline)
    return pipeline
  }
}
