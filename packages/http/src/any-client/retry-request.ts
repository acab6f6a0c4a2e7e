import { createPolicy, type Policy, routerOf } from '../policy/policy.ts'
import { Installation } from '../routing/installation.ts'
import { checkArguments, type RequestDescription, type SendAttempt } from './arguments.ts'
import { FunctionExchange } from './function-exchange.ts'

const installations = new WeakMap<Policy, Installation>()
/** Calls that give no policy share this one, so that they also share each host's budget and cooldown. */
let defaultPolicy: Policy | undefined

function installationOf(given: Policy | undefined): Installation {
  if (!given) defaultPolicy ??= createPolicy()
  const policy = given ?? (defaultPolicy as Policy)
  const installation = installations.get(policy) ?? new Installation(routerOf(policy))
  installations.set(policy, installation)
  return installation
}

/**
 * Runs a function as an HTTP call under a policy, for a client that has no adapter. `send` makes one attempt, which
 * lasts until it settles, and must pass on the `url`, `headers` and `signal` that it is given. You get its last result
 * or error.
 *
 * @example
 * await retryRequest({ method: 'GET', url }, ({ url, headers, signal }) => got(url, { headers, signal }), policy)
 */
export async function retryRequest<Result>(
  request: RequestDescription,
  send: (attempt: SendAttempt) => Result | PromiseLike<Result>,
  policy?: Policy,
): Promise<Result> {
  checkArguments(request, send, policy)
  const installation = installationOf(policy)
  // No mark travels through the user's function to a layer underneath.
  const sendInContext = (attempt: SendAttempt): Promise<Result> =>
    installation.send(attempt.url, async () => send(attempt), undefined, undefined, true)
  const exchange = new FunctionExchange(request, sendInContext)
  const url = exchange.url()
  const route = installation.route(url, request.mulligan)
  return await (route.off
    ? sendInContext(exchange.attemptOf({ attempt: 1 }))
    : route.run(installation, exchange))
}
