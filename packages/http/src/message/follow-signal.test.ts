import { expect, onTestFinished, test, vi } from 'vitest'
import { follow } from './follow-signal.ts'

test('without a FinalizationRegistry, a lasting signal drops the followers that were collected', () => {
  onTestFinished(() => void vi.unstubAllGlobals())
  const live = new AbortController()
  const deref = vi.fn((signal) => (signal === live.signal ? signal : undefined))
  vi.stubGlobal('FinalizationRegistry', undefined)
  vi.stubGlobal('WeakRef', function (this: object, signal: AbortSignal) {
    Object.assign(this, { deref: () => deref(signal) })
  })
  const source = new AbortController()
  follow([source.signal], live)
  for (let count = 0; count < 1000; count++) follow([source.signal])

  deref.mockClear()
  source.abort('left')
  expect(live.signal.reason).toBe('left')
  expect(deref.mock.calls.length).toBeLessThanOrEqual(64)
})
