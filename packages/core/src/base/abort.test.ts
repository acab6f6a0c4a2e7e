import { getEventListeners } from 'node:events'
import { expect, it, onTestFinished, vi } from 'vitest'
import { ending, failing, hang, play, throwing, useFakeClock } from '../../test/fake-clock.ts'
import { type Attempt, historyOf, retry } from '../index.ts'

useFakeClock()

function abortingAt(ms: number, reason?: unknown) {
  const controller = new AbortController()
  setTimeout(() => controller.abort(reason), ms)
  return controller.signal
}

it('runs nothing on a signal that has fired', async () => {
  const onSettled = vi.fn()
  const end = await play(() => 1, { signal: AbortSignal.abort('early'), onSettled })
  expect(end).toMatchObject({ error: 'early', attempts: 0 })
  expect(onSettled.mock.calls).toMatchObject([[{ ok: false, attempts: 0 }]])
})

it.each([
  ['an attempt', hang, {}],
  ['an attempt with a timeout', hang, { timeout: '1s' }],
  ['a wait', failing, { delay: '1s', deadline: '1m' }],
  ['a sleep of the caller', failing, { sleep: hang }],
  ['a matcher', failing, { on: hang }],
  ['until', () => 1, { until: hang }],
  ['onFailure', failing, { onFailure: hang }],
  ['onRetry', failing, { onRetry: hang }],
  ['onGiveUp', failing, { tries: 1, onGiveUp: hang }],
  ['onSettled', () => 1, { onSettled: hang }],
])('rejects at once with the reason, unwrapped, during %s', async (_, work, options) => {
  const signal = abortingAt(50, 'stop')
  const end = await play(work, { ...options, signal, exhausted: 'wrap' })
  expect(end).toMatchObject({ error: 'stop', at: 50, attempts: 1 })
  expect(getEventListeners(signal, 'abort')).toEqual([])
})

it.each([{}, { timeout: '1s' }])('passes the reason on to the attempt, given %o', async (options) => {
  const work = vi.fn((_: Attempt) => hang())
  await play(work, { ...options, signal: abortingAt(5, 'stop') })
  expect(work.mock.lastCall?.[0].signal.reason).toBe('stop')
})

it('tells a sleep of the caller to stop, and drops its rejection', async () => {
  const stopped = vi.fn()
  const sleep = (_: number, signal: AbortSignal) =>
    new Promise((_, reject) => signal.addEventListener('abort', () => reject(stopped())))
  expect((await play(failing, { sleep, signal: abortingAt(5, 'stop') })).error).toBe('stop')
  expect(stopped).toHaveBeenCalledOnce()
})

it('judges by the signal, not by the name of the error', async () => {
  const foreign = new DOMException('from another signal', 'AbortError')
  expect((await play(throwing(foreign), { signal: new AbortController().signal })).value).toBe('done')
})

it('makes no further attempt when a hook aborts', async () => {
  const controller = new AbortController()
  const end = await play(failing, { signal: controller.signal, onRetry: () => controller.abort() })
  expect([end.error.name, end.attempts, historyOf(end.error)?.reason]).toEqual(['AbortError', 1, 'aborted'])
})

it('gives an AbortError for a polyfilled signal, which has no reason', async () => {
  const signal = Object.assign(new EventTarget(), { aborted: true }) as AbortSignal
  const { error } = await play(() => 1, { signal })
  expect([error.name, error instanceof DOMException]).toEqual(['AbortError', true])
  vi.stubGlobal('DOMException', undefined)
  onTestFinished(() => void vi.unstubAllGlobals())
  expect((await play(() => 1, { signal })).error.name).toBe('AbortError')
})

it('takes an abort event that is dispatched by hand for an abort', async () => {
  const { signal } = new AbortController()
  setTimeout(() => signal.dispatchEvent(new Event('abort')), 5)
  expect((await play(hang, { signal })).error.name).toBe('AbortError')
})

it('puts one listener on a signal for 1,000 calls, and takes it off again', async () => {
  const { signal } = new AbortController()
  const calls = Array.from({ length: 1000 }, () => retry(throwing('x'), { signal, delay: 0 }))
  expect(getEventListeners(signal, 'abort')).toHaveLength(1)
  await ending(Promise.all(calls))
  expect(getEventListeners(signal, 'abort')).toEqual([])
})

it('aborts every call on a signal, also after earlier ones have left it', async () => {
  const signal = abortingAt(5, 'stop')
  await retry(() => 1, { signal })
  const { value } = await ending(Promise.allSettled([1, 2, 3].map(() => retry(hang, { signal }))))
  expect(value).toEqual(Array(3).fill({ status: 'rejected', reason: 'stop' }))
})
