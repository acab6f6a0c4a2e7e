import fc from 'fast-check'
import { expect, it } from 'vitest'
import { parseStructuredField } from './structured-field.ts'

// Fields are written by the grammar of RFC 9651, section 3.
const key = fc.stringMatching(/^[a-z*][a-z0-9_.*-]{0,4}$/)
const quoted = fc
  .string({ unit: fc.constantFrom(...'a ,;="\\:()', 'r=0', ';t=9') })
  .map((text) => `"${text.replace(/["\\]/g, '\\$&')}"`)
const value = fc.oneof(
  quoted,
  fc.stringMatching(/^-?[0-9]{1,15}$/),
  fc.stringMatching(/^-?[0-9]{1,12}\.[0-9]{1,3}$/),
  fc.stringMatching(/^[a-zA-Z*][a-zA-Z0-9!#$%&'*+.^_`|~:/-]{0,6}$/),
  fc.base64String().map((bytes) => `:${bytes}:`),
  fc.constantFrom('?0', '?1', '@1700000000', '@-1', '%"caf%c3%a9"'),
)
const parameters = fc.array(fc.tuple(key, fc.option(value, { nil: undefined })), { maxLength: 4 })
const list = fc.array(fc.tuple(value, parameters), { minLength: 1, maxLength: 4 })
const comma = fc.constantFrom(',', ', ', ' \t,\t ')
const semicolon = fc.constantFrom(';', ';  ')

const pair = ([name, value]) => (value === undefined ? name : `${name}=${value}`)
const write = (items, comma = ', ', semicolon = ';') =>
  items.map(([value, parameters]) => [value, ...parameters.map(pair)].join(semicolon)).join(comma)
const RUNS = { seed: 9651, numRuns: 1000 }

it('reads back every List of Items', () => {
  const readsBack = fc.property(list, comma, semicolon, (items, comma, semicolon) => {
    const members = items.map(([value, parameters]) => Object.fromEntries([['', value], ...parameters]))
    expect(parseStructuredField(` ${write(items, comma, semicolon)} `)).toEqual(members)
  })
  fc.assert(readsBack, RUNS)
})

it('reads back every Dictionary of values, in which the last of a repeated key counts', () => {
  const readsBack = fc.property(fc.array(fc.tuple(key, value), { minLength: 1 }), comma, (entries, comma) => {
    expect(parseStructuredField(entries.map(pair).join(comma))).toEqual([Object.fromEntries(entries)])
  })
  fc.assert(readsBack, RUNS)
})

it('ignores the whole of a List that has one malformed member', () => {
  const malformed = fc.constantFrom(
    ...['', 'a;', 'a;;r=0', 'a ;r=0', 'a;r= 0', 'a;r =0', 'a;R=0', 'a;0=1', 'a;"r"', 'a;r=', 'a b', 'r=0'],
    ...['1.', '.5', '1.2345', '1234567890123456', '1e3', '6m0s', '-', '?2', '@1.5', ':a', ':a b:', "'a'"],
    ...['"é"', '"\t"', '"\\n"', '"a"b'],
  )
  const ignored = fc.property(list, malformed, fc.nat(4), (items, member, at) => {
    expect(parseStructuredField(write(items.toSpliced(at, 0, [member, []])))).toEqual([])
  })
  fc.assert(ignored, RUNS)
})

it('reads a field of up to 16 KiB', () => {
  const field = (length: number) => `"${'a'.repeat(length - 2)}"`
  expect([16_384, 16_385, 1e8].map((length) => parseStructuredField(field(length)).length)).toEqual([1, 0, 0])
})

// Work that grew with the square of the length would take many minutes here.
it.each([' ', '\\"', 'a', '1', ';', ',a', ':'])('gets through 200 fields full of %j', (unit) => {
  for (const start of ['a', '"', 'a;', 'a, '])
    for (let i = 0; i < 50; i++)
      expect(parseStructuredField(`${start}${unit.repeat(16_000 / unit.length)}(`)).toEqual([])
})
