import type { Parser } from '@mulligan/core/internal'
import { switchOrFields } from '../../pipeline/option-parsers.ts'
import { keyParser } from '../../queue/key.ts'

/**
 * Which calls are held by a wait that the server asked of one of them.
 *
 * @example
 * createPolicy({ cooldown: { key: ({ headers }) => headers.get('authorization') ?? '' } })
 */
export interface CooldownOptions {
  /**
   * Calls to one origin with the same key cool down together. It is a function of the request, or a header's name.
   * @default one key for the whole origin
   * @example { cooldown: { key: ({ url }) => new URL(url).pathname } }
   */
  key?: string | ((request: { method: string; url: string; headers: Headers }) => string) | undefined
}

export interface CooldownOption {
  /**
   * A wait that a server asks of one call also holds the others to that origin.
   * @default false
   * @example { cooldown: true }
   */
  cooldown?: boolean | CooldownOptions | undefined
}

export interface CooldownSettings {
  key?: ReturnType<typeof keyParser>
}

export const cooldownParser: Parser<CooldownSettings | false> = switchOrFields<CooldownSettings>(
  {},
  { key: keyParser },
)
