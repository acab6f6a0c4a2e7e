import type { Config } from '../client.ts'
import type { AxiosCall } from './axios-call.ts'

/** How an attempt was sent. */
export interface Sent {
  readonly call: AxiosCall
  readonly config: Config
  /** In upper case. An adapter may have changed it, or the URL, in its config. */
  readonly method: string
  readonly url: string
  /** From `watchHops`, if fetch may be what sends it. */
  readonly mark: number | undefined
  /** Aborts the attempt, where cancelling its stream is not enough to free the connection. */
  readonly abort?: (() => void) | undefined
}
