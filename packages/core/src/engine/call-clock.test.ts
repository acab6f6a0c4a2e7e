import { expect, it } from 'vitest'
import { failing } from '../../test/fake-clock.ts'
import { type Attempt, historyOf, retry } from '../index.ts'

it('makes 100,000 attempts with no wait, on a flat stack, and lets timers through', async () => {
  const error = new Error('not yet')
  let ticks = 0
  const ticking = setInterval(() => ticks++, 1)
  const work = ({ number }: Attempt) => {
    if (number < 100_000) throw error
    return { number, ticks }
  }
  const result = await retry(work, { tries: Infinity, delay: 0 }).finally(() => clearInterval(ticking))
  expect(result.number).toBe(100_000)
  expect(result.ticks).toBeGreaterThan(0)
  expect(historyOf(result)?.attempts).toHaveLength(101)
})

it.each([
  ['no delay', { delay: 0 }],
  ['a sleep that returns at once', { sleep() {} }],
  ['a clock that stands still', { delay: 0, now: () => 0 }],
])('lets an abort through an endless call with %s', async (_, options) => {
  const controller = new AbortController()
  setTimeout(() => controller.abort('stop'), 1)
  // A starved timer would hang the whole run, where this fails one test.
  const work = (attempt: Attempt) => (attempt.number > 200_000 ? attempt.giveUp('starved') : failing(attempt))
  await expect(retry(work, { ...options, tries: Infinity, signal: controller.signal })).rejects.toBe('stop')
})

it("waits by the caller's sleep and measures by the caller's clock", async () => {
  let time = 1e9
  const sleep = (ms: number) => (time += ms)
  const call = retry(failing, { tries: 99, delay: '1h', maxElapsed: '3h', sleep, now: () => time })
  await expect(call).rejects.toThrow('failure 4')
  expect(time - 1e9).toBe(3 * 3_600_000)
})

it('ends the call with what sleep throws', async () => {
  await expect(retry(failing, { sleep: () => Promise.reject('broken') })).rejects.toBe('broken')
})

it.each([
  ['now', Number.NaN],
  ['now', 5n],
  ['random', 7],
  ['random', undefined],
])('names %s when it gives %s', async (name, reading) => {
  await expect(retry(failing, { [name]: () => reading })).rejects.toThrow(
    `the result of ${name}: use a number`,
  )
})
