import { accepting, isObject, type Parser } from '@mulligan/core/internal'

/** Where budgets, cooldowns and breakers live. Get one from `redisStore`; its members are not public. */
export interface Store {
  readonly share: (local: never) => unknown
}

export interface StoreOption {
  /**
   * Where the budget, the cooldown and the breaker live.
   * @default in this process
   * @example { store: redisStore(client) }
   */
  store?: Store | false | undefined
}

/** A feature's state of one origin, in this process, for which a store can stand in. */
export interface Shareable {
  /** Tells the store which kind of stand-in is wanted. */
  readonly feature: string
  readonly origin: string
}

export interface StoreSettings {
  /** `share` is called on every use, and gives the same stand-in for the same local state. */
  store:
    | { share(local: Shareable): unknown; reset?(matches?: (origin: string) => boolean): void }
    | false
    | undefined
}

/** The store's stand-in for `local`, or `local` itself with no store. */
export const sharedBy = <Shared>(store: StoreSettings['store'], local: Shareable & Shared): Shared =>
  store ? (store.share(local) as Shared) : local

export const storeParser: Parser<StoreSettings['store']> = accepting(
  (value) => value === false || (isObject(value) && typeof value.share === 'function'),
  'use redisStore(client), or false',
)
