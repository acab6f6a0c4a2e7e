import { callback } from '@mulligan/core/internal'
import { byteSize } from '../../pipeline/option-parsers.ts'
import type { Feature, Stage } from '../../pipeline/stage.ts'
import { madeBodies } from './made-bodies.ts'
import { recordedBody } from './recorded-body.ts'

export interface ReplayOption {
  /**
   * How many bytes of a streamed request body are kept for a retry. A longer body is sent unharmed, once.
   * @default 8 MiB
   * @example { replayLimit: '32 MiB' }
   */
  replayLimit?: number | string | undefined
}

export interface BodyOption {
  /**
   * Makes the request body afresh for every attempt, so that an upload of any size can be retried.
   * @default the request's own body
   * @example { body: () => createReadStream(path) }
   */
  body?: (() => unknown) | undefined
}

/** Gives each attempt the whole request body: made afresh by the `body` option, or else recorded as it is sent. */
export const replay: Feature<{ replayLimit: number; body: (() => unknown) | undefined }> = {
  name: 'replay',
  defaults: { replayLimit: 8 * 2 ** 20, body: undefined },
  parsers: { replayLimit: byteSize },
  callParsers: { body: callback },
  stage: ({ body, replayLimit }): Stage => (body ? madeBodies(body) : recordedBody(replayLimit)),
}
