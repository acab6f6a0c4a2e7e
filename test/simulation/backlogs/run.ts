// npm run simulate:backlogs -- [--shapes 200] [--from 1] [--family outage] [--calls 20000]
import { setImmediate } from 'node:timers/promises'
import { parseArgs } from 'node:util'
import { checkOutage, drawOutage } from './outage.ts'
import { checkOverload, drawOverload } from './overload.ts'

const FAMILIES = { outage: [drawOutage, checkOutage], overload: [drawOverload, checkOverload] } as const

const { values } = parseArgs({
  options: {
    shapes: { type: 'string', default: '200' },
    from: { type: 'string', default: '1' },
    calls: { type: 'string', default: '20000' },
    family: { type: 'string' },
  },
})
const [shapes, from, mostCalls] = [values.shapes, values.from, values.calls].map(Number)
const families = Object.entries(FAMILIES).filter(([name]) => name === (values.family ?? name))
if (![shapes, from, mostCalls].every(Number.isInteger) || !families.length) {
  console.error(
    `--shapes, --from and --calls take whole numbers, and --family ${Object.keys(FAMILIES).join(' or ')}.`,
  )
  process.exit(2)
}

const show = (value: object) =>
  JSON.stringify(value, (_, each) => (typeof each === 'number' ? +each.toFixed(3) : each)).replaceAll('"', '')

for (const [family, [draw, check]] of families) {
  const tally: Record<string, { shapes: number; misses: number }> = {}
  for (let seed = from; seed < from + shapes; seed++) {
    const shape = draw(seed, mostCalls)
    const { bounds, results } = await check(shape as never)
    for (const [bound, holds] of Object.entries(bounds)) {
      tally[bound] ??= { shapes: 0, misses: 0 }
      tally[bound].shapes++
      if (holds) continue
      tally[bound].misses++
      console.log(`Not ${bound}: ${show(shape)}\n    ${show(results)}`)
    }
    // The fake clock never gives way to the event loop, where Ctrl-C is heard.
    await setImmediate()
  }
  for (const [bound, { shapes, misses }] of Object.entries(tally))
    console.log(`${family}, ${bound}: ${misses} of ${shapes} miss`)
}
