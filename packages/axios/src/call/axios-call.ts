import { FOR_BROWSER, type Installation, type Route } from '@mulligan/http/internal'
import { type Adapter, type AdapterKind, type Config, kindOf, type Relay } from '../client.ts'
import { addressOf } from './address.ts'

/** Tells a wrapped fetch underneath axios's fetch adapter that this installation decides. */
const STAND_ASIDE = Object.freeze({ mulligan: false })

/** What is known of a call before its first attempt. */
export class AxiosCall {
  /** The caller's own, which responses and errors show. */
  declare readonly config: Config
  declare readonly installation: Installation
  declare readonly relay: Relay
  declare readonly route: Route
  /** Without `params`. */
  declare readonly url: string
  declare readonly kind: AdapterKind
  /** The headers before the request transforms, kept only for the `body` option. */
  declare readonly untransformed: object | undefined
  /** The client's request for the latest attempt that failed, as its error showed it. */
  declare lastRequest: unknown

  constructor(config: Config, installation: Installation, relay: Relay, untransformed: object | undefined) {
    this.config = config
    this.installation = installation
    this.relay = relay
    const { url, origin } = addressOf(config)
    this.url = url
    this.kind = kindOf(config.adapter)
    this.untransformed = untransformed
    const { socketPath } = config
    this.route =
      !FOR_BROWSER && socketPath && this.kind !== 'fetch'
        ? installation.routeOnSocket(url, config.mulligan, String(socketPath))
        : installation.route(url, config.mulligan, origin)
  }

  /** Gives a config to the adapter, and never throws. A body from the `body` option has yet to be transformed. */
  send(config: Config, transform?: boolean): ReturnType<Adapter> {
    const { installation, kind } = this
    if (kind === 'http' || !installation.hasOtherLayers) return this.callAdapter(config, transform)
    // A custom adapter, and fetch on its way to a dispatcher, may drop `fetchOptions`.
    return installation.send(this.url, () => this.callAdapter(config, transform), undefined, undefined, true)
  }

  private callAdapter(config: Config, transform?: boolean): ReturnType<Adapter> {
    const { adapter, fetchOptions } = config
    if (this.installation.hasOtherLayers)
      config.fetchOptions = fetchOptions ? { ...fetchOptions, ...STAND_ASIDE } : STAND_ASIDE
    try {
      if (transform) return this.relay.transformAndSend(config)
      const direct = typeof adapter === 'function' && this.url !== ''
      return Promise.resolve(direct ? adapter(config) : this.relay.send(config))
    } catch (error) {
      return Promise.reject(error)
    }
  }

  /** Sends a call for which retrying is off. */
  sendOnce(): ReturnType<Adapter> {
    const { config } = this
    const { fetchOptions } = config
    return this.installation
      .send(this.url, () => this.send(config), undefined, undefined)
      .finally(() => {
        if (fetchOptions) config.fetchOptions = fetchOptions
        else delete config.fetchOptions
      })
  }
}
