import { callback, checked, either } from '@mulligan/core/internal'
import type { RequestView } from '../../message/request.ts'
import { yesOrNo } from '../../pipeline/option-parsers.ts'
import type { Feature } from '../../pipeline/stage.ts'

export interface IdempotentOption {
  /**
   * Marks requests as safe to send again, whatever their method. A function is asked only when a retry or a hedge
   * depends on its answer. Its `request` has a `body` only if that was given as text.
   * @default false
   * @example { idempotent: ({ url }) => url.endsWith('/search') }
   */
  idempotent?: boolean | ((request: RequestView) => boolean) | undefined
}

export type Idempotent = boolean | ((request: RequestView) => unknown)

export const idempotent: Feature<{ idempotent: Idempotent }> = {
  name: 'idempotent',
  defaults: { idempotent: false },
  parsers: {
    idempotent: either<Idempotent>({
      values: [true, false],
      function: callback,
      otherwise: 'use true, false or a function',
    }),
  },
  stage: ({ idempotent: test }) =>
    test
      ? {
          aroundAttempt(attempt, next) {
            const { request } = attempt.call
            request.isIdempotent = () =>
              test === true || checked(yesOrNo, test(request.view()), 'the result of idempotent')
            return next(attempt)
          },
        }
      : undefined,
}
