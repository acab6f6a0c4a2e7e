import { monotonic } from '@mulligan/core/internal'
import type { HeaderRecord } from '../../message/exchange.ts'
import { toHeaders, toRecord } from '../../message/headers.ts'
import { type Fingerprints, fingerprintsOf, type RefusedRequest } from './fingerprint.ts'

const MAX_FINGERPRINTS = 10_000
const MAX_NAMES = 100
const MAX_IDLE_MS = 60 * 60_000

/** A call may read its token just before a refresh ends, and begin just after. */
const GRACE_MS = 10_000

/** What a template makes of a missing token. It is the same for every user. */
const NO_TOKEN = /^(bearer|basic|token)? ?(undefined|null)?$/i

/** The result of one refresh. */
export interface Grant {
  readonly session: Session
  readonly at: number
  /** Dropped once they are refused or replaced. */
  headers: HeaderRecord | undefined
  replacedAt?: number
  /** They were refused while new, so the 401s are not about expiry. */
  isInvalid?: boolean
}

/** A line of refreshes, each of which replaced the one before. */
export interface Session {
  readonly key: string
  latest?: Grant
}

/** What is known of the credentials with one fingerprint. */
interface Entry {
  readonly grant: Grant
  /** The grant gave these credentials. Otherwise it replaced them. */
  readonly isIssued: boolean
  /** Calls that begin this long after they were replaced still belong to the session. */
  readonly grace: number
  usedAt: number
}

/** Finds the session that a request's credentials belong to. It keeps only the latest headers of each in the clear. */
export class Sessions {
  /** The least recently used comes first. */
  readonly #entries = new Map<string, Entry>()
  readonly #keyOf: (request: RefusedRequest) => string
  /** The headers that refreshes have set. Fingerprints hold for as long as this is the same object. */
  names: Set<string> = new Set()

  constructor(keyOf: (request: RefusedRequest) => string) {
    this.#keyOf = keyOf
  }

  /** The session of a call that began at `began`, and was refused with these credentials. */
  refused({ replaced, possible }: Fingerprints, began: number): Session | undefined {
    for (const fingerprint of [replaced, possible]) {
      const entry = this.#entries.get(fingerprint)
      if (!entry) continue
      const { grant, isIssued, grace } = entry
      if (began > (isIssued ? (grant.replacedAt ?? Infinity) : grant.at) + grace) continue
      if (isIssued) grant.headers = undefined
      this.#use(fingerprint, entry)
      return grant.session
    }
    return undefined
  }

  /** Notes that `headers` replace the credentials of `request`. */
  grant(session: Session, request: RefusedRequest, headers: HeaderRecord): Grant {
    const given = Object.keys(headers)
    if (given.some((name) => !this.names.has(name))) {
      const isFull = this.names.size > MAX_NAMES
      if (isFull) this.#entries.clear()
      this.names = new Set([...(isFull ? [] : this.names), ...given])
    }
    const grant: Grant = { session, at: monotonic(), headers }
    const sent = toRecord(request.headers)
    const note = (kind: keyof Fingerprints, names: string[]): void => {
      const changes = Object.fromEntries(names.map((name) => [name, headers[name]]))
      const changed = { ...request, headers: toHeaders({ ...sent, ...changes }) }
      const fingerprint = fingerprintsOf(changed, this.#keyOf(changed), this.names)[kind]
      const isIssued = names.some((name) => sent[name] !== headers[name])
      this.#use(fingerprint, { grant, isIssued, grace: kind === 'replaced' ? GRACE_MS : 0, usedAt: 0 })
    }
    const carried = given.filter((name) => !NO_TOKEN.test(sent[name] ?? ''))
    const changed = carried.filter((name) => sent[name] !== headers[name])
    // A header that was sent and stays the same, beside one that was missing, does not show who is calling.
    const hasReplaced = changed.length > 0 || (carried.length > 0 && carried.length === given.length)
    note(hasReplaced ? 'replaced' : 'possible', [])
    // Later calls may carry all of the new headers, or only those that this one did.
    if (changed.length) note('replaced', changed)
    if (carried.length < given.length) note('replaced', given)
    if (session.latest) Object.assign(session.latest, { headers: undefined, replacedAt: grant.at })
    session.latest = grant
    return grant
  }

  #use(fingerprint: string, entry: Entry): void {
    const entries = this.#entries
    entry.usedAt = monotonic()
    entries.delete(fingerprint)
    entries.set(fingerprint, entry)
    for (const [oldest, { usedAt }] of entries) {
      if (entries.size <= MAX_FINGERPRINTS && entry.usedAt - usedAt <= MAX_IDLE_MS) break
      entries.delete(oldest)
    }
  }
}
