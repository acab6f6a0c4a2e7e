import { afterEach, expect, it, vi } from 'vitest'
import { Activity } from './activity.ts'

afterEach(() => void vi.unstubAllGlobals())

function waitedOf(calls: number) {
  const activity = new Activity()
  for (let id = 0; id < calls; id++) activity.noteWait({ id })
  return [...activity.waited].map(({ id }) => id)
}

it('remembers every call that has waited', () => {
  expect(waitedOf(1500)).toHaveLength(1500)
})

it('remembers only the latest 1,000 on workerd, where calls vanish without settling', () => {
  vi.stubGlobal('WebSocketPair', class {})
  const ids = waitedOf(1500)
  expect([ids.length, ids[0]]).toEqual([1000, 500])
})
