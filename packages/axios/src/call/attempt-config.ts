import type { Plan } from '@mulligan/http/internal'
import type { AxiosError } from 'axios'
import type { Config } from '../client.ts'
import type { AxiosCall } from './axios-call.ts'
import { isBadSignal } from './cancellation.ts'

const USERINFO = /^([a-z][a-z\d+\-.]*:\/\/)[^/?#\\]*@/i

/** New headers, of the class that the model's own copy of axios uses. That keeps each header as a property. */
export const headersLike = (model: Config['headers'], values: object = model): Config['headers'] =>
  Object.assign(new (model.constructor as new () => Config['headers'])(), values)

/** The header that axios makes of `auth`. */
export const basicAuthorization = ({ username, password }: NonNullable<Config['auth']>): string =>
  `Basic ${btoa(Array.from(new TextEncoder().encode(`${username || ''}:${password || ''}`), (byte) => String.fromCharCode(byte)).join(''))}`

/** Gives a response or an error the very config that the caller gave, in place of its attempt's. */
export function showCallersConfig<T>(result: T, ofAttempt: Config, callers: Config): T {
  for (const holder of [result, (result as AxiosError | undefined)?.response] as (
    | { config?: Config }
    | undefined
  )[]) {
    if (holder?.config === ofAttempt) holder.config = callers
  }
  return result
}

/** Fits a new config to one attempt. Adapters write to their config and its headers, so each attempt has its own. */
export function attemptConfig(call: AxiosCall, config: Config, plan: Plan): Config {
  const base = config.headers
  const made = plan.body !== undefined
  const headers = headersLike(base, (made && call.untransformed) || base)
  config.headers = headers
  if (plan.signal && !isBadSignal(config.signal)) config.signal = plan.signal
  if (made) config.data = plan.body
  // The other adapters would send the body in another way if they had this callback.
  if (call.kind === 'xhr') plan.progress?.listenTo(config)

  if (plan.url !== undefined) {
    config.url = plan.url
    config.baseURL = undefined
    config.params = undefined
  }
  if (plan.foreign) {
    config.auth = undefined
    config.withXSRFToken = undefined
    // Before 1.6 this alone sends the XSRF token to another origin.
    config.withCredentials &&= undefined
    if (Array.isArray(config.sensitiveHeaders)) headers.delete(config.sensitiveHeaders)
  }

  if (!plan.headers) return config
  for (const [name, value] of Object.entries(plan.headers)) {
    if (value === undefined) headers.delete(name)
    else headers.set(name, value, true)
  }
  const authorization = plan.headers.authorization
  if (authorization !== undefined && authorization !== base.get('authorization')) {
    // axios lets `auth` and the URL's userinfo beat the header, which would undo a refreshed token.
    config.auth = undefined
    if (typeof config.url === 'string') config.url = config.url.replace(USERINFO, '$1')
    if (typeof config.baseURL === 'string') config.baseURL = config.baseURL.replace(USERINFO, '$1')
  }
  return config
}
