import { callback, checked } from '@mulligan/core/internal'
import { type CallOptions, Installation, type PolicyInput } from '@mulligan/http/internal'
import type { Fetch } from './fetch-request.ts'
import { retrying } from './retrying.ts'
import { streams } from './streams.ts'

declare global {
  interface RequestInit {
    /** Retry options for this call, or `false` for none. */
    mulligan?: CallOptions | false | undefined
  }
}

// biome-ignore lint/suspicious/noExplicitAny: each runtime and library has its own Request and RequestInit
type AnyFetch = (input: any, init?: any) => Promise<{ status: number }>

/** The wrapped function's own type, whose init also takes the key `mulligan`. */
export type RetryingFetch<F extends AnyFetch> = F &
  ((
    input: Parameters<F>[0],
    init?: NonNullable<Parameters<F>[1]> & { mulligan?: CallOptions | false | undefined },
  ) => ReturnType<F>)

/**
 * Gives a `fetch` that retries under a policy, or plain options, or the defaults.
 *
 * @example
 * const myFetch = wrapFetch(fetch, { tries: 4 })
 * await myFetch(url, { mulligan: { timeout: '2s' } })
 */
export function wrapFetch<F extends AnyFetch>(fetch: F, policy?: PolicyInput): RetryingFetch<F> {
  const inner = checked<Fetch>(callback, fetch, 'wrapFetch(fetch)')
  return retrying(inner, { installation: new Installation(policy), streams }) as unknown as RetryingFetch<F>
}
