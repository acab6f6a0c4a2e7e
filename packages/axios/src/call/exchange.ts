import {
  type ByteSource,
  type Exchange,
  FOR_BROWSER,
  type HeaderRecord,
  isOneShot,
  LightSignal,
  type Outcome,
  type Plan,
  redirectedSince,
  sourceOf,
  toRecord,
  watchHops,
} from '@mulligan/http/internal'
import type { AxiosError, AxiosResponse } from 'axios'
import { isNodeStream, muffle, type NodeStream } from '../body/node-stream.ts'
import type { OneShotBody } from '../body/one-shot-body.ts'
import { requestBodyOf } from '../body/request-body.ts'
import type { Config } from '../client.ts'
import { hidesStream, makeAbortable } from '../transport/hidden-stream.ts'
import { failOnSilentClose, usesHttp2 } from '../transport/http2-close.ts'
import { watchingEnv } from '../transport/watch-fetch.ts'
import { attemptConfig, basicAuthorization, showCallersConfig } from './attempt-config.ts'
import type { AxiosCall } from './axios-call.ts'
import { type Cancellation, cancellationOf, throwIfCancelled } from './cancellation.ts'
import { streamLike, watched } from './delivered-stream.ts'
import { outcomeOfError, outcomeOfResponse, type Raw } from './outcome.ts'
import { makeAxiosError } from './own-errors.ts'
import { canGather, gather, limited, prepareToGather } from './resumable-download.ts'
import type { Sent } from './sent.ts'
import { Snapshot } from './snapshot.ts'

/** Hands a call to the engine. */
export function retryCall(call: AxiosCall): Promise<AxiosResponse> {
  const exchange = new AxiosExchange(call)
  const result = call.route.run(call.installation, exchange)
  exchange.isInCallersTick = false
  return result
}

class AxiosExchange implements Exchange<Raw, AxiosResponse> {
  readonly method: string
  readonly signal: AbortSignal | undefined
  readonly upload: Exchange<Raw, AxiosResponse>['upload']
  readonly gather: Exchange<Raw, AxiosResponse>['gather']
  /** Still within the caller's own call, so an attempt can have the very objects that the caller gave. */
  isInCallersTick = true

  readonly #call: AxiosCall
  readonly #snapshot: Snapshot
  readonly #body: OneShotBody | undefined
  readonly #cancellation: Cancellation
  #latest: Sent | undefined
  /** The http adapter has followed a redirect of a write. */
  #redirected = false
  /** The http adapter goes on uploading after an early answer. The next attempt ends that. */
  #answeredUpload: NodeStream | undefined
  #delivered = false
  #resumed = false
  /** A delivered stream has taken over the job of releasing the cancellation. */
  #streaming = false

  constructor(call: AxiosCall) {
    const { config } = call
    this.#call = call
    this.#snapshot = new Snapshot(call)
    this.#body = requestBodyOf(this.#snapshot.copies.data, call.kind)
    this.#cancellation = cancellationOf(config)
    this.method = (config.method ?? 'get').toUpperCase()
    this.signal = this.#cancellation.signal
    this.upload = this.#body?.upload
    if (canGather(call.kind, config)) this.gather = (outcome, body) => gather(outcome, body, call.config)
  }

  createController(): AbortController | undefined {
    return !FOR_BROWSER && this.#call.kind === 'http' && !this.signal ? new LightSignal() : undefined
  }

  url(): string {
    const { relay, url } = this.#call
    try {
      const { copies } = this.#snapshot
      return copies.params ? relay.withQuery(url, copies as Config) : url
    } catch {
      // The attempt fails for the same reason, with axios's own error.
      return url
    }
  }

  body(): unknown {
    return this.#snapshot.copies.data
  }

  headers(): HeaderRecord {
    const { auth, headers } = this.#snapshot.copies
    const record = toRecord(headers)
    // The adapter makes this header only as it sends, but it tells whose call this is.
    if (auth) record.authorization = basicAuthorization(auth)
    return record
  }

  wasRedirected(): boolean {
    const sent = this.#latest
    return sent?.mark === undefined ? this.#redirected : !!redirectedSince(sent.mark, this.method, sent.url)
  }

