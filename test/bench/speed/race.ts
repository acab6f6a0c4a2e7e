/** Runs one round, and gives the cost of one call. */
export type Round = () => Promise<number>

export interface Race {
  name: string
  unit: string
  /** Each is set up in a process of its own. */
  runners: Record<string, () => Promise<Round>>
  /** The pairs of runners whose costs are compared. */
  ratios: [string, string][]
  heats?: number
  rounds?: number
  /** Rounds that are run first and not counted. As many again, unless given. */
  warmUp?: number
}

const ROUND_MS = 10
const BATCH = 50

/** Nanoseconds for each of many calls made one after another. Each is awaited, if it gives a promise. */
export function sequential(call: (index: number) => unknown): Round {
  let index = 0
  return async () => {
    const [first, start] = [index, performance.now()]
    do {
      for (let i = 0; i < BATCH; i++) {
        const result = call(index++)
        if (result !== undefined) await result
      }
    } while (performance.now() - start < ROUND_MS)
    return ((performance.now() - start) * 1e6) / (index - first)
  }
}

const CPU_ROUND_MS = 50
/** Until about then, much of the time is the compiler's. */
const WARM_UP_CALLS = 15_000
const CALLERS = 10
const CALLS_EACH = 10

/** Microseconds of this process's CPU, on all its threads, for each call of ten callers that each make one at a time. */
export async function cpuOf(call: () => Promise<unknown>): Promise<Round> {
  const caller = async () => {
    for (let i = 0; i < CALLS_EACH; i++) await call()
  }
  const batch = () => Promise.all(Array.from({ length: CALLERS }, caller))
  for (let calls = 0; calls < WARM_UP_CALLS; calls += CALLERS * CALLS_EACH) await batch()
  return async () => {
    const before = process.cpuUsage()
    let calls = 0
    let spent = 0
    while (spent < CPU_ROUND_MS * 1000) {
      await batch()
      calls += CALLERS * CALLS_EACH
      const { user, system } = process.cpuUsage(before)
      spent = user + system
    }
    return spent / calls
  }
}
