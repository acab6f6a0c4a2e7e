import type { Race } from './race.ts'

/** The cost of each round, by runner, from one set of processes. */
export type Heat = Record<string, number[]>

const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1]

/** Taken round by round, so that a slow spell of the machine hits both sides. */
const ratioOf = (ours: number[], theirs: number[]) => median(ours.map((cost, round) => cost / theirs[round]))

export function report(race: Race, heats: Heat[]) {
  console.log(race.name)
  for (const name of Object.keys(race.runners)) {
    const cost = median(heats.flatMap((heat) => heat[name]))
    console.log(
      `  ${name}: ${cost.toLocaleString('en', { maximumFractionDigits: cost < 100 ? 1 : 0 })} ${race.unit}`,
    )
  }
  for (const [ours, theirs] of race.ratios) {
    const ratios = heats.map((heat) => ratioOf(heat[ours], heat[theirs]))
    const range = [Math.min(...ratios), Math.max(...ratios)].map((end) => end.toFixed(2)).join('-')
    console.log(`  ${ours} / ${theirs}: ${median(ratios).toFixed(2)} (${range})`)
  }
}
