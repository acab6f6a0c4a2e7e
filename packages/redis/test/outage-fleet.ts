// Eight processes under one rate, on a real Redis that fails in a seeded order.
import { fork } from 'node:child_process'
import { setTimeout as sleep } from 'node:timers/promises'
import { root } from '../../../test/packaging/workspace.ts'
import { type RedisServer, startRedis } from './redis-server.ts'

const PROCESSES = 8
export const LIMIT = 50
export const INTERVAL = 500
/** Milliseconds that a process has, after it rejoins, to report what it has spent. */
const REPORTING = 250
/** How long a process may take to rejoin, and a call to end. */
const PATIENCE = 20_000

const REPLICATION = ['--repl-diskless-sync-delay', '0']

async function until(check: () => unknown, what: string) {
  const deadline = Date.now() + PATIENCE
  while (!(await check())) {
    if (Date.now() > deadline) throw new Error(`Still waiting for ${what} after ${PATIENCE} ms`)
    await sleep(20)
  }
}

/** Each calls `begin` as Redis fails, and lasts about `ms` from then. */
const MISHAPS: Record<string, (redis: RedisServer, ms: number, begin: () => void) => Promise<unknown>> = {
  async paused(redis, ms, begin) {
    begin()
    const thaw = redis.freeze()
    await sleep(ms + 500)
    thaw()
  },
  async 'restarted empty'(redis, ms, begin) {
    begin()
    await redis.stop()
    await sleep(ms)
    await redis.start()
  },
  // The replica misses the last writes, and the old master refuses writes before it goes.
  async 'failed over'(redis, ms, begin) {
    const replica = await startRedis(...REPLICATION, '--replicaof', '127.0.0.1', `${redis.port}`)
    try {
      await until(
        async () => (await replica.cli('info', 'replication')).includes('link_status:up'),
        'the replica',
      )
      await replica.cli('replicaof', 'no', 'one')
      await sleep(ms / 2)
      begin()
      // The old master must not get as far as loading the new one's data.
      await replica.cli('config', 'set', 'repl-diskless-sync-delay', '600')
      await redis.cli('replicaof', '127.0.0.1', `${replica.port}`)
      await sleep(ms / 2)
    } finally {
      await redis.handOver(replica)
    }
    await redis.cli('config', 'set', 'repl-diskless-sync-delay', '0')
  },
  // The limit must hold throughout, so this never begins an outage.
  async 'stripped of subscribers'(redis, ms) {
    for (let i = 0; i < 3; i++) await redis.cli('client', 'kill', 'type', 'pubsub').then(() => sleep(ms / 3))
  },
}

function seeded(seed: number) {
  let state = seed
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0
    return (Math.imul(state ^ (state >>> 15), 2246822519) >>> 0) / 2 ** 32
  }
}

function startMember(job: object) {
  const child = fork(new URL('outage-process.mjs', import.meta.url), [JSON.stringify(job)], { execArgv: [] })
  const member = { child, changes: [] as { state: string; at: number }[], report: undefined }
  child.on('message', (message: { report?: object; state: string; at: number }) =>
    message.report ? Object.assign(member, message) : member.changes.push(message),
  )
  return member
}

/**
 * Each round has every mishap once. With `released`, the folder of an earlier release, half the processes run that. They do
 * not report what they spent on their own, so the limit is then checked from one interval later.
 */
export async function runOutages({
  seed = 1,
  rounds = 1,
  calm = 1200,
  burst = undefined,
  released = undefined,
}) {
  const random = seeded(seed)
  const redis = await startRedis(...REPLICATION)
  const isOld = (i: number) => !!released && i >= PROCESSES / 2
  const members = Array.from({ length: PROCESSES }, (_, i) =>
    startMember({
      folder: isOld(i) ? released : root,
      port: redis.port,
      library: i === 0 ? 'pool' : i % 2 ? 'ioredis' : 'node-redis',
      rateLimit: { limit: LIMIT, interval: INTERVAL, burst },
      callers: 10,
    }),
  )
  const allUp = () => members.every(({ changes }) => changes.at(-1)?.state === 'up')
  const subscribed = async () =>
    (await redis.cli('pubsub', 'numsub', 'mulligan:v1:holds')).endsWith(`\n${PROCESSES}`)
  /** When the fleet need not keep the limit. */
  const outages: [from: number, to: number][] = []
  const mishaps: { name: string; rejoin: number }[] = []
  try {
    await until(allUp, 'the fleet to join')
    const start = Date.now()
    for (const { child } of members) child.send({})
    await sleep(calm / 2)
    for (let round = 0; round < rounds; round++) {
      const order = Object.keys(MISHAPS).map((name) => ({ name, rank: random() }))
      for (const { name } of order.sort((a, b) => a.rank - b.rank)) {
        let from = Infinity
        await MISHAPS[name](redis, 100 + 900 * random(), () => {
          from = Date.now()
        })
        const back = Date.now()
        await until(
          async () => allUp() && (await subscribed()) && allUp(),
          `the fleet to rejoin a Redis that was ${name}`,
        )
        if (from < Infinity) outages.push([from, Date.now()])
        mishaps.push({ name, rejoin: Date.now() - back })
        await sleep(calm + (released ? INTERVAL : 0))
      }
    }
    const end = Date.now()
    for (const { child } of members) child.send({ patience: PATIENCE / 2 })
    await until(() => members.every(({ report }) => report), 'the reports')

    // On a starved machine a process can find Redis late at any time, and an earlier release leaves with its subscriber.
    const downs = members.flatMap(({ changes }, member) =>
      changes.flatMap(({ state, at }, i) =>
        state === 'down'
          ? [{ member, from: at, to: changes.slice(i).find((c) => c.state === 'up')?.at ?? Infinity }]
          : [],
      ),
    )
    const during = (time: number, spans: number[][], after: number) =>
      spans.some(([from, to]) => time >= from && time <= to + after)
    const unprovoked = downs.filter(
      ({ member, from }) => from > start && !isOld(member) && !during(from, outages, 0),
    )
    const spans = [...outages, ...downs.map(({ from, to }) => [from, to])]
    const isChecked = (time: number) =>
      time < end && !during(time, spans, REPORTING + (released ? INTERVAL : 0))
    const sent: number[] = members.flatMap(({ report }) => report.sent).sort((a, b) => a - b)
    let first = 0
    const counts = sent.flatMap((time, i) => {
      while (sent[first] <= time - INTERVAL) first++
      return isChecked(time) ? [i - first + 1] : []
    })
    let checkedFor = 0
    for (let time = start; time < end; time += 10) if (isChecked(time)) checkedFor += 10
    const sum = (reports) => ({
      calls: reports.reduce((total, { calls }) => total + calls, 0),
      failures: reports.flatMap(({ failures }) => failures),
      hung: reports.reduce((total, { hung }) => total + hung, 0),
      longest: Math.max(0, ...reports.map(({ longest }) => longest)),
    })
    return {
      ...sum(members.filter((_, i) => !isOld(i)).map(({ report }) => report)),
      old: sum(members.filter((_, i) => isOld(i)).map(({ report }) => report)),
      mishaps,
      unprovoked: unprovoked.length,
      /** The most requests in any interval that ended while Redis was there, those of the outage before included. */
      fullest: Math.max(0, ...counts),
      checked: counts.length,
      /** The share of the limit that was used while Redis was there. */
      used: (counts.length * INTERVAL) / checkedFor / LIMIT,
    }
  } finally {
    for (const { child } of members) child.kill()
    await redis.stop()
  }
}
