import { callback, checked, isObject, type Parser, shape } from '@mulligan/core/internal'
import { READS } from '../../judgment/write-safety.ts'
import { type HttpRequest, IDEMPOTENCY_KEY, type RequestView } from '../../message/request.ts'
import { yesOrNo } from '../../pipeline/option-parsers.ts'
import type { Feature } from '../../pipeline/stage.ts'
import { randomKey } from './random-key.ts'

export interface IdempotencyKeyOption {
  /**
   * Gives each write that has no idempotency key one for all its attempts, which makes it safe to send again.
   * Turn it on only for servers that honour the header. `true` sends a random UUID as `Idempotency-Key`.
   * Where there is no `crypto`, it comes from `Math.random` and the time, with a warning.
   * `when` says for which requests the server does. Any other gets no key, and its own key does not make it safe.
   * @default false
   * @example { idempotencyKey: { header: 'X-Request-Key', generate: () => nextId() } }
   */
  idempotencyKey?:
    | boolean
    | {
        header?: string | undefined
        generate?: (() => string) | undefined
        when?: ((request: RequestView) => boolean) | undefined
      }
    | undefined
}

interface KeySettings {
  header: string
  generate(): unknown
  when?(request: RequestView): unknown
}

const keyFields = shape<KeySettings>({
  header: (value, at) =>
    typeof value === 'string' && /^[\w-]+$/.test(value)
      ? value.toLowerCase()
      : at.refuse(value, 'use a header name'),
  generate: callback,
  when: callback,
})

const keyParser: Parser<KeySettings | false> = (value, at) => {
  if (typeof value !== 'boolean' && !isObject(value))
    return at.refuse(value, 'use true, false or { header, generate }')
  return (
    value && { header: IDEMPOTENCY_KEY, generate: randomKey, ...(value === true ? {} : keyFields(value, at)) }
  )
}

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
