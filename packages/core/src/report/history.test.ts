import { expect, it } from 'vitest'
import { coded, failing, play, throwing, useFakeClock } from '../../test/fake-clock.ts'
import { historyOf } from '../index.ts'

useFakeClock()

it('has nothing for a call with no failure, or for anything else', async () => {
  const { value } = await play(() => ({}), { timeout: 5 })
  for (const each of [value, new Error(), undefined, null, 'text', 1]) expect(historyOf(each)).toBeUndefined()
})

it('lists the failures and the success behind a frozen value', async () => {
  const reset = new TypeError('fetch failed', { cause: coded('ECONNRESET') })
  const { value } = await play((attempt) => throwing(reset)(attempt) && Object.freeze({}), { delay: 10 })
  expect(historyOf(value)).toStrictEqual({
    attempts: [
      {
        attempt: 1,
        elapsed: 0,
        error: { name: 'TypeError', message: 'fetch failed', code: 'ECONNRESET' },
        delay: 10,
        why: 'ECONNRESET: fetch failed; retrying in 10 ms',
      },
      { attempt: 2, elapsed: 10, why: 'succeeded on attempt 2' },
    ],
    why: 'succeeded on attempt 2',
  })
})

it('is found through an error that wraps the one thrown', async () => {
  const { error } = await play(failing)
  expect(historyOf(new Error('wrapper', { cause: error }))?.reason).toBe('tries')
})

it('can be serialised whatever was thrown', async () => {
  const cyclic: Record<string, unknown> = { size: 1n, headers: { authorization: 'secret' } }
  cyclic.cause = cyclic
  const { error } = await play(throwing(1n, Symbol('odd'), cyclic))
  const text = JSON.stringify(historyOf(error))
  expect(JSON.parse(text)).toStrictEqual(historyOf(error))
  expect(text).not.toContain('secret')
})

it('keeps the first and the latest 100 attempts, and as many errors', async () => {
  const { error } = await play(failing, { tries: 300, delay: 0, exhausted: 'wrap' })
  const kept = [1, ...Array.from({ length: 100 }, (_, i) => 201 + i)]
  expect(historyOf(error)?.attempts.map((each) => each.attempt)).toEqual(kept)
  expect(error.errors.map((each: Error) => each.message)).toEqual(kept.map((n) => `failure ${n}`))
})

it('invents no attempt for an abort during a wait', async () => {
  const controller = new AbortController()
  setTimeout(() => controller.abort(), 5)
  const { error } = await play(failing, { signal: controller.signal })
  expect(historyOf(error)).toMatchObject({
    reason: 'aborted',
    attempts: [{ error: { message: 'failure 1' } }],
  })
})

it('promises no retry that a hook prevented', async () => {
  const { error } = await play(failing, { onRetry: () => Promise.reject(new Error('hook')) })
  expect(historyOf(error)).toMatchObject({ why: 'a callback threw', attempts: [{ why: 'Error: failure 1' }] })
})

it("is found through an SDK's error that holds the error, the response or its headers, under any name", async () => {
  const { error } = await play(failing)
  const { value } = await play(
    (attempt) => throwing(error)(attempt) && { status: 200, headers: new Headers() },
  )
  const sdkError = (fields: object) => Object.assign(new Error('SDK'), fields)
  const holders = [
    sdkError({ rawResponse: value }),
    sdkError({ headers: value.headers }),
    sdkError({ response: { headers: value.headers } }),
    new Error('outer', { cause: sdkError({ res: value }) }),
    { data: 1, response: value },
  ]
  for (const each of holders) expect(historyOf(each)?.why).toBe('succeeded on attempt 2')
  expect(historyOf(sdkError({ original: new Error('between', { cause: error }) }))?.reason).toBe('tries')
})

it("does not give a value another call's history", async () => {
  const headers = { accept: 'text/plain' }
  const { value } = await play((attempt) => throwing(new Error())(attempt) && { headers })
  expect(historyOf(value)).toBeDefined()
  for (const each of [
    { headers },
    { previous: value },
    Object.assign(new Error(), { client: { last: value } }),
  ])
    expect(historyOf(each)).toBeUndefined()
})

it('ends its search in an error that is circular, endless or throws', () => {
  const endless = (): object => ({
    get response() {
      return endless()
    },
  })
  const error = Object.assign(new Error(), { endless: endless() })
  Object.assign(error, { self: error })
  Object.defineProperty(error, 'broken', { enumerable: true, get: failing as () => never })
  expect(historyOf(error)).toBeUndefined()
})
