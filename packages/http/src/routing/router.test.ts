import { disable, enable, override } from '@mulligan/core'
import { triesAllowed } from '@mulligan/core/internal'
import fc from 'fast-check'
import { describe, expect, it, onTestFinished } from 'vitest'
import type { HttpOptions } from '../policy/http-options.ts'
import { createPolicy, routerOf } from '../policy/policy.ts'

describe('patterns', () => {
  const ranked = [
    '*.example',
    '*.b.example',
    'a.b.example',
    'https://a.b.example',
    'a.b.example:443',
    'a.b.example/v1',
    'a.b.example/v1/users',
  ]

  it('merge from least to most specific, whatever their order', () => {
    const anyOrder = fc.property(fc.shuffledSubarray(ranked, { minLength: 1 }), (chosen) => {
      const hosts = Object.fromEntries(chosen.map((text) => [text, { tries: ranked.indexOf(text) + 1 }]))
      const policy = createPolicy({ hosts })
      const url = 'https://a.b.example/v1/users/7'
      const sorted = ranked.filter((text) => chosen.includes(text))
      expect(policy.explain(url).matched).toEqual(sorted)
      expect(routerOf(policy).route(url).settings.tries).toBe(hosts[sorted.at(-1) as string]?.tries)
    })
    fc.assert(anyOrder, { seed: 3, numRuns: 300 })
  })

  it('replace values and add hooks up, with the call last', () => {
    const [ofPolicy, ofHost, ofCall] = [() => 1, () => 2, () => 3]
    const hosts = { 'a.example': { tries: 5, timeout: undefined, onRetry: ofHost } }
    const router = routerOf({ tries: 2, timeout: 70, deadline: 80, onRetry: ofPolicy, hosts })
    expect(router.route('https://a.example/', { deadline: 90, onRetry: ofCall }).settings).toMatchObject({
      tries: 5,
      timeout: 70,
      deadline: 90,
      onRetry: [ofPolicy, ofHost, ofCall],
    })
    expect(router.route('https://a.example/').settings).toMatchObject({
      deadline: 80,
      onRetry: [ofPolicy, ofHost],
    })
  })

  it('turn retries off with false, until something more specific gives options', () => {
    const router = routerOf({ hosts: { '*.example': false, 'a.example/v1': {} } })
    expect(router.route('https://a.example/').off).toBe(true)
    expect(router.route('https://a.example/v1').off).toBe(false)
    expect(router.route('https://a.example/', { tries: 2 }).off).toBe(false)
    expect(router.route('https://a.example/v1', false).off).toBe(true)
  })
})

it('routes any URL as the URL parser reads it, with a warm cache or a cold one', () => {
  const patterns = [
    'a.example',
    'a.example/v1',
    'a.example/v1/x',
    'a.example:8080',
    'b.example',
    '*.a.example',
  ]
  const hosts: Record<string, HttpOptions> = Object.fromEntries(
    patterns.map((text, i) => [text, { tries: 10 + i }]),
  )
  const warm = routerOf({ hosts })
  const reference = createPolicy({ hosts })
  const parts = fc.constantFrom(
    ...'/ / /v1 /v1 /x /. /.. /%2e%2e /%761 \\ ? # @b.example :8080 . \t ;'.split(' '),
  )
  const start = fc.constantFrom(
    'https://a.example',
    'http://a.example',
    'HTTPS://A.example',
    'https://x.a.example',
  )
  const reached = new Set()
  const same = fc.property(start, fc.string({ unit: parts, maxLength: 5 }), (origin, rest) => {
    const url = origin + rest
    const expected = reference.explain(url).options.tries?.value
    reached.add(expected)
    expect(warm.route(url).settings.tries ?? 3).toBe(expected)
  })
  fc.assert(same, { seed: 3, numRuns: 3000 })
  expect(reached.size).toBe(patterns.length + 1)
})

it('routes each call by its own URL, whichever calls came before', () => {
  const hosts = { 'a.example': { tries: 5 }, 'a.example/v1': { tries: 6 }, 'a.example.org': { tries: 7 } }
  const target = fc.constantFrom(
    ['https://a.example', '', 5],
    ['https://a.example', '/v1', 6],
    ['https://a.example', '/v2', 5],
    ['https://a.example.org', '/v1', 7],
    ['https://b.example', '/v1', 2],
    ['', '/v1', 2],
    ['', '', 2],
  )
  const run = fc.record({ target, isApart: fc.boolean(), times: fc.integer({ min: 1, max: 4 }) })
  const anyRuns = fc.property(fc.array(run, { minLength: 5 }), (runs) => {
    const router = routerOf({ tries: 2, hosts })
    for (const { target, isApart, times } of runs) {
      const [origin, path, tries] = target
      for (let i = 0; i < times; i++) {
        const { origin: found, settings } = router.route(
          origin + path,
          undefined,
          (isApart && origin) || undefined,
        )
        expect([found.name, settings.tries]).toEqual([origin, tries])
      }
    }
  })
  fc.assert(anyRuns, { seed: 3, numRuns: 300 })
})

// Work that grew with the square of the length would take many minutes here.
it.each([
  ['path', `https://a.example/v1${'/x'.repeat(1_000_000)}`, 7],
  ['escaped path', `https://a.example/v1/${'%41'.repeat(500_000)}`, 7],
  ['host', `https://${'x.'.repeat(500_000)}a.example/`, 9],
])('routes a URL with a huge %s', (_, url, tries) => {
  const router = routerOf({ hosts: { 'a.example/v1': { tries: 7 }, '*.a.example': { tries: 9 } } })
  expect([router.route(url).settings.tries, router.route(url).settings.tries]).toEqual([tries, tries])
})

it('leaves data: and blob: URLs alone, and gives relative ones the options of the policy', () => {
  const router = routerOf({ tries: 7 })
  expect(['data:,x', 'blob:https://a.example/1', '/x'].map((url) => router.route(url).off)).toEqual([
    true,
    true,
    false,
  ])
  expect(router.route('/x').settings.tries).toBe(7)
})

it('follows override and disable for a URL that it has seen before', () => {
  const router = routerOf({ hosts: { 'a.example/v1': { tries: 7 } } })
  const settings = () => router.route('https://a.example/v1').settings
  expect(settings().tries).toBe(7)
  const undo = override({ tries: 2 })
  expect(settings().tries).toBe(2)
  undo()
  onTestFinished(enable)
  disable()
  expect(settings()).toMatchObject({ tries: 7, ceiling: 1 })
})

it('lets no override turn on a false host for a call whose options set no tries', () => {
  const router = routerOf({ hosts: { 'a.example': false } })
  onTestFinished(override({ tries: 2 }))
  onTestFinished(override({ tries: 6 }))
  const allowed = (url, options) => triesAllowed(router.route(url, options).settings)
  expect(allowed('https://a.example/', { delay: 1 })).toBe(1)
  expect(allowed('https://a.example/', { tries: 3 })).toBe(6)
  expect(allowed('https://b.example/', { delay: 1 })).toBe(6)
})

it('holds at most 20,000 origins, and keeps one that stays in use', () => {
  const policy = createPolicy()
  const router = routerOf(policy)
  const { origin } = router.route('https://busy.example/')
  for (let i = 0; i < 45_000; i++) router.route(i % 1000 ? `https://h${i}.example/` : 'https://busy.example/')
  expect(Object.keys(policy.stats()).length).toBeLessThanOrEqual(20_000)
  expect(router.route('https://busy.example/').origin).toBe(origin)
})
