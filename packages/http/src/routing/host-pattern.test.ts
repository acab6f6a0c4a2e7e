import { OptionsError } from '@mulligan/core'
import fc from 'fast-check'
import { expect, it } from 'vitest'
import { createPolicy } from '../policy/policy.ts'

const policyFor = (pattern: string) => createPolicy({ hosts: { [pattern]: {} } })

it.each([
  [
    'api.example.com',
    ['http://API.example.com.:8080/x', 'https://me:pw@api.example.com', 'https://api.example.com?q'],
    [
      'https://api.example.com.evil.test/',
      'https://xapi.example.com/',
      'https://a.api.example.com/',
      'https://api.example.com@other.test/',
      'https://other.test/api.example.com',
      'https://other.test\\@api.example.com/',
      'https://__proto__/',
      '/api.example.com',
    ],
  ],
  [
    '*.example.com',
    ['https://a.example.com', 'https://a.b.c.example.com./'],
    ['https://example.com', 'https://evilexample.com', 'https://a.example.com.evil.test'],
  ],
  [' HTTPS://Example.COM./ ', ['https://example.com:8443/x'], ['http://example.com']],
  ['example.com:443', ['https://example.com', 'http://example.com:443'], ['http://example.com']],
  ['example.com:80', ['http://example.com'], ['https://example.com', 'http://example.com:8080']],
  ['bücher.example', ['https://xn--bcher-kva.example'], ['https://bucher.example']],
  ['*.xn--bcher-kva.example', ['https://a.BÜCHER.example'], ['https://bücher.example']],
  ['[0:0:0:0:0:0:0:1]:8080', ['http://[::1]:8080'], ['http://[::1]', 'http://[::2]:8080']],
  ['127.0.0.1', ['http://127.1:3000'], ['http://localhost']],
  ['__proto__', ['http://__proto__/'], ['http://constructor/']],
  [
    'a.example/v1/search',
    ['/v1/search', '/v1/search/', '/v1/search/x', '/v1/search?q', '/v1/%73earch', '/x/../v1/search'].map(
      (path) => `https://a.example${path}`,
    ),
    ['/v1/searching', '/v1', '/V1/search', '/v1/search/../x', '/v1%2Fsearch', '/?/v1/search'].map(
      (path) => `https://a.example${path}`,
    ),
  ],
  ['https://a.example/v1/*', ['https://a.example/v1', 'https://a.example/v1/x/y'], ['https://a.example/v2']],
  ['a.example/café', ['https://a.example/caf%c3%a9/x'], ['https://a.example/cafe']],
])('%j fits its own URLs and no look-alike', (pattern, own, others) => {
  const policy = policyFor(pattern)
  expect([...own, ...others].filter((url) => policy.explain(url).matched.length)).toEqual(own)
})

it.each([
  ['https://a.example/v1?key=SECRET', 'no query or fragment'],
  ['https://me:SECRET@a.example', 'no user or password'],
  ['wss://a.example', 'the scheme http or https'],
  ['*', 'options for every host go outside hosts'],
  ['*example.com', 'a wildcard can only start a host'],
  ['api.*.com', 'a wildcard can only start a host'],
  ['a.example/*/users', 'a wildcard can only start a host'],
  ...[
    '',
    '/v1',
    '.example.com',
    'a..example',
    'a.example, b.example',
    '::1',
    'a.example:99999',
    '*.10.0.0.1',
  ].map((pattern) => [pattern, 'use one [scheme://]host[:port][/path-prefix]']),
])('refuses %j and names the cause', (pattern, cause) => {
  expect(() => policyFor(pattern)).toThrow(cause)
  expect(() => policyFor(pattern)).not.toThrow('SECRET')
})

it('takes any string as a pattern, or refuses it in one line', () => {
  const parts = fc.constantFrom(
    ...'https:// *. a example . : 80 / [ ] ::1 % %2e @ \\ ü \n * ?'.split(' '),
    ' ',
  )
  const total = fc.property(
    fc.oneof(fc.string({ unit: parts }), fc.string({ unit: 'binary' })),
    (pattern) => {
      try {
        return policyFor(pattern).explain('https://unrelated.test/').matched.length === 0
      } catch (error) {
        return error instanceof OptionsError && /^hosts.*: (use|a) .*$/.test(error.problems.join('\n'))
      }
    },
  )
  fc.assert(total, { seed: 3, numRuns: 2000 })
})

// Work that grew with the square of the length would take many minutes here.
it.each(['a', 'a.', ':', '/', '[', '%', '*', ' ', 'a://'])('gets through a million of %j', (unit) => {
  const long = unit.repeat(1_000_000)
  expect(() => policyFor(`a${long}*x`)).toThrow(OptionsError)
  expect(() => policyFor(`a..${long}x`)).toThrow(OptionsError)
})
