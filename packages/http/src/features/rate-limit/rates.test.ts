import { expect, it } from 'vitest'
import { SlidingWindow } from './rates.ts'

it('keeps at most two intervals of a window that is never full', () => {
  let now = 0
  const window = new SlidingWindow({ now: () => now }, '', { size: 1e9, interval: 1000 })
  for (; now < 10_000; now++) {
    window.take(1)
    window.release(1, now)
  }
  expect(window.spent).toBeLessThanOrEqual(2000)
})
