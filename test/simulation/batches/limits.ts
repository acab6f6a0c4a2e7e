/** What a modelled host allows. Times are milliseconds. */
export type LimitSpec =
  | { kind: 'none' }
  | { kind: 'bucket'; perSecond: number; burst: number }
  /** A minute's worth of tokens, of which a request takes `cost` on average. */
  | { kind: 'tokens'; perSecond: number; cost: number }
  /** `phase` is the share of the first window that has passed when the batch begins. */
  | { kind: 'fixed'; perSecond: number; window: number; phase: number }
  | { kind: 'sliding'; perSecond: number; window: number }
  | { kind: 'at-once'; most: number }
  | { kind: 'random'; share: number }

export interface Arrival {
  at: number
  /** How long the host works on it. */
  work: number
  /** Its tokens, as a share of the average. */
  size: number
  luck: number
}

export interface Decision {
  /** 0 if the request is accepted, or else how long until it would be. */
  wait: number
  /** A sliding window's `period` is when a fixed one would end, if each began with a request. NestJS tells of that. */
  quota?: { limit: number; remaining: number; reset: number; period?: number }
}

export type Limit = (arrival: Arrival) => Decision

function bucket(limit: number, perSecond: number, costOf: (arrival: Arrival) => number): Limit {
  let [level, last] = [limit, 0]
  return (arrival) => {
    level = Math.min(limit, level + ((arrival.at - last) * perSecond) / 1000)
    last = arrival.at
    const missing = costOf(arrival) - level
    const wait = missing > 1e-6 ? (missing * 1000) / perSecond : 0
    if (!wait) level = Math.max(0, -missing)
    return {
      wait,
      quota: { limit, remaining: Math.floor(level), reset: ((limit - level) * 1000) / perSecond },
    }
  }
}

export function limitOf(spec: LimitSpec): Limit {
  switch (spec.kind) {
    case 'none':
      return () => ({ wait: 0 })
    case 'random':
      return ({ luck }) => ({ wait: luck < spec.share ? 1 : 0 })
    case 'bucket':
      return bucket(spec.burst, spec.perSecond, () => 1)
    case 'tokens': {
      const perSecond = spec.perSecond * spec.cost
      return bucket(60 * perSecond, perSecond, ({ size }) => Math.ceil(size * spec.cost))
    }
    case 'fixed': {
      const limit = (spec.perSecond * spec.window) / 1000
      let [end, remaining] = [Math.ceil((1 - spec.phase) * spec.window), limit]
      return ({ at }) => {
        for (; at >= end; end += spec.window) remaining = limit
        const wait = remaining ? 0 : end - at
        if (!wait) remaining--
        return { wait, quota: { limit, remaining, reset: end - at } }
      }
    }
    case 'sliding': {
      const limit = (spec.perSecond * spec.window) / 1000
      const ends: number[] = []
      let [oldest, period] = [0, 0]
      return ({ at }) => {
        if (at >= period) period = at + spec.window
        while (ends[oldest] <= at) oldest++
        const wait = ends.length - oldest < limit ? 0 : ends[oldest] - at
        if (!wait) ends.push(at + spec.window)
        return {
          wait,
          quota: { limit, remaining: limit - ends.length + oldest, reset: ends[oldest] - at, period },
        }
      }
    }
    case 'at-once': {
      const slots = new Array<number>(spec.most).fill(0)
      return ({ at, work }) => {
        const free = slots.findIndex((end) => end <= at)
        if (free < 0) return { wait: Math.min(...slots) - at }
        slots[free] = at + work
        return { wait: 0 }
      }
    }
  }
}
