import { hostClock } from '@mulligan/core/internal'
import { put, takeOldest } from './capped.ts'
import type { Driver } from './client.ts'
import { Link, type Peer } from './link.ts'
import { BATCH, type ResetScope, Resets } from './resets.ts'
import { READ_HOLDS, WRITE_HOLDS } from './scripts.ts'
import {
  checkKey,
  holdsKey,
  isCooldown,
  keyedKey,
  keyedMember,
  LINGER,
  LONGEST_HOLD,
  MAX_HOLDS,
  originOf,
} from './stored-format.ts'

/** One origin's local cooldowns, which keep a copy of a hold. */
export interface Follower {
  readonly origin: string
  /** Forgets them. */
  reset?(): void
}

/** When each member ends, on the host clock, or `undefined` to remove it. */
type Changes = Map<string, number | undefined>

/**
 * This process's copy of the fleet's cooldowns and open breakers, so that a call learns of them with no round trip.
 * A message only names a member, whose value is then read from the set: channels are shared by all databases of a
 * server and ignore a client's key prefix, so a message alone proves nothing.
 */
export class Holds implements Peer {
  readonly channel: string
  readonly checkKey: string
  readonly link: Link
  /** No cooldown lasts past this, so later calls need not hash their key. */
  lastCooldown = 0
  readonly #prefix: string
  /** When each hold ends, on the host clock. */
  #ends = new Map<string, number>()
  #followers = new Map<string, { end: number; all: Set<Follower> }>()
  #unsent: Changes = new Map()
  /** For the set that tells the origin of each keyed cooldown. */
  #unsentKeyed: Changes = new Map()
  #stale = new Map<string, true>()
  #resets = new Resets()
  #syncing = false

  constructor(driver: Driver, prefix: string, timeout: number) {
    this.channel = holdsKey(prefix)
    this.checkKey = checkKey(prefix)
    this.#prefix = prefix
    this.link = new Link(driver, timeout, this)
    this.link.onJoin.push(() => void this.#sync())
  }

  /** When the hold ends, unless its origin is being reset. */
  end(member: string, origin: string): number | undefined {
    const end = this.#ends.get(member)
    if (end === undefined) return end
    if (this.#resets.isPending && !this.#unsent.has(member) && this.#resets.covers(origin)) return undefined
    if (hostClock() < end + LINGER) return end
    this.#remove(member)
    return undefined
  }

  /** Changes this process's copy alone. `undefined` removes the hold. */
  note(member: string, ms: number | undefined): void {
    if (ms === undefined) {
      this.#ends.delete(member)
      return
    }
    const end = hostClock() + ms
    put(this.#ends, member, end, MAX_HOLDS)
    if (isCooldown(member)) this.lastCooldown = Math.max(this.lastCooldown, end)
  }

  /** Tells the fleet too, now or on rejoining. */
  announce(member: string, ms: number | undefined): void {
    this.note(member, ms)
    put(this.#unsent, member, this.#ends.get(member), MAX_HOLDS)
    void this.#sync()
  }

  /** Has `follower` reset if another process removes the cooldown, and tells Redis the origin of a keyed one. */
  follow(member: string, follower: Follower): void {
    const end = this.#ends.get(member) ?? 0
    const known = this.#followers.get(member)
    const all = (known?.all ?? new Set<Follower>()).add(follower)
    if (known && end <= known.end) return
    put(this.#followers, member, { end, all }, MAX_HOLDS)
    if (originOf(member)) return
    put(this.#unsentKeyed, keyedMember(member, follower.origin), end, MAX_HOLDS)
    void this.#sync()
  }

  /** Removes the holds and the counts of some origins: here at once, and in Redis now or on rejoining. */
  reset(scope: ResetScope): void {
    const these = new Resets()
    these.add(scope)
    for (const member of this.#unsent.keys()) {
      const [follower] = this.#followers.get(member)?.all ?? []
      if (these.covers(originOf(member) ?? follower?.origin)) {
        this.#unsent.delete(member)
        this.#ends.delete(member)
      }
    }
    this.#resets.add(scope)
    void this.#sync()
  }

  heard(member: string): void {
    // A process that joins publishes an empty message, to try the channel out.
    if (!member) return
    put(this.#stale, member, true, MAX_HOLDS)
    void this.#sync()
  }

  async load(send: Parameters<Peer['load']>[0]): Promise<void> {
    this.#stale.clear()
    // What is missing here may have been lost and not reset, so followers keep their copies.
    this.#apply(await send({ script: READ_HOLDS, key: this.channel }), this.#ends.keys())
  }

  #apply(reply: unknown[], asked: Iterable<string>): void {
    for (const member of asked) if (!this.#unsent.has(member)) this.#ends.delete(member)
    for (let i = 0; i < reply.length; i += 2) {
      const member = String(reply[i])
      if (!this.#unsent.has(member)) this.note(member, Number(reply[i + 1]))
    }
  }

  #remove(member: string): void {
    const followers = this.#followers.get(member)
    this.#ends.delete(member)
    this.#followers.delete(member)
    if (followers && followers.end > hostClock()) for (const follower of followers.all) follower.reset?.()
  }

  /** One command is in flight at a time, so a storm of changes becomes a few batches. */
  async #sync(): Promise<void> {
    if (this.#syncing) return
    this.#syncing = true
    const { link } = this
    while (
      link.up &&
      (this.#resets.isPending || this.#unsent.size + this.#unsentKeyed.size + this.#stale.size)
    ) {
      // What is unsent is newer than a pending reset.
      if (this.#resets.isPending) {
        for (const member of await this.#resets.run(link, this.#prefix))
          if (!this.#unsent.has(member)) this.#remove(member)
        continue
      }
      await Promise.all([
        this.#write(this.#unsent, this.channel, this.channel),
        this.#write(this.#unsentKeyed, keyedKey(this.#prefix), ''),
      ])
      if (this.#stale.size) await this.#read()
    }
    this.#syncing = false
  }

  async #read(): Promise<void> {
    const members = takeOldest(this.#stale, BATCH).map(([member]) => member)
    const reply = await this.link.run(READ_HOLDS, this.channel, members)
    if (!reply) return
    this.#apply(reply, members)
    for (const member of members) if (!this.#ends.has(member)) this.#remove(member)
  }

  async #write(changes: Changes, key: string, channel: string): Promise<void> {
    const now = hostClock()
    const batch = takeOldest(changes, BATCH).filter(([member, end = 0]) => end > now || !isCooldown(member))
    const args = batch.flatMap(([member, end]) => [
      member,
      end === undefined ? -1 : Math.min(LONGEST_HOLD, Math.max(0, Math.ceil(end - now))),
    ])
    if (!batch.length || (await this.link.run(WRITE_HOLDS, key, [channel, ...args]))) return
    for (const [member, end] of batch) if (!changes.has(member)) put(changes, member, end, MAX_HOLDS)
  }
}
