import type { Quota } from './quota-headers.ts'
import { type Reading, TrackedQuota } from './tracked-quota.ts'

/** Milliseconds. An answer that takes longer still tells of the time when its request arrived. */
const TRANSIT = 100
/** While a quota is spent, a route that may draw on it waits this many milliseconds for its first request to be refused. */
const ALONE = 1000
/** Servers round a reset up, so a window may end this many milliseconds early, or seem that much longer. */
const ROUNDED_UP = 2000

/** One request, and the quotas as it left. */
export interface Draw {
  readonly at: number
  readonly position: number
  readonly inFlight: number
  readonly quotas: readonly { quota: TrackedQuota; position: number; before: Reading | undefined }[]
}

/** The milliseconds for which the host had a request. */
export const ageOf = ({ at }: Draw, now: number): number => Math.max(0, now - at - TRANSIT)

/** The method, and the first segment of the path that is not `api`, a version or an id. */
export function routeOf(method: string, url: string): string {
  const segments = (url.split(/[?#]/, 1)[0] as string).split('/', 9).slice(3)
  return `${method} ${segments.find((each) => !/^api$|\d/.test(each))?.slice(0, 50) ?? ''}`
}

/** Learns which of a credential's quotas one route draws on: those that its latest answer named. */
export class QuotaRoute {
  /** Missing until the host has answered. */
  #quotas: TrackedQuota[] | undefined
  #sent = 0
  #busySince = -Infinity
  #inFlight = 0
  #hasOwnQuotas = false
  readonly #all: ReadonlyMap<string, QuotaRoute>
  readonly #readings = new WeakSet<Reading>()

  /** `all` are the routes of its credential. */
  constructor(all: ReadonlyMap<string, QuotaRoute>) {
    this.#all = all
  }

  reset(): void {
    this.#quotas = undefined
    this.#hasOwnQuotas = false
  }

  /** Milliseconds until its quotas have room. One that has none within `max` is left for the host to enforce. */
  wait(now: number, max: number = Infinity): number {
    let longest = 0
    for (const quota of this.#quotas ?? []) {
      const wait = quota.wait(now, this.#inFlight)
      if (wait <= max + ROUNDED_UP) longest = Math.max(longest, wait)
    }
    const isAlone =
      !this.#quotas &&
      this.#inFlight &&
      [...this.#all.values()].some((each) => each.#quotas && each.wait(now))
    return isAlone ? Math.max(0, this.#busySince + ALONE - now) : longest
  }

  send(now: number): Draw {
    const quotas = (this.#quotas ?? []).map((quota) => {
      quota.take(now)
      return { quota, position: quota.sent, before: quota.latest }
    })
    if (!this.#inFlight) this.#busySince = now
    return { at: now, position: ++this.#sent, inFlight: this.#inFlight++, quotas }
  }

  /** The request is over. Without `told`, the host has not answered it, though a cache may have. */
  end(draw: Draw, now: number, told?: readonly Quota[], isRefused = false): void {
    this.#inFlight--
    if (!told) return
    const quotas = told.flatMap((each) => this.#read(each, draw, now, isRefused) ?? [])
    // An answer that tells nothing may come from a gateway.
    this.#quotas = quotas.length ? quotas : (this.#quotas ?? []).filter((quota) => !quota.isOver(now))
  }

  #read(told: Quota, draw: Draw, now: number, isRefused: boolean): TrackedQuota | undefined {
    const { limit, remaining = (limit ?? 0) - 1, reset = told.window } = told
    if (reset === undefined || remaining < 0) return undefined
    const name = `${told.name} ${limit}`
    const isNamed = (quota: TrackedQuota): boolean => quota.name === name
    const drawn = draw.quotas.find(({ quota }) => isNamed(quota))
    let quota = this.#quotas?.find(isNamed)
    if (!quota && !this.#hasOwnQuotas)
      for (const route of this.#all.values()) if (!route.#hasOwnQuotas) quota ??= route.#quotas?.find(isNamed)
    // A window's level never rises, so if it is above what another route was told before, the two count apart.
    const before = drawn?.before ?? quota?.latest
    const isApart =
      !this.#hasOwnQuotas &&
      !told.name &&
      before &&
      !this.#readings.has(before) &&
      before.at <= draw.at &&
      remaining > before.remaining &&
      now < before.at + before.reset - ROUNDED_UP
    if (isApart) this.#hasOwnQuotas = true
    if (!quota || isApart) quota = new TrackedQuota(name)
    // The requests that are under way have not been counted yet.
    if (!this.#quotas?.includes(quota)) for (let i = this.#inFlight; i >= 0; i--) quota.take(now)
    // A policy alone tells no level, so its window is taken to begin with this request.
    if (told.remaining === undefined && !quota.isOver(now)) return quota
    const reading = {
      ...told,
      remaining,
      reset,
      isRefused,
      at: now - ageOf(draw, now),
      sentAt: draw.at,
      position: drawn?.quota === quota ? drawn.position : quota.sent - (this.#sent - draw.position),
      overtaken: draw.inFlight,
      unanswered: [...this.#all.values()].reduce((sum, route) => sum + route.#inFlight, 0),
    }
    this.#readings.add(reading)
    quota.read(reading, now)
    return quota
  }
}
