import { createHash } from 'node:crypto'

// Everything that Mulligan keeps in Redis is named here and written by the scripts. Processes of different releases
// share these keys, so a change to a name or a meaning needs a new version. A field that older releases skip does not.
const VERSION = 'v1'

/** Entries in the set of holds. Past it, those that end first are dropped. */
export const MAX_HOLDS = 10_000
/** Milliseconds that an open breaker is remembered after it was due a probe. */
export const LINGER = 60_000
/** The longest hold that is shared: a day. */
export const LONGEST_HOLD = 86_400_000

export const budgetKey = (prefix: string, origin: string): string => `${prefix}:${VERSION}:budget:${origin}`

export const breakerKey = (prefix: string, origin: string): string => `${prefix}:${VERSION}:breaker:${origin}`

/** One allowance of a declared rate. Its key may be a token, so only a hash leaves the process. */
export const rateKey = (prefix: string, origin: string, names: unknown[]): string =>
  `${prefix}:${VERSION}:rate:${origin}:${createHash('sha256').update(names.join('\n')).digest('hex')}`

/** The sorted set of cooldowns and open breakers, and the channel that names each changed member. */
export const holdsKey = (prefix: string): string => `${prefix}:${VERSION}:holds`

/** The sorted set that tells the origin of each keyed cooldown, whose member in the set of holds does not. */
export const keyedKey = (prefix: string): string => `${prefix}:${VERSION}:keyed`

export const keyedMember = (member: string, origin: string): string => `${member} ${origin}`

export function splitKeyed(keyed: string): [member: string, origin: string] {
  const space = keyed.indexOf(' ')
  return [keyed.slice(0, space), keyed.slice(space + 1)]
}

/** Written and deleted in one script, by a process that joins. */
export const checkKey = (prefix: string): string => `${prefix}:${VERSION}:check`

export const breakerMember = (origin: string): string => `b:${origin}`

/** A cooldown key may be a token, so only its hash leaves the process. */
export function cooldownMember(origin: string, key: string | undefined): string {
  if (key === undefined) return `c:${origin}`
  return `c:${createHash('sha256').update(`${origin}\n${key}`).digest('hex')}`
}

/** The origin that a member of the set of holds names. That of a keyed cooldown names none. */
export const originOf = (member: string): string | undefined =>
  /^c:[0-9a-f]{64}$/.test(member) ? undefined : member.slice(2)

export const isCooldown = (member: string): boolean => member.startsWith('c:')
