import { randomUUID } from 'node:crypto'
import { hostClock } from '@mulligan/core/internal'
import type { DeclaredRate, Meter } from '@mulligan/http/internal'
import { Grant } from './grant.ts'
import { startIdleTimer } from './idle-timer.ts'
import type { Link } from './link.ts'
import { LEASE, RATE, TOTAL } from './rate-script.ts'
import type { Reporter, Reporters } from './reporters.ts'
import { Spending } from './spending.ts'
import { rateKey } from './stored-format.ts'

/** While units are held, Redis is told so this often, in milliseconds. */
const HEARTBEAT = LEASE / 4
/** Milliseconds between two looks at whether the store has first joined. */
const POLL = 10
/** Sums of costs that are fractions drift. */
const ROUNDING = 1e-6

/** Redis has no room for `cost`, or more, under this limit before the time `until`. */
interface Refusal {
  size: number
  interval: number
  cost: number
  until: number
}

/** What the rates of one store have in common. */
export interface RateContext {
  link: Link
  prefix: string
  reporters: Reporters
}

/**
 * One allowance of a declared rate, in Redis. A request needs room in the local one too, which therefore knows what this
 * process has spent when it has to take over.
 */
export class SharedRate implements Meter, Reporter {
  readonly #context: RateContext
  readonly #local: DeclaredRate
  readonly #id = randomUUID()
  readonly #spending = new Spending()
  #grant: Grant | undefined
  /** The cost of the latest request that found no grant. */
  #cost = 0
  /** Until when to ask again. Meanwhile every command asks too, so that this process keeps its place in line. */
  #inLine: Refusal | undefined
  /** Until what the fleet has spent leaves room. That holds even if Redis goes away. */
  #spentOut: Refusal | undefined
  #mustAsk = false
  #hasNews = false
  #syncing: Promise<void> | undefined
  #timer: NodeJS.Timeout | undefined

  constructor(context: RateContext, local: DeclaredRate) {
    this.#context = context
    this.#local = local
  }

  wait(cost: number): number {
    const { link } = this.#context
    const wait = Math.max(this.#local.wait(cost), this.#left(this.#spentOut, cost))
    if (wait) return wait
    if (!link.up) return link.isStarting() ? POLL : 0
    if (this.#grant?.offer(cost)) return 0
    const inLine = this.#left(this.#inLine, cost)
    if (inLine) return inLine
    this.#cost = cost
    this.#mustAsk = true
    void this.report()
    return Infinity
  }

  take(cost: number): void {
    this.#grant?.take(cost)
    this.#local.take(cost)
    if (this.#context.link.up) return
    // Redis has not granted these units, and must hear of them on rejoining even if no answer has come by then.
    this.#context.reporters.add(this)
    void this.report()
  }

  release(cost: number, arrival?: number): void {
    const local = this.#local
    if (arrival !== undefined) {
      this.#spending.add(cost, Math.max(0, arrival - local.clock.now()), local.limit.interval)
      this.#context.reporters.add(this)
    }
    local.release(cost, arrival)
    void this.report()
  }

  hasSpent(): boolean {
    return this.#local.held > ROUNDING || !this.#spending.isEmpty(this.#local.limit.interval)
  }

  /** One command is in flight at a time, and carries all that has happened since the last. */
  report(): Promise<void> {
    this.#hasNews = true
    this.#syncing ??= this.#sync()
    return this.#syncing
  }

  #left(refusal: Refusal | undefined, cost: number): number {
    const { size, interval } = this.#local.limit
    const applies = refusal?.size === size && refusal.interval === interval && cost >= refusal.cost
    return applies ? Math.max(0, refusal.until - hostClock()) : 0
  }

  async #sync(): Promise<void> {
    clearTimeout(this.#timer)
    // Calls that are made together join the queue first, and so share a command.
    await undefined
    while (this.#hasNews) await this.#exchange()
    this.#syncing = undefined
    this.#setTimer()
  }

  /** Redis must hear in time that units are still held, that a grant goes back, or that this process still waits. */
  #setTimer(): void {
    const now = hostClock()
    const grant = this.#grant?.units ? this.#grant : undefined
    const heartbeat = this.#local.held > ROUNDING ? now + HEARTBEAT : Infinity
    const due = Math.min(heartbeat, grant?.endsAt ?? Infinity, this.#inLine?.until ?? Infinity)
    if (due < Infinity) this.#timer = startIdleTimer(() => void this.report(), Math.ceil(due - now))
  }

  async #exchange(): Promise<void> {
    const { link, prefix } = this.#context
    const local = this.#local
    const { name, size, interval } = local.limit
    const cost = this.#cost
    const waiting = this.#mustAsk ? Math.max(1, local.waiting) : this.#inLine ? local.waiting : 0
    // Most of those that wait may be kept back by another limit, so a grant grows only as the last one was used.
    const count = Math.min(waiting, Math.max(1, 2 * (this.#grant?.uses ?? 0)))
    const sentAt = hostClock()
    if (this.#grant && (count || sentAt >= this.#grant.endsAt)) this.#grant.units = 0
    const held = (local.held > ROUNDING ? local.held : 0) + (this.#grant?.units ?? 0)
    const { total } = this.#spending
    const wasAsked = this.#mustAsk
    this.#hasNews = this.#mustAsk = false
    const args = [
      local.feature,
      size,
      interval,
      this.#id,
      held,
      cost,
      count,
      ...this.#spending.report(interval),
    ]
    const reply = await link.run(RATE, rateKey(prefix, local.origin, [name, local.key]), args)

    const [kept, granted = 0, wait = 0, spentFor = 0] = reply?.map(Number) ?? []
    if (kept === TOTAL.kept) this.#spending.confirm(total)
    if (kept === TOTAL.notKept) this.#spending.forget(total)
    if (kept === TOTAL.lost) {
      this.#spending.confirm(0)
      this.#hasNews = true
      this.#mustAsk ||= wasAsked
      return
    }
    const refusal = { size, interval, cost }
    this.#inLine = wait ? { ...refusal, until: hostClock() + wait } : undefined
    if (spentFor > this.#left(this.#spentOut, cost)) this.#spentOut = { ...refusal, until: sentAt + spentFor }
    if (granted) this.#grant = new Grant(granted * cost, sentAt, link.timeout)
    // To wake the queue for nothing would have it take a grant of another limit, and keep that from the fleet.
    const isAwaited = wasAsked || this.#mustAsk || (count && !wait)
    this.#mustAsk = false
    if (isAwaited) local.wake()
  }
}
