import type { Duration } from '@mulligan/core'
import { accepting, checked, shape, timeLimit } from '@mulligan/core/internal'
import type { Store } from '@mulligan/http'
import type { Shareable } from '@mulligan/http/internal'
import { canCopy, driverFor, isClient, type RedisClient } from './client.ts'
import { Holds } from './holds.ts'
import { Reporters } from './reporters.ts'
import { standInFor } from './stand-ins.ts'

export interface RedisStoreOptions {
  /**
   * Starts every key and the channel. Processes with the same prefix share their state.
   * @default 'mulligan'
   * @example { prefix: 'checkout' }
   */
  prefix?: string | undefined
  /**
   * How long Redis may take to answer before this process goes on with local state.
   * @default '250ms'
   * @example { timeout: '1s' }
   */
  timeout?: Duration | undefined
}

export interface RedisStore extends Store {
  /** Closes the store's own connection and goes on with local state. Closing your client does this too. */
  close(): void
}

const parseClient = accepting<RedisClient>(isClient, 'use an ioredis or node-redis client')
const parseCopyable = accepting<RedisClient>(
  canCopy,
  'the store needs a second connection, and this client has no duplicate(); upgrade its library, or use a plain client',
)
const parseOptions = shape<{ prefix: string; timeout: number }>({
  prefix: accepting((value) => typeof value === 'string' && value !== '', 'use a string that is not empty'),
  timeout: timeLimit,
})

/**
 * Shares budgets, cooldowns, breakers and declared rates between processes. It opens one more connection, a copy of the client's,
 * to hear of changes. Make one store for a process, not one for a call.
 *
 * @example
 * const policy = createPolicy({ cooldown: true, store: redisStore(new Redis()) })
 */
export function redisStore(client: RedisClient, options: RedisStoreOptions = {}): RedisStore {
  const driver = driverFor(checked(parseCopyable, checked(parseClient, client, 'client'), 'client'))
  const { prefix = 'mulligan', timeout = 250 } = checked(parseOptions, options)
  const holds = new Holds(driver, prefix, timeout)
  const context = { link: holds.link, prefix, reporters: new Reporters(holds.link) }
  // An origin's shared state goes when its policy forgets the origin.
  const standIns = new WeakMap<Shareable, unknown>()
  holds.link.open()
  const store = {
    share(local: Shareable): unknown {
      let standIn = standIns.get(local)
      if (!standIn) {
        standIn = standInFor(local, holds, context)
        standIns.set(local, standIn)
      }
      return standIn
    },
    reset: (matches?: (origin: string) => boolean) => holds.reset(matches),
    close: () => holds.link.close(),
  }
  return store
}
