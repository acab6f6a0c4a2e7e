import { callback, checked } from '@mulligan/core/internal'
import { type CallOptions, Installation, type Router } from '@mulligan/http/internal'
import type { Fetch } from './fetch-request.ts'
import { retrying } from './retrying.ts'

declare global {
  interface RequestInit {
    /** Retry options for this call, or `false` for none. */
    mulligan?: CallOptions | false | undefined
  }
}

// biome-ignore lint/suspicious/noExplicitAny: each runtime and library has its own Request and RequestInit
export type AnyFetch = (input: any, init?: any) => Promise<{ status: number }>

/** The wrapped function's own type, whose init also takes the key `mulligan`. */
export type RetryingFetch<F extends AnyFetch> = F &
  ((
    input: Parameters<F>[0],
    init?: NonNullable<Parameters<F>[1]> & { mulligan?: CallOptions | false | undefined },
  ) => ReturnType<F>)

export function wrapWith<F extends AnyFetch>(fetch: F, routerOf: () => Router): RetryingFetch<F> {
  const inner = checked<Fetch>(callback, fetch, 'wrapFetch(fetch)')
  return retrying(inner, { installation: new Installation(routerOf()) }) as unknown as RetryingFetch<F>
}