  async send(plan: Plan): Promise<Outcome<Raw>> {
    const call = this.#call
    const { kind, config: callers } = call
    const base = this.isInCallersTick ? this.#snapshot.asGiven() : this.#snapshot.asItWas()
    throwIfCancelled(base)
    const { data } = base
    this.#resumed = this.#delivered
    if (!FOR_BROWSER) this.#answeredUpload?.destroy?.(new Error('A later attempt has replaced this upload'))

    const config = attemptConfig(call, base, plan)
    const made = plan.body !== undefined
    if (this.#body && !made) config.data = this.#body.data(plan.upload, config.headers)
    const gathered = plan.resumable && this.gather !== undefined
    if (gathered) config.responseType = 'stream'
    const abortable = hidesStream(kind, config) ? makeAbortable(config) : undefined
    const url = plan.url ?? call.url
    if (!FOR_BROWSER && usesHttp2(kind, config) && !made) failOnSilentClose(config, data, url, this)
    const upload = !FOR_BROWSER && isNodeStream(config.data) && config.data !== data ? config.data : undefined
    if (upload) muffle(upload)

    const mark = this.#watchRedirects(config, plan)
    const sent: Sent = { call, config, method: this.method, url, mark, abort: abortable?.abort }
    this.#latest = sent
    const given = kind === 'custom' && { ...config }
    let outcome: Outcome<Raw>
    try {
      const response = await call.send(config, made)
      outcome = outcomeOfResponse(abortable ? abortable.settle(response) : response, sent)
    } catch (error) {
      call.lastRequest = (error as AxiosError | undefined)?.request
      outcome = outcomeOfError(error, sent)
    }
    this.#answeredUpload = upload
    if (gathered && outcome.raw) prepareToGather(outcome.raw)
    showCallersConfig(outcome.error ?? outcome.raw?.response, config, callers)
    // A custom adapter may leave notes in its config, for a response interceptor.
    if (given)
      for (const key of Object.keys(config) as 'url'[])
        if (config[key] !== given[key]) callers[key] = config[key] as string
    // As without retries, it shows the headers that were sent: sent again, it keeps its idempotency key.
    if (!this.#delivered && !plan.foreign && !plan.headers?.range) callers.headers = config.headers
    return outcome
  }

  /** Changes an attempt's config so that its redirects show. Gives a mark from `watchHops` if fetch may send it. */
  #watchRedirects(config: Config, plan: Plan): number | undefined {
    const { kind, route } = this.#call
    const isRead = this.method === 'GET'
    if (kind === 'fetch') config.env = watchingEnv(config.env, plan.attempt > 1)
    if (!FOR_BROWSER && kind === 'http' && !isRead) {
      const { beforeRedirect } = config
      config.beforeRedirect = (...args) => {
        this.#redirected = true
        beforeRedirect?.(...args)
      }
    }
    // The redirects of a read matter only if a rule may answer its failure with credentials.
    const matters = !FOR_BROWSER && (!isRead || route.settings.rules.length > 0)
    return matters && (kind === 'fetch' || kind === 'custom') ? watchHops() : undefined
  }

  deliver(outcome: Outcome<Raw>, body: ByteSource | undefined): AxiosResponse {
    this.#delivered = true
    const { response } = outcome.raw as Raw
    if (isOneShot(response?.data)) this.#handOverStream(response, body)
    else body?.cancel()
    this.#finish()
    if (outcome.error !== undefined) throw outcome.error
    return response
  }

  reject(error: unknown): never {
    this.#finish()
    // axios itself replaces the reason of an abort with a `CanceledError`.
    if (!this.signal?.aborted) makeAxiosError(error, this.#call)
    throw error
  }

  #finish(): void {
    if (!this.#streaming) this.#cancellation.release?.()
  }

  #handOverStream(response: AxiosResponse, body: ByteSource | undefined): void {
    const { config } = this.#call
    const { release } = this.#cancellation
    // A token reaches the stream through axios. A signal behind a stand-in does only until that is released.
    const source = body ?? (release && config.signal ? sourceOf(response.data) : undefined)
    if (!source) return
    this.#streaming = true
    const whole = limited(source, response, config, () => this.#resumed)
    response.data = streamLike(response.data, watched(whole, this.#call, this.#cancellation))
  }
}
