import { expect, it } from 'vitest'
import { FailureTimes } from './failure-times.ts'

function timesOf(...failures: number[]) {
  const times = new FailureTimes()
  for (const took of failures) times.add(took, 0)
  return times
}
const many = (count: number, took: number) => Array(count).fill(took)

it('does not let one very slow failure hold back the advances', () => {
  expect(timesOf(...many(99, 10), 10_000).longest).toBeLessThan(500)
})

it.each([
  ['an answer that takes half as long as the timeouts', timesOf(...many(12, 1000)), 500, 10, true],
  ['the same, after a few slow failures', timesOf(...many(3, 1000)), 500, 10, false],
  ['the same, where answers are never much quicker', timesOf(...many(12, 1000)), 900, 400, false],
  ['an answer that outlasts the failures', timesOf(...many(12, 1000)), 3000, 10, false],
])('whether it is near a timeout: %s', (_, times, took, quickest, isNear) => {
  expect(times.isNearTimeout(took, quickest)).toBe(isNear)
})
