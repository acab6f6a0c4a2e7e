import { percentile, play, type Result, type Shape, servedWithin } from './play.ts'
import type { Family } from './shapes.ts'

export interface Check {
  name: keyof typeof BOUNDS
  value: number
  /** How far the value is past its bound. Above 0 is a miss. */
  excess: number
}

export const BOUNDS = {
  'points served below the better rival': { most: 2 },
  "slowest call after a blip, over the plain loop's": { most: 5 },
  "points served below the plain loop after a blip, within twice that loop's slowest time plus a second": {
    most: 2,
  },
  'load on a dead host': { most: 1.1 },
  "median time to an error, over the plain loop's": { most: 1.5 },
  "99th percentile time to an error, over the plain loop's": { most: 1.5 },
  'tries of a lone caller': { least: 3 },
  'served when congested, over no retries': { least: 0.85 },
  'seconds that the last calls are held by a cooldown': { most: 2 },
}

function check(name: Check['name'], value: number): Check {
  const bound = BOUNDS[name]
  return { name, value, excess: 'most' in bound ? value - bound.most : bound.least - value }
}

/** The time that the last twentieth of the calls took beyond a good answer. The median, since some meet a new 429. */
async function backlog(shape: Shape, { calls }: Result): Promise<number> {
  const unhindered = await play({ ...shape, host: { kind: 'flaky', share: 0 } }, 'once')
  const last = -Math.ceil(calls.length / 20)
  return (percentile(calls.slice(last), 0.5) - percentile(unhindered.calls.slice(last), 0.5)) / 1000
}

/** Plays a shape with each contestant, and compares them on what applies to it. */
export async function compare(family: Family, shape: Shape) {
  const mulligan = await play(shape, 'mulligan')
  const plain = await play(shape, 'plain')
  const once = await play(shape, 'once')
  const slower = (share: number) => percentile(mulligan.calls, share) / percentile(plain.calls, share)
  const checks: Check[] = []

  const failedRequests = 1 - plain.served / plain.load
  const recovers = shape.host.kind === 'outage' || plain.served >= 0.99
  if (family === 'congested') {
    checks.push(check('served when congested, over no retries', mulligan.served / once.served))
  }
  if (recovers || failedRequests <= 0.5 || family === 'flaky' || family === 'dead-route') {
    const gap = Math.max(plain.served, once.served) - mulligan.served
    checks.push(check('points served below the better rival', 100 * gap))
  }
  if (family === 'blip') {
    const inTime = servedWithin(mulligan.calls, 2 * percentile(plain.calls, 1) + 1000)
    checks.push(
      check("slowest call after a blip, over the plain loop's", slower(1)),
      check(
        "points served below the plain loop after a blip, within twice that loop's slowest time plus a second",
        100 * (plain.served - inTime),
      ),
    )
  }
  if (family === 'lone') checks.push(check('tries of a lone caller', mulligan.load))
  if (family === 'dead') {
    checks.push(
      check('load on a dead host', mulligan.load),
      check("median time to an error, over the plain loop's", slower(0.5)),
      check("99th percentile time to an error, over the plain loop's", slower(0.99)),
    )
  }
  if (family === 'cooldown') {
    checks.push(check('seconds that the last calls are held by a cooldown', await backlog(shape, mulligan)))
  }
  return { checks, results: { mulligan, plain, once } }
}
