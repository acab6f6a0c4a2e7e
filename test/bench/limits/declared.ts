// 500 calls at once under a limit of 50 a second, beside other limiters.
import { onFakeClock } from '../../simulation/clock.ts'
import { row } from '../outage/targets.ts'
import { type Counter, fixedWindow, host, slidingWindow, uneven } from './hosts.ts'
import { LIMIT_REQ, withNginx } from './nginx.ts'
import { CONTENDERS, type Contender, type Send } from './peers.ts'

const CALLS = 500
/** Each also shifts the fixed window. With few, a peer can miss the phases at which its requests straddle an edge. */
const SEEDS = 20

interface Run {
  limited: number
  seconds: number
}

async function batch(contender: Contender, fetch: Send, url: string): Promise<Run> {
  let limited = 0
  const send = contender.wrap(async (url) => {
    const response = await fetch(url)
    if (response.status === 429) limited++
    return response
  })
  const start = performance.now()
  await Promise.all(Array.from({ length: CALLS }, async () => (await send(url)).arrayBuffer()))
  return { limited, seconds: (performance.now() - start) / 1000 }
}

/** The peers also read `Date.now` and set intervals, which here follow the fake clock until `work` is done. */
async function withFakeDates<T>(work: () => Promise<T>): Promise<T> {
  const real = { setInterval, clearInterval }
  const { now } = Date
  let done = false
  Date.now = () => performance.now()
  Object.assign(globalThis, {
    setInterval(fire: () => void, ms: number) {
      const interval = { on: true, unref: () => interval }
      const tick = () => {
        if (done || !interval.on) return
        setTimeout(tick, ms)
        fire()
      }
      setTimeout(tick, ms)
      return interval
    },
    clearInterval: (interval = { on: true }) => Object.assign(interval ?? {}, { on: false }),
  })
  try {
    return await work()
  } finally {
    done = true
    Date.now = now
    Object.assign(globalThis, real)
  }
}

async function modelled(contender: Contender, counter: (seed: number) => Counter): Promise<Run> {
  const mean = { limited: 0, seconds: 0 }
  for (let seed = 1; seed <= SEEDS; seed++) {
    const { fetch } = host(counter(seed), uneven(seed))
    const run = await onFakeClock(() => withFakeDates(() => batch(contender, fetch, 'http://api.test/')))
    mean.limited += run.limited / SEEDS
    mean.seconds += run.seconds / SEEDS
  }
  return mean
}

/** `least` is the fewest seconds that the limit allows a contender. */
async function compare(
  contenders: Contender[],
  least: (contender: Contender) => number,
  run: (contender: Contender) => Promise<Run>,
) {
  const runs = []
  for (const contender of contenders) runs.push({ contender, ...(await run(contender)) })
  const best = Math.min(
    ...runs.filter((run) => !run.contender.ours && !run.limited).map((run) => run.seconds),
  )
  for (const { contender, limited, seconds } of runs) {
    const figures = `${seconds.toFixed(2)} s, ${+limited.toFixed(2)} 429s`
    const name = contender.name.padEnd(86)
    const [ofBest, ofLeast] = [seconds / best, seconds / least(contender)]
    if (!contender.ours) row(name, figures)
    else
      row(
        name,
        `${figures} (${ofBest.toFixed(3)} of the best peer with none, ${ofLeast.toFixed(3)} of the least)`,
        !limited && ofBest <= 1.05 && ofLeast <= 1.1,
      )
  }
}

const TARGET = 'Target: no 429, within 5% of the fastest peer with none, and within 10% of the least time.'

export async function nginx() {
  console.log(`${CALLS} calls at once to nginx, limit_req at 50/s with burst 20. ${TARGET}`)
  // nginx lets one more than its burst through at once.
  await compare(
    CONTENDERS.filter(({ windowsOnly }) => !windowsOnly),
    () => (CALLS - 21) / 50,
    (contender) => withNginx(LIMIT_REQ, (url) => batch(contender, fetch, url)),
  )
}

export async function windows() {
  const counters = {
    fixed: (seed: number) => fixedWindow(50, 1000, (seed * 1000) / SEEDS),
    sliding: () => slidingWindow(50, 1000),
  }
  for (const [name, counter] of Object.entries(counters)) {
    console.log(
      `${CALLS} calls at once to a modelled ${name} window of 50/s; mean of ${SEEDS} seeds. ${TARGET}`,
    )
    // A declared burst of 20 is a limit too: the other 480 cannot go faster than 50 a second.
    const least = ({ windowsOnly }: Contender) => (CALLS - (windowsOnly ? 50 : 20)) / 50
    await compare(CONTENDERS, least, (contender) => modelled(contender, counter))
  }
}
