import { expect, it } from 'vitest'
import { FailureStreak, type SentRetry } from './failure-streak.ts'

const HEALTH = { x: 'sick', o: 'healthy', '?': undefined } as const

/** One retry for each sign, 200 ms apart: failed, succeeded, or with no answer yet. */
function streakOf(signs: string) {
  const streak = new FailureStreak()
  const retries: SentRetry[] = [...signs].map((sign, index) => ({
    sentAt: 200 * index,
    health: HEALTH[sign],
  }))
  for (const retry of retries) streak.add(retry)
  return { streak, retries }
}

it('is down after twelve failures in a row, up to the last but one', () => {
  const { streak } = streakOf(`o${'x'.repeat(12)}`)
  streak.update(-1)
  expect(streak.downAt).toBe(2200)
})

it('counts no failure before the retries that were sent earlier', () => {
  const { streak, retries } = streakOf('xxxxxx?xxxxxx')
  streak.update(-1)
  expect(streak.isFailing).toBe(false)
  retries[6].health = 'sick'
  streak.update(-1)
  expect(streak.isFailing).toBe(true)
})

it('takes an overdue retry for a success, until it fails after all', () => {
  const { streak, retries } = streakOf(`${'x'.repeat(12)}?xx`)
  streak.update(Infinity)
  expect(streak.downAt).toBe(-Infinity)
  retries[12].health = 'sick'
  streak.update(Infinity)
  expect(streak.downAt).toBe(2600)
})

it('is down after two failures in a row once most have failed, and no longer after twenty successes', () => {
  const isDownAfter = (signs: string) => {
    const { streak } = streakOf(signs)
    streak.update(-1)
    return streak.downAt > -Infinity
  }
  const mostlyFailing = 'xxxo'.repeat(500)
  expect(isDownAfter(`${mostlyFailing}xx`)).toBe(true)
  expect(isDownAfter(`${mostlyFailing}${'o'.repeat(20)}xx`)).toBe(false)
})

it('builds up no lead while half of the retries fail, at random', () => {
  const streak = new FailureStreak()
  let seed = 1
  let timesFailing = 0
  for (let sentAt = 0; sentAt < 20_000; sentAt++) {
    seed = (seed * 48_271) % 2_147_483_647
    if (seed < 2 ** 30) streak.failed(sentAt)
    else streak.succeeded(sentAt)
    if (streak.isFailing) timesFailing++
  }
  expect(timesFailing).toBeLessThan(20)
})
