import { Ajv } from 'ajv'
import fc from 'fast-check'
import { parsePolicy } from 'mulligan/config'
import { describe, expect, test } from 'vitest'
import schema from '../../packages/config/policy.schema.json' with { type: 'json' }
import { policySchema } from '../../packages/config/scripts/schema.ts'
import { forms } from '../../packages/config/src/value-forms.ts'
import {
  callback,
  hooks,
  type Parser,
  Place,
  required,
  shape,
  timeLimit,
} from '../../packages/core/src/internal.ts'
import { atLeastOne, switchOrFields } from '../../packages/http/src/pipeline/option-parsers.ts'
import { fullKernel } from '../../packages/http/src/policy/features.ts'
import { watchWarnings } from '../conformance/harness/warnings.ts'
import { ACCEPTED, REFUSED, REFUSED_BY_CODE_ALONE } from './cases.ts'
import { problemsOf } from './problems.ts'

// YAML has `.inf`, which JSON lacks.
const isValid = new Ajv({ strict: true, allowUnionTypes: true, strictNumbers: false }).compile(schema)

test('policy.schema.json is up to date: npm run api:update writes it', () => {
  expect(schema).toEqual(policySchema())
})

describe('the schema and parsePolicy', () => {
  test.each(ACCEPTED)('both take %j', (data, options = data) => {
    const warnings = watchWarnings()
    const before = structuredClone(data)
    expect(parsePolicy(data)).toEqual(options)
    expect(isValid(JSON.parse(JSON.stringify(data))), JSON.stringify(isValid.errors)).toBe(true)
    expect(data).toEqual(before)
    expect(warnings).toEqual([])
  })

  const expectProblem = (data: unknown, start: string, part = '') => {
    const problems = problemsOf(data)
    expect(problems).toEqual([expect.stringContaining(part)])
    expect(problems[0].slice(0, start.length)).toBe(start)
  }

  test.each(REFUSED)('both refuse %j', (data, start, part = '') => {
    expectProblem(data, start, part)
    expect(isValid(data)).toBe(false)
  })

  test.each(REFUSED_BY_CODE_ALONE)('leave it to parsePolicy to refuse %o', (data, start, part = '') => {
    expectProblem(data, start, part)
    expect(isValid(data)).toBe(true)
  })

  // It also shows that the library takes all that parsePolicy lets through, since parsePolicy asks it.
  test('agree on the cases with any value or near miss in any place', () => {
    const placesIn = (value: unknown): string[][] =>
      Object(value) === value
        ? Object.entries(value as object).flatMap(([key, each]) => [
            [key],
            ...placesIn(each).map((rest) => [key, ...rest]),
          ])
        : []
    const samples = JSON.parse(JSON.stringify(ACCEPTED.map(([data]) => data))) as object[]
    const places = samples.flatMap((data) => placesIn(data).map((path) => ({ data, path })))
    const seen = places.map(({ data, path }) => path.reduce((value, key) => value[key], data))
    const pieces = [
      ...'0015.,/ -\n\u00a0',
      '00',
      '429',
      'xx',
      's',
      'ms',
      'KiB',
      'Infinity',
      'off',
      'EPIPE',
      'i',
    ]
    const values = fc.oneof(
      fc.constantFrom(...seen),
      fc.constantFrom(0, 1, -1, 0.0005, 0.5, 1.5, 99, 600, 1e21, Infinity),
      fc.string({ unit: fc.constantFrom(...pieces), maxLength: 4 }),
      fc.jsonValue({ maxDepth: 2 }),
    )
    watchWarnings()
    const verdicts = { true: 0, false: 0 }
    const agree = fc.property(fc.constantFrom(...places), values, ({ data, path }, value) => {
      const changed = structuredClone(data)
      path.slice(0, -1).reduce((inner, key) => inner[key], changed)[path.at(-1)] = value
      const problems = problemsOf(changed).filter(
        (problem) =>
          !/not a valid RegExp|twice|^rateLimit.*burst: use no more|^hosts[^ ]*: (a |use one)/.test(problem),
      )
      verdicts[`${!problems.length}`]++
      expect(isValid(changed), `${JSON.stringify(changed)}: ${problems}`).toBe(!problems.length)
    })
    fc.assert(agree, { seed: 1, numRuns: 5000 })
    expect(Math.min(verdicts.true, verdicts.false)).toBeGreaterThan(500)
  })
})

describe('the options that data can give', () => {
  /** The paths of the options, and of their fields, that parsePolicy leaves to code, but for plain callbacks. */
  function needingCode(parser: Parser<unknown>, path: string[] = []): string[] {
    const { parts } = parser
    if (parser === callback || parser === hooks) return []
    if (!forms.of(parser)) return [path.join('.')]
    if (!parts) return []
    if ('fields' in parts)
      return Object.entries(parts.fields).flatMap(([name, field]) => needingCode(field, [...path, name]))
    const inner = 'item' in parts ? [parts.item] : parts.anyOf
    return inner.flatMap((each) => (typeof each === 'function' && each.parts ? needingCode(each, path) : []))
  }

  test('are all but the functions and live objects: a new kind of value needs its form in value-forms.ts', () => {
    expect(needingCode(shape(fullKernel.parsers)).sort().join(' ')).toBe('now random signal store')
  })

  test('include a new one that is declared only by its parser', () => {
    const added = switchOrFields(
      {},
      { every: timeLimit, times: required(atLeastOne, 'give it'), run: callback },
    )
    const form = forms.of(shape({ added }))
    const read = (data: object) => {
      const at = new Place('')
      const result = form.convert(data, at)
      return at.problems.length ? at.problems.join() : result
    }
    expect(read({ added: 'off' })).toEqual({ added: false })
    expect(read({ added: { every: '2 S', times: '3' } })).toEqual({ added: { every: '2 s', times: 3 } })
    expect(read({ added: { every: 1 } })).toMatch('added.times: it is required')
    expect(read({ added: { times: 1, run: 'x' } })).toMatch('run cannot be data')
    const definitions = {}
    const fits = new Ajv({ allowUnionTypes: true }).compile({ ...form.schema(definitions), definitions })
    expect([{ times: 3 }, { times: 0 }, {}].map((added) => fits({ added }))).toEqual([true, false, false])
  })
})
