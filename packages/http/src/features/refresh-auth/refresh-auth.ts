import { callback, checked, isObject, monotonic, type Parser, shape } from '@mulligan/core/internal'
import { type RuleForCall, SETS_CREDENTIALS } from '../../judgment/credentials.ts'
import type { HttpRule, PendingRetry } from '../../judgment/judgment-options.ts'
import type { HttpRuleSettings } from '../../judgment/judgment-settings.ts'
import type { HeaderRecord } from '../../message/exchange.ts'
import { toRecord } from '../../message/headers.ts'
import { outsideScopes } from '../../message/scope-storage.ts'
import { type Fingerprints, fingerprintsOf, type RefusedRequest } from './fingerprint.ts'
import { RefreshLocks, released } from './refresh-locks.ts'
import { type Grant, Sessions } from './sessions.ts'

type NewHeaders = Readonly<Record<string, string>> | Iterable<readonly [string, string]>
// biome-ignore lint/suspicious/noConfusingVoidType: a function with no `return` must fit
type GetHeaders = (refused: { request: RefusedRequest }) => NewHeaders | void | Promise<NewHeaders | void>

export interface RefreshAuthOptions {
  /**
   * Says whose call it is: a header's name, or a function that runs in the call's async context. Calls with different
   * keys never share a refresh, and do not wait for each other's. Needed where the credentials do not tell users apart.
   * @default one key for all requests
   * @example refreshAuth(getHeaders, { key: () => currentUser.getStore()?.id })
   */
  key?: string | ((request: RefusedRequest) => string | number | null | undefined) | undefined
}

/** Headers that are sent sooner than this after their refresh, and refused, have not expired. */
const MIN_LIFETIME_MS = 1000
/** How often one call may find that the headers it was given have expired, without using a try. */
const MAX_EXPIRIES = 3

/** What one call has been given. */
interface CallState {
  grant?: Grant
  /** The grant was made before the call asked for it. */
  isReused?: boolean
  /** The request as it was refused, where `beforeSend` made that differ from the call's. */
  sent?: RefusedRequest | undefined
  expiries: number
  /** The copy of the rule that counts the call's tries. */
  rule?: HttpRuleSettings
}

const newHeaders: Parser<HeaderRecord> = (value, at) =>
  // What came instead is not shown: it is likely the bare token.
  value == null || (isObject(value) && !isObject(value.headers))
    ? toRecord(value ?? {})
    : at.refuse(typeof value, "return headers, such as { authorization: 'Bearer …' }, or nothing")

const keyOption: Parser<(request: RefusedRequest) => unknown> = (value, at) => {
  if (typeof value !== 'string') return callback(value, at)
  // The text is not shown, for the same reason.
  if (!/^[\w!#$%&'*+.^`|~-]+$/.test(value)) return at.refuse('…', "use a header's name, or a function")
  return ({ headers }) => headers.get(value)
}

/** All objects would turn into the same text, and so into one user. */
const keyResult: Parser<string> = (value, at) =>
  isObject(value) ? at.refuse(value, 'return a string') : String(value ?? '')

/** Notes a 401 for the headers that the call was given, and tells whether they may just have expired. */
function haveExpired({ grant, isReused }: CallState, sentAt: number): boolean {
  if (!grant) return false
  const isOld = sentAt - grant.at >= MIN_LIFETIME_MS
  // Only the first refusal shows how long they lasted.
  if (grant.headers) grant.isInvalid = !isOld && !isReused
  grant.headers = undefined
  return isOld || !grant.isInvalid
}

/**
 * A rule for 401: gets new headers and sends the request again. Calls that sent the same credentials share one refresh.
 * Put it under the host that the credentials are for, since it gives them to whoever answers 401.
 *
 * @example
 * const rules = [refreshAuth(async () => ({ authorization: `Bearer ${await newToken()}` }))]
 */
export function refreshAuth(getHeaders: GetHeaders, options: RefreshAuthOptions = {}): HttpRule {
  checked(callback, getHeaders, 'refreshAuth(getHeaders)')
  const { key } = checked(shape({ key: keyOption }), options, 'refreshAuth(options)')
  const keyOf = (request: RefusedRequest): string => checked(keyResult, key?.(request), 'the result of key')
  const sessions = new Sessions(keyOf)
  const locks = new RefreshLocks()
  const calls = new WeakMap<object, CallState>()

  /** Sets the latest headers of the call's session, after a refresh of the call's own if there are none. */
  async function setHeaders({ request, elapsed }: PendingRetry, call: CallState): Promise<void> {
    const asked = monotonic()
    const take = (grant: Grant): void => {
      for (const [name, value = ''] of Object.entries(grant.headers ?? {})) request.headers.set(name, value)
      call.grant = grant
      call.isReused = grant.at < asked
    }
    const refused = call.sent ?? request
    const ownKey = keyOf(refused)
    let names: Set<string> | undefined
    let fingerprints!: Fingerprints
    for (;;) {
      if (names !== sessions.names) {
        names = sessions.names
        fingerprints = fingerprintsOf(refused, ownKey, names)
      }
      const known = sessions.refused(fingerprints, asked - elapsed)
      if (known?.latest?.headers) return take(known.latest)
      const session = known ?? { key: ownKey }
      const owner = known ?? fingerprints.failure
      const lock = locks.holder(session.key)
      if (!lock) {
        return locks.run(
          session.key,
          owner,
          () =>
            outsideScopes(() =>
              getHeaders({ request: { ...refused, headers: new Headers(refused.headers) } }),
            ),
          (given) =>
            take(sessions.grant(session, refused, checked(newHeaders, given, 'refreshAuth(getHeaders)'))),
        )
      }
      await released(lock)
      if (lock.failure && lock.owner === owner) throw lock.failure.error
    }
  }

  /** Runs as it is only where the mark is not read: inside a hook of the user's, or under an earlier release. */
  const beforeRetry = (retry: PendingRetry): Promise<void> => setHeaders(retry, { expiries: 0 })

  const ruleForCall: RuleForCall = (rule, request) => {
    const call = calls.get(request) ?? { expiries: 0 }
    calls.set(request, call)
    call.rule ??= {
      ...rule,
      beforeRetry: rule.beforeRetry?.map((hook) =>
        hook === beforeRetry ? mark((retry) => setHeaders(retry, call)) : hook,
      ),
    }
    const { request: sent = request, at = monotonic() } = request.lastSent ?? {}
    call.sent = sent === request ? undefined : sent.view()
    const isExpiry = haveExpired(call, at) && ++call.expiries <= MAX_EXPIRIES
    // Tries are counted for each rule object, so a new copy has them all.
    return isExpiry ? { ...call.rule } : call.rule
  }

  const mark = (hook: typeof beforeRetry): typeof beforeRetry =>
    Object.assign(hook, { [SETS_CREDENTIALS]: ruleForCall })

  // `safe`: a server that refuses the credentials has not acted on the request.
  return { on: 401, tries: 2, delay: 0, safe: true, beforeRetry: mark(beforeRetry) }
}
