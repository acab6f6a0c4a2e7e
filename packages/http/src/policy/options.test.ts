import { configure, OptionsError } from '@mulligan/core'
import fc from 'fast-check'
import { expect, it, onTestFinished } from 'vitest'
import { fullKernel } from './features.ts'
import { createPolicy, routerOf } from './policy.ts'

const settingsOf = (options: unknown) => routerOf(options as never).route('https://a.example/').settings

function problemsOf(options: unknown) {
  try {
    createPolicy(options as never)
  } catch (error) {
    if (error instanceof OptionsError) return error.problems
    throw error
  }
  return []
}

it.each([
  [{ statusCodes: ['429', 503] }, { statusCodes: new Set([429, 503]) }],
  [{ statusCodes: '5XX' }, { statusCodes: new Set(Array.from({ length: 100 }, (_, i) => 500 + i)) }],
  [{ methods: ['get', 'Post'] }, { methods: new Set(['GET', 'POST']) }],
  [{ timeout: '2 seconds' }, { timeout: 2000 }],
  [{ retryAfter: { clamp: true } }, { retryAfter: { max: 60_000, clamp: true } }],
  [{ replayLimit: '1.5 MiB' }, { replayLimit: 1_572_864 }],
  [{ replayLimit: '10kb' }, { replayLimit: 10_000 }],
  [{ idempotencyKey: { header: 'X-Key' } }, { idempotencyKey: { header: 'x-key' } }],
  [{ hedge: { after: '1s' } }, { hedge: 1000 }],
  [{ origins: ['HTTPS://B.example:443/'] }, { origins: ['https://b.example'] }],
  [{ hosts: { 'https://a.example/': { tries: '4' } } }, { tries: 4 }],
])('accepts the unambiguous %j', (options, settings) => {
  expect(settingsOf(options)).toMatchObject(settings)
})

it.each([
  [
    { hosts: { 'a.example': { retries: 2 } } },
    'hosts["a.example"].retries: unknown option; use tries (retries + 1)',
  ],
  [{ maxRetries: 2 }, 'use tries (retries + 1)'],
  [{ retryDelay() {} }, 'use delay'],
  [{ retryCondition() {} }, 'use on and not'],
  [{ statusCodesToRetry: [[500, 599]] }, 'use statusCodes'],
  [{ httpMethodsToRetry: ['GET'] }, 'use methods'],
  [{ shouldResetTimeout: true }, 'always per attempt'],
  [{ until() {} }, 'until: unknown option; a policy retries by on and rules'],
  [{ body() {} }, "belongs to one call's mulligan key"],
  [{ statusCodes: [429, 42] }, 'statusCodes[1]: use a status from 100 to 599'],
  [{ statusCodes: '500-599' }, "such as '5xx'"],
  [{ methods: 'GET, POST' }, 'use one method for each item'],
  [{ retryAfter: true }, 'retryAfter: use { max, clamp }'],
  [{ retryAfter: { max: 'long' } }, 'retryAfter.max: use milliseconds'],
  [{ idempotencyKey: 'abc' }, 'use true, false or { header, generate, when }'],
  [{ idempotencyKey: { header: 'a b' } }, 'idempotencyKey.header: use a header name'],
  [{ replayLimit: Infinity }, 'use a finite number of bytes'],
  [{ hedge: true }, "use { after: '200ms' }"],
  [{ origins: ['b.example'] }, 'origins[0]: use an origin with a scheme'],
  [{ origins: ['https://b.example/v1'] }, 'no path or user'],
  [{ on: 99 }, 'on: use a status'],
  [{ on: { statusCode: 503 } }, 'on.statusCode: unknown option; use status'],
  [{ on: { body: 5 } }, 'on.body: use a string or a RegExp'],
  [{ on: { headers: {} } }, 'on.headers: use an object of header names'],
  [{ rules: [{ on: 409, safe: 'yes' }] }, 'rules[0].safe: use true or false'],
  [{ hosts: ['a.example'] }, 'hosts: use an object of patterns'],
  [{ hosts: new Map() }, 'hosts: use an object of patterns'],
  [{ hosts: { 'a.example': true } }, 'use options, or false for no retries'],
  [{ hosts: { 'a.example': { hosts: {} } } }, 'hosts belongs at the top'],
  [{ hosts: { 'a.example': {}, 'A.example.': {} } }, "it means the same as 'a.example'"],
  [3, 'options: use a plain object'],
])('names the cause and the fix for %o', (options, text) => {
  expect(problemsOf(options)).toEqual([expect.stringContaining(text)])
})

it('lists the problems of all hosts in one error', () => {
  const problems = problemsOf({ tries: 0, hosts: { '*': { delay: 'x' }, 'b.example': { methods: [1] } } })
  expect(problems.map((each) => each.split(': ')[0])).toEqual([
    'tries',
    'hosts["*"]',
    'hosts["*"].delay',
    'hosts["b.example"].methods[0]',
  ])
})

it('shows no secret that was passed by mistake', () => {
  const problems = problemsOf({ origins: ['https://me:SECRET@b.example?SECRET'], token: 'SECRET' })
  expect(problems).toHaveLength(2)
  expect(problems.join()).not.toContain('SECRET')
})

it('checks the options of one call under their key', () => {
  expect(() => routerOf().route('https://a.example/', { retries: 1 })).toThrow(
    'mulligan.retries: unknown option',
  )
})

it('is out of the reach of configure', () => {
  onTestFinished(configure({ timeout: 5 }))
  expect(settingsOf({}).timeout).toBe(Infinity)
})

it('either accepts any value of any option, or throws OptionsError', () => {
  const value = fc.anything({ withBigInt: true, withMap: true, withNullPrototype: true, maxDepth: 2 })
  const total = fc.property(
    fc.constantFrom('hosts', ...Object.keys(fullKernel.parsers)),
    value,
    (name, given) => {
      for (const problem of problemsOf({ [name]: given })) expect(problem.startsWith(name)).toBe(true)
    },
  )
  fc.assert(total, { seed: 2, numRuns: 3000 })
})
