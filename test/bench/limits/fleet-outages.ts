import { INTERVAL, LIMIT, runOutages } from '../../../packages/redis/test/outage-fleet.ts'
import { buildReleased, LATEST } from '../../../packages/redis/test/released.ts'
import { scratch } from '../../packaging/workspace.ts'
import { row } from '../outage/targets.ts'

export async function outages() {
  const seed = Number(process.env.SEED ?? 1)
  const rounds = Number(process.env.ROUNDS ?? 5)
  console.log(
    `8 processes under ${LIMIT} in ${INTERVAL} ms, from seed ${seed}. In each of ${rounds} rounds, their Redis is`,
  )
  console.log('paused, restarted empty, failed over and stripped of its subscribers.')
  console.log('Target: no call fails or hangs, and the limit holds whenever Redis is back.')
  const released = scratch((remove) => process.once('exit', remove))
  await buildReleased(released, LATEST)
  const fleets = { 'no burst': {}, 'burst 10': { burst: 10 }, [`half on ${LATEST}`]: { released } }
  for (const [i, [name, fleet]] of Object.entries(fleets).entries()) {
    const run = await runOutages({ seed: seed + i, rounds, calm: 3000, ...fleet })
    const { calls, failures, hung, longest, fullest, used, mishaps, unprovoked, old } = run
    row(
      name,
      `${failures.length} of ${calls} calls fail, ${hung} hang, longest ${longest} ms; at most ${fullest} in an interval, ${(100 * used).toFixed(0)}% of the limit used; rejoined within ${Math.max(...mishaps.map(({ rejoin }) => rejoin))} ms (${unprovoked} lost Redis at other times)`,
      !failures.length && !hung && fullest > 0 && fullest <= LIMIT,
    )
    if (old.calls)
      row('  the earlier release', `${old.failures.length} of ${old.calls} calls fail, ${old.hung} hang`)
  }
}
