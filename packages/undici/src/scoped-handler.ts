import { scopes } from '@mulligan/http/internal'
import type { Handler } from './handler.ts'

/**
 * Makes the handler's methods run in the present scope of `withOptions`, or in none. undici calls them in the scope
 * that opened the socket, and a redirect interceptor sends its next hop from there.
 */
export function keepScope(handler: Handler): Handler {
  const { storage } = scopes
  if (!storage) return handler
  const scope = storage.getStore()
  // A proxy of a frozen handler itself could not give other methods than it has.
  return new Proxy(Object.create(handler), {
    get(_, name) {
      const member = Reflect.get(handler, name)
      if (typeof member !== 'function') return member
      return (...values: unknown[]) => storage.run(scope, () => member.apply(handler, values))
    },
  })
}
