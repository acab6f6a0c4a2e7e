import { expect, onTestFinished, test } from 'vitest'
import { configure, createRetry, OptionsError, override, retry } from '../index.ts'

async function attemptsUnder(options, run = retry) {
  let attempts = 0
  await run(() => Promise.reject(++attempts), options).catch(() => {})
  return attempts
}

test('an options object that changes between calls is read anew', async () => {
  const options: Record<string, unknown> = { delay: 0, tries: 2 }
  expect(await attemptsUnder(options)).toBe(2)
  options.tries = 4
  expect(await attemptsUnder(options)).toBe(4)
  delete options.tries
  expect(await attemptsUnder(options)).toBe(3)
  options.retries = 1
  await expect(retry(() => 1, options)).rejects.toBeInstanceOf(OptionsError)
})

test('a list that changes in place is read anew', async () => {
  const options = { delay: [0] }
  expect(await attemptsUnder(options)).toBe(2)
  options.delay.push(0, 0)
  expect(await attemptsUnder(options)).toBe(4)
})

test('equal options follow the layers under and over them', async () => {
  expect(await attemptsUnder({ delay: 0 })).toBe(3)
  expect(await attemptsUnder({ delay: 0 }, createRetry({ tries: 6 }))).toBe(6)
  onTestFinished(configure({ tries: 4 }))
  expect(await attemptsUnder({ delay: 0 })).toBe(4)
  onTestFinished(override({ tries: 2 }))
  expect(await attemptsUnder({ delay: 0 })).toBe(2)
})

test('what is no object is refused after empty options', async () => {
  await retry(() => 1, {})
  await expect(retry(() => 1, 5 as never)).rejects.toBeInstanceOf(OptionsError)
})

test('options are read when the call begins, though they are merged only after a failure', async () => {
  const options = { delay: 0, tries: 2, onRetry() {} }
  const attempts = attemptsUnder(options)
  options.tries = 5
  onTestFinished(override({ tries: 7 }))
  expect(await attempts).toBe(2)
})
