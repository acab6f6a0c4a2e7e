import fc from 'fast-check'
import { expect, it } from 'vitest'
import { serverWaitOf } from '../../judgment/server-wait.ts'
import { quotasOf } from './quota-headers.ts'

const separate = (pattern, limit, remaining, reset) =>
  Object.fromEntries(
    Object.entries({ limit, remaining, reset }).map(([field, value]) => [
      pattern.replace('*', field),
      `${value}`,
    ]),
  )
const quota = (name, more = {}) => ({
  name,
  unit: 'requests',
  limit: 100,
  remaining: 7,
  reset: 3000,
  rounding: expect.any(Number),
  window: undefined,
  refillsEvenly: false,
  ...more,
})
const PLAIN = separate('x-ratelimit-*', 100, 7, 3)
const TOKENS = { unit: 'tokens', refillsEvenly: true }
const UNTOLD = { remaining: undefined, reset: undefined }

it.each([
  ['GitHub', { ...PLAIN, 'x-ratelimit-resource': 'search', 'x-ratelimit-used': '93' }, [quota('search')]],
  [
    'Discord',
    { ...PLAIN, 'x-ratelimit-bucket': 'ab12', 'x-ratelimit-reset-after': '2.5' },
    [quota('ab12', { reset: 2500 })],
  ],
  ['NestJS', { ...PLAIN, ...separate('x-ratelimit-*-short', 100, 7, 3) }, [quota(''), quota('short')]],
  [
    'OpenAI',
    {
      ...separate('x-ratelimit-*-requests', 100, 7, '3s'),
      ...separate('x-ratelimit-*-tokens', 100, 7, '3s'),
    },
    [quota('requests', { refillsEvenly: true }), quota('tokens', TOKENS)],
  ],
  [
    'Anthropic',
    {
      date: 'Tue, 05 Jan 2027 08:00:00 GMT',
      ...separate('anthropic-ratelimit-input-tokens-*', 100, 7, '2027-01-05T08:00:03Z'),
    },
    [quota('input-tokens', TOKENS)],
  ],
  [
    'Kong',
    { 'x-ratelimit-limit-minute': '100', 'x-ratelimit-remaining-minute': '7' },
    [quota('minute', { reset: undefined, window: 60_000 })],
  ],
  [
    'X',
    { ...separate('x-rate-limit-*', 100, 7, 3), ...separate('x-app-limit-24hour-*', 100, 7, 3) },
    [quota(''), quota('app-limit-24hour')],
  ],
  ['Docker Hub', separate('ratelimit-*', '100;w=21600', '7;w=21600', 3), [quota('', { window: 21_600_000 })]],
  ['a gateway beside its host', { ...PLAIN, ...separate('ratelimit-*', 500, 400, 9) }, [quota('')]],
  [
    'a host with policies only',
    { 'ratelimit-policy': '100;w=1, 100;w=60, "up";q=100;qu="content-bytes"' },
    [
      quota('100;w=1', { ...UNTOLD, window: 1000 }),
      quota('100;w=60', { ...UNTOLD, window: 60_000 }),
      quota('up', { ...UNTOLD, unit: 'content-bytes' }),
    ],
  ],
  [
    'a host with partitions',
    {
      ratelimit: '"a";r=7;t=3;pk=:QQ==:, "a";r=7;t=3;pk=:Qg==:',
      'ratelimit-policy': '"a";q=5;pk=:Qg==:, "a";q=100',
    },
    [quota('a:QQ==:'), quota('a:Qg==:', { limit: 5 })],
  ],
  ['a malformed policy', { ...PLAIN, 'ratelimit-policy': '100;w=60;' }, [quota('')]],
])('reads the quotas of %s', (_, headers, quotas) => expect(quotasOf(headers)).toEqual(quotas))

it("reads the same quota from every draft's form", () => {
  const count = fc.integer({ min: 1, max: 999_999 })
  const extra = fc.constantFrom('', ';acme-r=0', '; acme-note="r=0, t=1;w=2"', ';acme-burst')
  const sameInAll = fc.property(
    count,
    fc.nat(2),
    count,
    count,
    extra,
    (limit, remaining, reset, window, x) => {
      const unnamed = `${limit + 1};w=1, ${limit};w=${window}${x}`
      const named = `"other";q=1;w=1, "a";q=${limit}${x};w=${window}`
      for (const headers of [
        separate('ratelimit-*', `${limit}, ${unnamed}`, remaining, reset),
        { ...separate('ratelimit-*', limit, remaining, reset), 'ratelimit-policy': unnamed },
        {
          ratelimit: `limit=${limit}${x}, remaining=${remaining}, reset=${reset}`,
          'ratelimit-policy': unnamed,
        },
        { ratelimit: `"a"${x};r=${remaining};t=${reset}`, 'ratelimit-policy': named },
        { ratelimit: `"a";w=${reset};a=${remaining}${x}`, 'ratelimit-policy': named },
      ]) {
        expect(quotasOf(headers)).toMatchObject([
          { limit, remaining, reset: reset * 1000, window: window * 1000 },
        ])
        expect(serverWaitOf(headers, true)).toBe(remaining ? undefined : reset * 1000)
      }
    },
  )
  fc.assert(sameInAll, { seed: 5, numRuns: 200 })
})

it('counts a reset from when the request arrived, whether it is a delay or a moment', () => {
  const date = 'Mon, 05 Jan 2026 00:00:30 GMT'
  const resetOf = (reset) => quotasOf({ ...separate('x-ratelimit-*', 9, 1, reset), date }, 30_000)[0]
  expect(resetOf(10)).toMatchObject({ reset: 10_000, rounding: 0 })
  expect(resetOf(Date.parse(date) / 1000 - 20)).toMatchObject({ reset: 10_000, rounding: 2000 })
})

it('keeps ten quotas, and 200 characters of a name', () => {
  const ratelimit = Array.from({ length: 40 }, (_, i) => `"${i}${'x'.repeat(300)}";r=1`).join()
  expect(quotasOf({ ratelimit }).map(({ name }) => name.length)).toEqual(Array(10).fill(200))
})
