import type { CallOptions, Policy } from 'mulligan/http'

/** A request, in words that every client can be given. */
export interface Call {
  method?: string
  headers?: Record<string, string>
  body?: unknown
  signal?: AbortSignal
  mulligan?: CallOptions | false
  /** `false` hands a redirect to the caller. */
  follow?: boolean
}

export interface Received {
  status: number
  headers: Record<string, unknown>
  /** What the client returned, or what it threw for this status. */
  raw: object
  body: AsyncIterable<Uint8Array> | Iterable<Uint8Array>
}

/** How the client connects, where that is not its default. */
export interface Transport {
  http2?: boolean
  poolOfOne?: boolean
}

/** With `whole`, a client that can buffer the body by itself does so. */
export type Request = (url: string, call: Call, whole: boolean) => Promise<Received>

/** What some cases need and some clients lack. */
export type Ability =
  | 'http2'
  | 'poolOfOne'
  | 'redirects'
  | 'perCall'
  | 'history'
  | 'buffering'
  | 'ownBody'
  | 'ownSignal'
  | 'uploads'
  | 'liveBody'
  | 'badUrls'

export interface Driver {
  name: string
  /** Why this client cannot run on the installed versions at all. */
  unavailable?: string | undefined
  /** The reason for each ability that is missing. */
  lacks: Partial<Record<Ability, string | undefined>>
  /** The class that the client recognises, if not the global one. */
  FormData?: new () => unknown
  /** Without a policy, the bare client. */
  connect(policy: Policy | undefined, transport: Transport): Request
}
