import { Ajv } from 'ajv'
import fc from 'fast-check'
import { parsePolicy } from 'mulligan/config'
import { describe, expect, test } from 'vitest'
import schema from '../../packages/config/policy.schema.json' with { type: 'json' }
import { policySchema } from '../../packages/config/src/schema.ts'
import { Place } from '../../packages/core/src/options/parsers.ts'
import { fullKernel } from '../../packages/http/src/policy/features.ts'
import { watchWarnings } from '../conformance/harness/warnings.ts'
import { ACCEPTED, REFUSED, REFUSED_BY_CODE_ALONE } from './cases.ts'
import { problemsOf } from './problems.ts'

// YAML has `.inf`, which JSON lacks.
const isValid = new Ajv({ strict: true, allowUnionTypes: true, strictNumbers: false }).compile(schema)

test('policy.schema.json is up to date: packages/config/scripts/write-schema.ts writes it', () => {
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

describe('every option of the library is in the schema, or is known to need code', () => {
  const UNKNOWN = 'qqqqqqqq'
  const needsCode = (data: unknown) => problemsOf(data).some((problem) => problem.includes('add it in code'))

  test.each(Object.keys(fullKernel.parsers))('%s', (name) => {
    expect(name in schema.properties || needsCode({ [name]: 1 })).toBe(true)
  })

  /** The fields that the library's own parser lists when it meets one that it does not know. */
  function fieldsOf(name: string): string[] {
    const at = new Place(name)
    fullKernel.parsers[name]({ [UNKNOWN]: 1, after: 1 }, at)
    const [, fields] = /unknown option; use one of ([\w, ]+) \(/.exec(`${at.problems}`) ?? []
    return fields?.split(', ') ?? []
  }
  // In data, a preset is only a name.
  const fields = Object.keys(fullKernel.parsers)
    .filter((name) => name !== 'preset')
    .flatMap((name) => fieldsOf(name).map((field) => [name, field]))

  test('finds the fields of options', () => {
    expect(fields.map((path) => path.join('.'))).toEqual(
      expect.arrayContaining(['rules.safe', 'on.body', 'hedge.after', 'breaker.openFor', 'rateLimit.burst']),
    )
  })

  test.each(fields)('%s.%s', (name, field) => {
    const data = { [name]: { [field]: 1 } }
    expect(!`${problemsOf(data)}`.includes('unknown option') || needsCode(data)).toBe(true)
  })
})

test('the schema has no option that the library lacks', () => {
  expect(Object.keys(schema.properties).filter((name) => !(name in fullKernel.parsers))).toEqual([
    '$schema',
    'hosts',
  ])
})
