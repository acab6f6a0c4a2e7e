import {
  callback,
  checked,
  hostClock,
  isObject,
  type Parser,
  shared,
  timeLimit,
} from '@mulligan/core/internal'
import { follow } from '../message/follow-signal.ts'
import { nodeBuiltin } from '../message/node-builtin.ts'
import { type ScopeStorage, scopes } from '../message/scope-storage.ts'
import type { HttpLayer, Kernel } from '../routing/kernel.ts'
import type { Route } from '../routing/route.ts'
import type { RouteScope } from '../routing/router.ts'
import { fullKernel } from './features.ts'
import type { HttpOptions } from './http-options.ts'

/** A call's options, but for the limits, which belong to a policy. */
export type ScopeOptions = Omit<HttpOptions, 'rateLimit' | 'concurrency'>

/** A time that is left over may have run out. */
const deadlineOption: Parser<number> = (value, at) =>
  /^(number|string)$/.test(typeof value) && /^(-[\d.]|-Infinity|0+(\.0+)? *[a-z]*$)/.test(`${value}`.trim())
    ? 0
    : timeLimit(value, at)

const layerParser =
  ({ callOptions }: Kernel): Parser<HttpLayer> =>
  (value, at) => {
    if (!isObject(value) || Array.isArray(value))
      return at.refuse(value, "use options, such as { deadline: '5s' }")
    const { deadline, body, ...options } = value
    if (body !== undefined) at.at('body').refuse(body, "body belongs to one call's mulligan key")
    const layer = callOptions(options, at) as HttpLayer
    return deadline === undefined
      ? layer
      : { ...layer, deadline: deadlineOption(deadline, at.at('deadline')) as number }
  }

/** A signal that aborts with that of any layer. */
function signalOf(layers: readonly (Pick<HttpLayer, 'signal'> | undefined)[]): AbortSignal | undefined {
  const all = layers.flatMap((layer) => layer?.signal ?? [])
  return all.length > 1 ? follow(all).signal : all[0]
}

class Scope implements RouteScope {
  readonly #outer: Scope | undefined
  readonly #options: object
  /** The options as each kernel reads them. A lite one may lack a feature. */
  readonly #layers: Map<Kernel, HttpLayer>
  /** On the host clock, which follows `instantRetries`. */
  readonly #endsAt: number

  constructor(outer: Scope | undefined, options: unknown) {
    const layer = checked(layerParser(fullKernel), options, 'withOptions(options)')
    this.#outer = outer
    this.#options = { ...(options as object) }
    this.#layers = new Map([[fullKernel, layer]])
    this.#endsAt = hostClock() + Math.min(layer.deadline ?? Infinity, outer?.timeLeft() ?? Infinity)
  }

  timeLeft(): number {
    return Math.max(0, Math.floor(this.#endsAt - hostClock()))
  }

  /** Those of the scopes around it come first. */
  layersFor(kernel: Kernel): HttpLayer[] {
    const layer =
      this.#layers.get(kernel) ?? checked(layerParser(kernel), this.#options, 'withOptions(options)')
    this.#layers.set(kernel, layer)
    return [...(this.#outer?.layersFor(kernel) ?? []), layer]
  }

  /** Puts a call of `retry` under the deadline and the signals. */
  limit<S extends { deadline: number; signal: AbortSignal | undefined }>(settings: S): S {
    const deadline = Math.min(settings.deadline, this.timeLeft())
    return { ...settings, deadline, signal: signalOf([settings, ...this.layersFor(fullKernel)]) }
  }

  route(host: Route, own: HttpLayer | undefined): Route {
    if (host.off && !own) return host
    const layers = this.layersFor(host.kernel)
    const left = this.timeLeft()
    const limits: HttpLayer = {}
    if (left < Infinity) limits.deadline = Math.min(left, own?.deadline ?? Infinity)
    if (layers.some(({ signal }) => signal)) limits.signal = signalOf([host.settings, ...layers, own])
    // A scope does not turn a host back on.
    return [...(host.off ? [] : layers), { ...own, ...limits }].reduce(
      (route, layer) => route.forCall(layer),
      host,
    )
  }
}

const current = (): Scope | undefined => scopes.storage?.getStore() as Scope | undefined

/** Made on first use, since an AsyncLocalStorage that has run slows every promise before Node 24. */
function storage(): ScopeStorage {
  if (!scopes.storage) {
    const hooks = nodeBuiltin<{ AsyncLocalStorage: new () => ScopeStorage }>('async_hooks')
    if (!hooks) throw new TypeError('withOptions needs AsyncLocalStorage, which this runtime does not have')
    scopes.storage = new hooks.AsyncLocalStorage()
    shared.scope = current
  }
  return scopes.storage
}

/**
 * Gives options to every HTTP call that begins inside `fn`, even through an SDK. They beat host patterns, and yield to
 * the call's own. `deadline` counts from now, and can only be shortened from within. Signals and hooks add up. The
 * deadline and the signals cover `retry` too.
 *
 * @example
 * app.use((request, response, next) => withOptions({ deadline: '5s' }, next))
 */
export function withOptions<T>(options: ScopeOptions, fn: () => T): T {
  checked(callback, fn, 'withOptions(fn)')
  return storage().run(new Scope(current(), options), fn)
}
