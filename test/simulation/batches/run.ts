// tsx test/simulation/batches/run.ts [--shapes 300] [--from 30001] [--random | --neighbours]
// `rateLimit: 'auto'` against drawn hosts. It was tuned on the seeds below 30,000.
import { setImmediate } from 'node:timers/promises'
import { parseArgs } from 'node:util'
import { BOUNDS, missesOf, play, playTogether, type Result } from './play.ts'
import { draw, drawNeighbours, type Shape } from './shapes.ts'

const { values } = parseArgs({
  options: {
    shapes: { type: 'string', default: '300' },
    from: { type: 'string', default: '30001' },
    random: { type: 'boolean' },
    neighbours: { type: 'boolean' },
  },
})
const [shapes, from] = [values.shapes, values.from].map(Number)
if (![shapes, from].every((each) => Number.isInteger(each) && each > 0)) {
  console.error('--shapes and --from take whole numbers above 0.')
  process.exit(2)
}

const figures = ({ served, refused, took, least }: Result) =>
  `${(100 * served).toFixed(1)}% served, ${(100 * refused).toFixed(1)} 429s for 100 calls, ` +
  `${(took / 1000).toFixed(1)} s for a least of ${(least / 1000).toFixed(1)} s`
const median = (list: number[]) => list.sort((a, b) => a - b)[list.length >> 1] ?? Number.NaN

async function randomRefusals() {
  for (const share of [0, 0.01, 0.05, 0.1, 0.3]) {
    const results: Result[] = []
    for (let seed = 1; seed <= 5; seed++)
      results.push(
        await play({ seed, calls: 1000, limit: { kind: 'random', share }, answer: 100, network: 30 }),
      )
    console.log(
      `${100 * share}% refused, median of 5: ${figures(results.sort((a, b) => a.took - b.took)[2])}`,
    )
  }
}

const print = (shape: object, result: Result) =>
  console.log(`${JSON.stringify(shape).replaceAll('"', '')}\n    ${figures(result)}`)

/** Lists the batches that keep their bounds alone, and miss them beside two others. */
async function neighbours() {
  let harmed = 0
  for (let seed = from; seed < from + shapes; seed++) {
    const { split, shapes } = drawNeighbours(seed)
    for (const [index, result] of (await playTogether(shapes, split)).entries()) {
      const shape = shapes[index]
      if (!missesOf(shape, result).length || missesOf(shape, await play(shape)).length) continue
      harmed++
      print({ split, ...shape }, result)
    }
    await setImmediate()
  }
  console.log(`\n${harmed} of ${3 * shapes} batches miss a bound only beside their neighbours`)
}

async function drawnShapes() {
  const rows: (Result & { shape: Shape; misses: string[] })[] = []
  for (let seed = from; seed < from + shapes; seed++) {
    const shape = draw(seed)
    const result = await play(shape)
    const misses = missesOf(shape, result)
    rows.push({ ...result, shape, misses })
    if (misses.length) print(shape, result)
    // The fake clock never gives way to the event loop, where Ctrl-C is heard.
    await setImmediate()
  }
  for (const hasHeaders of [false, true]) {
    const all = rows.filter(({ shape }) => !!shape.headers === hasHeaders)
    const long = all.filter(({ least }) => least >= 30_000)
    const slow = (list: Result[]) => list.filter(({ took, least }) => took > 1.35 * least).length
    console.log(`\n${all.length} shapes with${hasHeaders ? '' : 'out'} quota headers`)
    for (const name of Object.keys(BOUNDS))
      console.log(`  ${name}: ${all.filter(({ misses }) => misses.includes(name)).length} miss`)
    console.log(`  at most 1.35x, with nothing for the start: ${slow(all)} miss`)
    console.log(`  the same, of the ${long.length} that need 30 s or more: ${slow(long)} miss`)
    console.log(`  their median time: ${median(long.map(({ took, least }) => took / least)).toFixed(2)}x`)
    console.log(
      `  median 429s for 100 calls: ${(100 * median(all.map(({ refused }) => refused))).toFixed(1)}`,
    )
  }
}

await (values.random ? randomRefusals() : values.neighbours ? neighbours() : drawnShapes())
