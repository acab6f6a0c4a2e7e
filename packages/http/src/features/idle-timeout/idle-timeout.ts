import type { Duration } from '@mulligan/core'
import { either, shape, timeLimit } from '@mulligan/core/internal'
import type { Feature, Stage } from '../../pipeline/stage.ts'
import { responseStage } from './silent-response.ts'
import { sendUntilStalled } from './stalled-upload.ts'

export interface IdleTimeoutOption {
  /**
   * The longest that a body may make no progress, after which the attempt or the read fails with `IdleTimeoutError`.
   * A duration alone means `response`.
   * @default none
   * @example { idleTimeout: { upload: '1m', response: '30s' } }
   */
  idleTimeout?:
    | Duration
    | {
        /**
         * For the request body, where the client shows its progress. The wait for the body's source does not count,
         * nor does the wait for the answer.
         * @default none
         * @example { idleTimeout: { upload: '1m' } }
         */
        upload?: Duration | undefined
        /**
         * For a response body that is being read; with `resume` the download continues. Time that the reader takes
         * does not count.
         * @default none
         * @example { idleTimeout: { response: '30s' } }
         */
        response?: Duration | undefined
      }
    | undefined
}

interface Limits {
  upload?: number | undefined
  response?: number | undefined
}

function stageFor({ upload = Infinity, response = Infinity }: Limits): Stage | undefined {
  const outer = response < Infinity ? responseStage(response) : undefined
  if (upload === Infinity) return outer
  return {
    ...outer,
    readsUpload: true,
    aroundSend(attempt, next, plan) {
      const send = sendUntilStalled(next, upload)
      return outer ? outer.aroundSend(attempt, send, plan) : send(attempt, plan)
    },
  }
}

export const idleTimeout: Feature<{ idleTimeout?: number | Limits | undefined }> = {
  name: 'idleTimeout',
  defaults: { idleTimeout: undefined },
  parsers: {
    idleTimeout: either<number | Limits>({
      object: shape<Limits>({ upload: timeLimit, response: timeLimit }),
      otherwise: timeLimit,
    }),
  },
  stage: ({ idleTimeout }) =>
    stageFor(typeof idleTimeout === 'object' ? idleTimeout : { response: idleTimeout }),
}
