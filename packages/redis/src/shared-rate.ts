import { randomUUID } from 'node:crypto'
import { hostClock, startTimer } from '@mulligan/core/internal'
import type { DeclaredRate, Meter } from '@mulligan/http/internal'
import type { Link } from './link.ts'
import { LEASE, RATE } from './rate-script.ts'
import { rateKey } from './stored-format.ts'

/** While units are held, Redis is told so this often, in milliseconds. */
const HEARTBEAT = LEASE / 4
/** Processes that start together would each take the whole limit, so calls wait this long for a store's first join. */
const JOINING = 1000
const POLL = 10
/** Sums of costs that are fractions drift. */
const ROUNDING = 1e-6

/** Until when calls wait for each link. It is 0 once the link has been up. */
const joinDeadlines = new WeakMap<Link, number>()

function isJoining(link: Link): boolean {
  const deadline = link.up ? 0 : (joinDeadlines.get(link) ?? hostClock() + JOINING)
  joinDeadlines.set(link, deadline)
  return hostClock() < deadline
}

/**
 * One allowance of a declared rate, in Redis. A request needs room in the local one too, which therefore knows what this
 * process has spent when it has to take over.
 */
export class SharedRate implements Meter {
  readonly #link: Link
  readonly #prefix: string
  readonly #local: DeclaredRate
  readonly #id = randomUUID()
  /** Units that Redis has granted and the queue is about to use. */
  #granted = 0
  #grantedAt = 0
  /** The cost of the latest request that found no grant. */
  #cost = 0
  #mustAsk = false
  /** Redis had no room. Every command asks again, so that this process keeps its place. */
  #isInLine = false
  #askAt = 0
  /** The limit under which Redis said to wait until then. */
  #askedUnder: unknown
  /** Units that are spent, and by when they will have reached the server. Redis has yet to hear of them. */
  #spent = 0
  #arrival = 0
  #hasNews = false
  #syncing = false
  #stopHeartbeat: (() => void) | undefined

  constructor(link: Link, prefix: string, local: DeclaredRate) {
    this.#link = link
    this.#prefix = prefix
    this.#local = local
  }

  wait(cost: number): number {
    const local = this.#local
    if (isJoining(this.#link)) return POLL
    if (!this.#link.up) return local.wait(cost)
    const wait = local.wait(cost)
    if (wait) return wait
    const now = hostClock()
    // If this process has stalled, the others have written its grant off.
    if (cost <= this.#granted + ROUNDING && now < this.#grantedAt + LEASE) return 0
    if (now < this.#askAt && this.#askedUnder === local.limit) return this.#askAt - now
    this.#cost = cost
    this.#mustAsk = true
    void this.#sync()
    return Infinity
  }

  take(cost: number): void {
    this.#granted = Math.max(0, this.#granted - cost)
    this.#local.take(cost)
  }

  release(cost: number, arrivesIn?: number): void {
    this.#local.release(cost, arrivesIn)
    if (arrivesIn === undefined) this.#askAt = 0
    else {
      this.#spent += cost
      this.#arrival = Math.max(this.#arrival, hostClock() + arrivesIn)
    }
    this.#tell()
  }

  #tell = (): void => {
    this.#hasNews = true
    void this.#sync()
  }

  /** One command is in flight at a time, and carries all that has happened since the last. */
  async #sync(): Promise<void> {
    if (this.#syncing) return
    this.#syncing = true
    this.#stopHeartbeat?.()
    // Calls that are made together join the queue first, and so share a command.
    await undefined
    while (this.#hasNews || this.#mustAsk) await this.#exchange()
    this.#syncing = false
    if (this.#local.held > ROUNDING) this.#stopHeartbeat = startTimer(HEARTBEAT, this.#tell)
  }

  async #exchange(): Promise<void> {
    const { feature, limit, held, waiting, origin, key } = this.#local
    const cost = this.#cost
    const count = this.#mustAsk || this.#isInLine ? waiting : 0
    const sentAt = hostClock()
    const spent = [this.#spent, Math.max(0, this.#arrival - sentAt)]
    this.#spent = 0
    this.#hasNews = false
    const name = rateKey(this.#prefix, origin, [limit.name, key])
    const mine = held > ROUNDING ? held : 0
    const args = [feature, limit.size, limit.interval, this.#id, mine, cost, count, ...spent]
    const reply = await this.#link.run(RATE, name, args)
    this.#granted = Number(reply?.[0] ?? 0) * cost
    this.#grantedAt = sentAt
    this.#askAt = hostClock() + Number(reply?.[1] ?? 0)
    this.#askedUnder = limit
    this.#isInLine = Number(reply?.[1]) > 0
    this.#mustAsk = false
    this.#local.wake()
    // What the queue has not used goes back with the next command.
    if (this.#granted > ROUNDING) this.#hasNews = true
    this.#granted = 0
  }
}
