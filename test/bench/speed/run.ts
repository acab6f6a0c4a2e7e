// Usage: npm run bench [-- <pattern for the names of races> [<heats>]]
import { cpus } from 'node:os'
import { install, PEERS } from './libraries.ts'
import { PINNED, reply, start, startServer } from './processes.ts'
import type { Race } from './race.ts'
import { races } from './races/index.ts'
import { type Heat, report } from './report.ts'

/** Two processes with the same code can settle at different speeds, so each heat starts new ones. */
const HEATS = Number(process.argv[3] ?? 3)
const ROUNDS = 21

async function runHeat(race: Race, number: number): Promise<Heat> {
  const { rounds = ROUNDS, warmUp = rounds } = race
  const names = Object.keys(race.runners)
  const costs: Heat = Object.fromEntries(names.map((name) => [name, []]))
  const children = await Promise.all(names.map((name) => start([race.name, name])))
  for (let round = 0; round < warmUp + rounds; round++) {
    // The order turns, so that no runner always goes first.
    for (let turn = 0; turn < names.length; turn++) {
      const index = (turn + round + number) % names.length
      children[index].send('go')
      const cost = (await reply(children[index])) as number
      if (round >= warmUp) costs[names[index]].push(cost)
    }
  }
  for (const child of children) child.disconnect()
  return costs
}

async function measure(race: Race): Promise<Heat[]> {
  const heats: Heat[] = []
  while (heats.length < (race.heats ?? HEATS)) heats.push(await runHeat(race, heats.length))
  return heats
}

await install()
const server = await startServer()
const versions = Object.entries(PEERS).map((entry) => entry.join(' '))
console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0].model}, ${PINNED ? '' : 'not '}pinned`)
console.log(`${versions.join(', ')}\n`)
const wanted = new RegExp(process.argv[2] ?? '')
for (const race of races) if (wanted.test(race.name)) report(race, await measure(race))
server.disconnect()
