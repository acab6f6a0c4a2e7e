import { hostClock } from '@mulligan/core/internal'
import type { Driver } from './client.ts'
import { Link, type Peer } from './link.ts'
import { READ_HOLDS, WRITE_HOLDS } from './scripts.ts'
import { holdsKey, isCooldown, LINGER, LONGEST_HOLD, MAX_HOLDS } from './stored-format.ts'

/** Members in one command. */
const BATCH = 500

/** Deleting first makes the member the newest, so that the cap drops the one that changed longest ago. */
function put<T>(map: Map<string, T>, member: string, value: T): void {
  map.delete(member)
  map.set(member, value)
  if (map.size > MAX_HOLDS) map.delete(map.keys().next().value as string)
}

function takeBatch<T>(map: Map<string, T>): [string, T][] {
  const batch: [string, T][] = []
  for (const entry of map) {
    map.delete(entry[0])
    if (batch.push(entry) === BATCH) break
  }
  return batch
}

/**
 * This process's copy of the fleet's cooldowns and open breakers, so that a call learns of them with no round trip.
 * A message only names a member, whose value is then read from the set: channels are shared by all databases of a
 * server and ignore a client's key prefix, so a message alone proves nothing.
 */
export class Holds implements Peer {
  readonly channel: string
  readonly link: Link
  /** No cooldown lasts past this, so later calls need not hash their key. */
  lastCooldown = 0
  /** When each hold ends, on the host clock. */
  #ends = new Map<string, number>()
  #unsent = new Map<string, number | undefined>()
  #stale = new Map<string, true>()
  #syncing = false

  constructor(driver: Driver, prefix: string, timeout: number) {
    this.channel = holdsKey(prefix)
    this.link = new Link(driver, timeout, this)
  }

  end(member: string): number | undefined {
    const end = this.#ends.get(member)
    if (end === undefined || hostClock() < end + LINGER) return end
    this.#ends.delete(member)
    return undefined
  }

  /** Changes this process's copy alone. `undefined` removes the hold. */
  note(member: string, ms: number | undefined): void {
    if (ms === undefined) {
      this.#ends.delete(member)
      return
    }
    const end = hostClock() + ms
    put(this.#ends, member, end)
    if (isCooldown(member)) this.lastCooldown = Math.max(this.lastCooldown, end)
  }

  /** Tells the fleet too, now or on rejoining. */
  announce(member: string, ms: number | undefined): void {
    this.note(member, ms)
    put(this.#unsent, member, this.#ends.get(member))
    void this.#sync()
  }

  heard(member: string): void {
    put(this.#stale, member, true)
    void this.#sync()
  }

  async load(run: Parameters<Peer['load']>[0]): Promise<void> {
    this.#stale.clear()
    this.#apply(await run(READ_HOLDS, this.channel), this.#ends.keys())
  }

  joined(): void {
    void this.#sync()
  }

  #apply(reply: unknown[], asked: Iterable<string>): void {
    for (const member of asked) if (!this.#unsent.has(member)) this.#ends.delete(member)
    for (let i = 0; i < reply.length; i += 2) {
      const member = String(reply[i])
      if (!this.#unsent.has(member)) this.note(member, Number(reply[i + 1]))
    }
  }

  /** One command is in flight at a time, so a storm of changes becomes a few batches. */
  async #sync(): Promise<void> {
    if (this.#syncing) return
    this.#syncing = true
    while (this.link.up && this.#unsent.size + this.#stale.size) {
      if (this.#unsent.size) await this.#write()
      if (!this.#stale.size) continue
      const members = takeBatch(this.#stale).map(([member]) => member)
      const reply = await this.link.run(READ_HOLDS, this.channel, members)
      if (reply) this.#apply(reply, members)
    }
    this.#syncing = false
  }

  async #write(): Promise<void> {
    const now = hostClock()
    const batch = takeBatch(this.#unsent).filter(([member, end = 0]) => end > now || !isCooldown(member))
    const args = batch.flatMap(([member, end]) => [
      member,
      end === undefined ? -1 : Math.min(LONGEST_HOLD, Math.max(0, Math.ceil(end - now))),
    ])
    if (await this.link.run(WRITE_HOLDS, this.channel, [this.channel, ...args])) return
    for (const [member, end] of batch) if (!this.#unsent.has(member)) put(this.#unsent, member, end)
  }
}
