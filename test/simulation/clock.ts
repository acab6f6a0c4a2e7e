// Node loads its fetch on first use, and then keeps a method of whichever `performance` it finds.
new Headers()

interface Timer {
  due: number
  order: number
  run: (() => void) | undefined
  ref(): Timer
  unref(): Timer
}

/** Far from zero, as on a process that has run for a while. */
const START = 1_000_000

const isBefore = (a: Timer, b: Timer) => a.due < b.due || (a.due === b.due && a.order < b.order)

function self(this: Timer) {
  return this
}

/** Timers in a binary heap. Those of the test runner slow down with the square of their number. */
class Timers {
  now = START
  #heap: Timer[] = []
  #count = 0

  set = (fire: (...values: unknown[]) => void, ms = 0, ...values: unknown[]): Timer => {
    const due = this.now + Math.max(1, Math.trunc(ms))
    const timer = { due, order: this.#count++, run: () => fire(...values), ref: self, unref: self }
    const heap = this.#heap
    let at = heap.length
    for (; at && isBefore(timer, heap[(at - 1) >> 1]); at = (at - 1) >> 1) heap[at] = heap[(at - 1) >> 1]
    heap[at] = timer
    return timer
  }

  /** Fires the next timer, and tells whether there was one. */
  step(): boolean {
    while (this.#heap.length) {
      const { due, run } = this.#pop()
      if (!run) continue
      this.now = due
      run()
      return true
    }
    return false
  }

  #pop(): Timer {
    const heap = this.#heap
    const first = heap[0]
    const last = heap.pop() as Timer
    let at = 0
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && isBefore(heap[child + 1], heap[child])) child++
      if (!isBefore(heap[child], last)) break
      heap[at] = heap[child]
      at = child
    }
    if (heap.length) heap[at] = last
    return first
  }
}

export const sleep = (ms: number) => new Promise<void>((wake) => setTimeout(wake, ms))

/** Runs `work` on a fake clock until no timer is left. It is given the milliseconds since it began. */
export async function onFakeClock<T>(work: (now: () => number) => Promise<T>): Promise<T> {
  const timers = new Timers()
  const real = { setTimeout, clearTimeout, performance }
  Object.assign(globalThis, {
    setTimeout: timers.set,
    clearTimeout(timer?: Timer) {
      if (timer) timer.run = undefined
    },
    performance: { now: () => timers.now },
  })
  try {
    let settled = false
    const result = work(() => timers.now - START)
    const settle = () => (settled = true)
    result.then(settle, settle)
    // A tick that is asked for from a promise job runs once every such job has.
    await undefined
    do await new Promise((resume) => process.nextTick(resume))
    while (timers.step())
    if (!settled) throw new Error('a call is still waiting, with no timer left to wake it')
    return await result
  } finally {
    Object.assign(globalThis, real)
  }
}
