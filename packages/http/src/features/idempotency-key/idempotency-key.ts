import { callback, checked, type Parser } from '@mulligan/core/internal'
import { READS } from '../../judgment/write-safety.ts'
import { type HttpRequest, IDEMPOTENCY_KEY, type RequestView } from '../../message/request.ts'
import { headerName, switchOrFields, yesOrNo } from '../../pipeline/option-parsers.ts'
import type { Feature } from '../../pipeline/stage.ts'
import { randomKey } from './random-key.ts'

export interface IdempotencyKeyOption {
  /**
   * Gives each write that has no idempotency key one for all its attempts, which makes it safe to send again.
   * Turn it on only for servers that honour the header. `true` sends a random UUID as `Idempotency-Key`.
   * @default false
   * @example { idempotencyKey: { header: 'X-Request-Key', generate: () => nextId() } }
   */
  idempotencyKey?:
    | boolean
    | {
        /**
         * The header that holds the key.
         * @default 'Idempotency-Key'
         * @example { idempotencyKey: { header: 'X-Request-Key' } }
         */
        header?: string | undefined
        /**
         * Makes a key.
         * @default a random UUID. Where there is no `crypto`, it comes from `Math.random` and the time, with a warning.
         * @example { idempotencyKey: { generate: () => nextId() } }
         */
        generate?: (() => string) | undefined
        /**
         * Says for which requests the server honours keys. Any other gets no key, and its own key does not make it safe.
         * @default all writes
         * @example { idempotencyKey: { when: ({ method }) => method === 'POST' } }
         */
        when?: ((request: RequestView) => boolean) | undefined
      }
    | undefined
}

interface KeySettings {
  header: string
  generate(): unknown
  when?(request: RequestView): unknown
}

const keyParser = switchOrFields<KeySettings>(
  { header: IDEMPOTENCY_KEY, generate: randomKey },
  { header: headerName, generate: callback, when: callback },
)

const generated: Parser<string> = (value, at) =>
  typeof value === 'string' && value.trim() ? value : at.refuse(value, 'return a string that is not empty')

function addKey(request: HttpRequest, key: KeySettings): void {
  request.keyHeader = key.header
  if (READS.includes(request.method)) return
  const isHonoured =
    !key.when || checked(yesOrNo, key.when(request.view()), 'the result of idempotencyKey.when')
  if (!isHonoured) request.keyHeader = undefined
  if (!isHonoured || request.headers()[key.header]?.trim()) return
  request.patch = {
    ...request.patch,
    [key.header]: checked(generated, key.generate(), 'idempotencyKey.generate'),
  }
}

export const idempotencyKey: Feature<{ idempotencyKey: KeySettings | false }> = {
  name: 'idempotencyKey',
  defaults: { idempotencyKey: false },
  parsers: { idempotencyKey: keyParser },
  stage: ({ idempotencyKey: key }) =>
    key
      ? {
          aroundAttempt(attempt, next) {
            if (attempt.kind === 'first') addKey(attempt.call.request, key)
            return next(attempt)
          },
        }
      : undefined,
}
