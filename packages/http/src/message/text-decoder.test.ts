import { expect, onTestFinished, test, vi } from 'vitest'
import { decoderFor } from './text-decoder.ts'

test.each([
  ['characters of each length', Buffer.from('a%41é€😀\n')],
  ['a byte order mark', Buffer.from('\ufeff{}')],
  ['a character that was cut off', Buffer.from('é€').subarray(0, 4)],
  ['another charset', Buffer.from('café au lait', 'latin1')],
])('decodes %s without a TextDecoder as with one', (_, bytes) => {
  const expected = new TextDecoder().decode(bytes)
  onTestFinished(() => void vi.unstubAllGlobals())
  vi.stubGlobal('TextDecoder', undefined)
  expect(decoderFor().decode(bytes)).toBe(expected)
})
