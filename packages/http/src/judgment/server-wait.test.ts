import fc from 'fast-check'
import { afterEach, beforeEach, expect, it, vi } from 'vitest'
import type { HeaderRecord } from '../message/exchange.ts'
import { isQuotaSpent, parseHttpDate, quotaLevelsOf, serverWaitOf } from './server-wait.ts'

const NOW = Date.UTC(2027, 0, 5, 8, 0, 0)
const NAMES = [
  'retry-after',
  'retry-after-ms',
  'ratelimit',
  'x-ratelimit-reset',
  'x-ratelimit-remaining',
  'date',
]

beforeEach(() => {
  vi.useFakeTimers({ now: NOW })
  vi.stubEnv('TZ', 'Asia/Kathmandu')
})
afterEach(() => {
  vi.useRealTimers()
  vi.unstubAllEnvs()
})

it.each([
  ['0', 0],
  [' 120 ', 120_000],
  ['1.5', 1500],
  ['3, 9', 3000],
  ['9999999999', 9_999_999_999_000],
  ['Tue, 05 Jan 2027 08:00:30 GMT', 30_000],
  ['Tuesday, 05-Jan-27 08:00:30 GMT', 30_000],
  ['Tue Jan  5 08:00:30 2027', 30_000],
  ['Tue, 05 Jan 2027 08:00:30 GMT, Tue, 05 Jan 2027 09:00:00 GMT', 30_000],
  ['Tue, 05 Jan 2027 08:00:60 GMT', 60_000],
  ['Sunday, 06-Nov-94 08:49:37 GMT', 0],
])('reads Retry-After: %s as %d ms, in any time zone', (value, ms) => {
  expect(serverWaitOf({ 'retry-after': value }, false)).toBe(ms)
})

it.each([
  '',
  'soon',
  '-3',
  '1e3',
  '0x10',
  'Infinity',
  '5 minutes',
  'Tue, 30 Feb 2027 08:00:30 GMT',
  'Tue, 05 Anf 2027 08:00:30 GMT',
  'Tue, 05 Jan 2027 25:00:30 GMT',
  'Tue, 05 Jan 2027 08:00:30 PST',
])('takes Retry-After: %j as absent', (value) => {
  expect(serverWaitOf({ 'retry-after': value }, true)).toBeUndefined()
})

it("measures a date against the server's clock, or ours if that is unreadable", () => {
  const headers = { 'retry-after': 'Tue, 05 Jan 2027 09:00:05 GMT' }
  expect(serverWaitOf({ ...headers, date: 'Tue, 05 Jan 2027 09:00:00 GMT' }, false)).toBe(5000)
  expect(serverWaitOf({ ...headers, date: 'today' }, false)).toBe(3_605_000)
})

it('prefers retry-after-ms, then Retry-After, then RateLimit, passing over the unreadable', () => {
  const headers: HeaderRecord = {
    'retry-after-ms': '250',
    'retry-after': '2',
    ratelimit: 't=3',
    'ratelimit-reset': '4',
  }
  const waits = Object.keys(headers).map((name) => {
    const wait = serverWaitOf(headers, true)
    headers[name] = 'unreadable'
    return wait
  })
  expect(waits).toEqual([250, 2000, 3000, 4000])
})

it.each<[HeaderRecord, number]>([
  [{ ratelimit: '"burst";t=2, "day";t=900' }, 2000],
  [{ ratelimit: '"burst";r=1;t=2, "day";t=900' }, 900_000],
  [{ 'x-ratelimit-reset': '12' }, 12_000],
  [{ 'x-ratelimit-reset': `${NOW / 1000 + 20}` }, 20_000],
  [{ 'x-rate-limit-reset': `${NOW + 1500}` }, 1500],
  [{ 'x-ratelimit-reset': `${NOW / 1000 - 20}` }, 0],
  [{ 'x-ratelimit-reset': 'Tue, 05 Jan 2027 08:00:30 GMT' }, 30_000],
])('reads %j on a rate limit, and only then', (headers, ms) => {
  expect([serverWaitOf(headers, true), serverWaitOf(headers, false)]).toEqual([ms, undefined])
})

it.each<[HeaderRecord, number]>([
  [{ ratelimit: '"default";r=0;t=30' }, 30_000],
  [{ ratelimit: 'r=0;t=30' }, 30_000],
  [{ ratelimit: '"burst";r=0;t=2, "hour";r=0;t=40, "day";r=9;t=900' }, 40_000],
  [{ ratelimit: 'limit=100, remaining=0, reset=7' }, 7000],
  [{ 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': '7' }, 7000],
  [{ 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': '7', ratelimit: '"day";r=9;t=900' }, 7000],
  [{ 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': '7', 'x-ratelimit-reset-after': '4.5' }, 4500],
  [{ 'x-ratelimit-reset-after': '4.5' }, 4500],
  [{ 'x-ms-retry-after-ms': '1500', 'retry-after': '2' }, 1500],
  [{ 'x-amz-retry-after': '5000' }, 5000],
  [{ ratelimit: '"default";a=0;w=3' }, 3000],
  [{ ratelimit: 'default; r=0; t=3; pk=:cj0wOw==:; acme-t=9; acme-note="a\\", r=5"' }, 3000],
  [{ ratelimit: 'limit=100;w=60, remaining=0, reset=7' }, 7000],
  [{ 'retry-after-short': '3' }, 3000],
  [{ 'retry-after-msgs': '3' }, 3000],
  [{ 'retry-after-long': '40', 'x-ratelimit-remaining-short': '0', 'x-ratelimit-reset-short': '1' }, 40_000],
  [{ 'x-ratelimit-remaining-per-user': '0', 'x-ratelimit-reset-per-user': '3' }, 3000],
  [
    {
      'x-ratelimit-remaining-requests': '59',
      'x-ratelimit-reset-requests': '6m0s',
      'x-ratelimit-remaining-tokens': '0',
      'x-ratelimit-reset-tokens': '20s',
    },
    20_000,
  ],
  [
    {
      'anthropic-ratelimit-input-tokens-remaining': '0',
      'anthropic-ratelimit-input-tokens-reset': '2027-01-05T08:00:30Z',
    },
    30_000,
  ],
  [{ 'x-user-limit-24hour-remaining': '0', 'x-user-limit-24hour-reset': `${NOW / 1000 + 50_000}` }, 5e7],
])('reads %j on any failure', (headers, ms) => {
  expect([serverWaitOf(headers, true), serverWaitOf(headers, false)]).toEqual([ms, ms])
})

it.each<HeaderRecord>([
  { 'x-ratelimit-remaining': '4000', 'x-ratelimit-reset': `${NOW / 1000 + 3000}` },
  { 'x-ratelimit-remaining': '1', 'x-ratelimit-reset-after': '3000' },
  { 'ratelimit-remaining': '76;w=21600', 'ratelimit-reset': '3000' },
  { ratelimit: '"burst";r=1;t=2, "day";r=9;t=900' },
  { ratelimit: '"r=0, t=5";r=9;t=900' },
  { ratelimit: 'limit=100, remaining=40, reset=7' },
])('ignores the reset of a quota that is not spent: %j', (headers) => {
  expect(serverWaitOf(headers, true)).toBeUndefined()
})

const WAIT_HEADERS = `retry-after retry-after-ms x-ms-retry-after-ms x-amz-retry-after ratelimit-reset
  x-ratelimit-reset x-rate-limit-reset x-ratelimit-reset-after`.split(/\s+/)

it.each([
  ['12ms', 12],
  ['6m0s', 360_000],
  ['1h2m3.5s', 3_723_500],
  ['0s', 0],
  ['2s, 9s', 2000],
  [`${NOW / 1000 + 30}`, 30_000],
  [`${NOW / 1000 + 30.5}`, 30_500],
  [`${NOW + 1500}`, 1500],
  [`${NOW / 1000 - 30}`, 0],
  ['Tue, 05 Jan 2027 08:00:30 GMT', 30_000],
  ['2027-01-05T08:00:30Z', 30_000],
  ['2027-01-05t08:00:30.250000z', 30_250],
  ['2027-01-05T08:01Z', 60_000],
  ['2027-01-05T13:30:30+05:30', 30_000],
  ['2027-01-05 03:00:30 -0500', 30_000],
  ['2027-01-05T08:00:30', 30_000],
  ['2027-01-05T07:00:00Z', 0],
  ...[
    '2027-02-30T08:00:30Z',
    '2027-13-05T08:00:30Z',
    '2027-01-05T25:00:30Z',
    '2027-01-05',
    '6m0',
    'ms',
    '-2s',
  ].map((text) => [text, undefined] as const),
])('reads %s as %s ms in every wait header', (text, ms) => {
  const all = [...WAIT_HEADERS, 'retry-after-short'].map((name) => ({ [name]: text }))
  expect(all.map((headers) => serverWaitOf(headers, true))).toEqual(all.map(() => ms))
})

it('does not take a very long delay for a Unix time that is long past', () => {
  expect(serverWaitOf({ 'retry-after': '1000000000' }, false)).toBe(1e12)
  expect(serverWaitOf({ 'retry-after-ms': '1500000000' }, false)).toBe(1.5e9)
  expect(serverWaitOf({ 'x-ratelimit-reset': '1500000000' }, true)).toBe(0)
})

it.each<HeaderRecord>([
  { ratelimit: '"a";r=0;t=6m0s' },
  { ratelimit: '"a";r=0;t=3,' },
  { ratelimit: '"a;r=0;t=3' },
  { ratelimit: '"a";r=0, t=3' },
  { ratelimit: '"a";r="0";t="3"' },
  { ratelimit: '"a";acme-r=0;acme-t=3' },
  { ratelimit: '"a";r=0;t=-3' },
  { 'x-ratelimit-reset-ms': '1500' },
])('finds no wait in %j', (headers) => {
  expect(serverWaitOf(headers, true)).toBeUndefined()
})

it.each(['ratelimit-', 'a-', 'a', 'remaining-'])('gets through a header named by a million of %j', (unit) => {
  const name = unit.repeat(1_000_000)
  expect(serverWaitOf({ [name]: '1', [`x-ratelimit-${name}!`]: '1' }, true)).toBeUndefined()
})

it('lists each quota that an answer tells of', () => {
  expect(quotaLevelsOf({ ratelimit: '"a";r=3;t=2, "b";t=9', 'x-rate-limit-remaining': '5' })).toMatchObject([
    { remaining: 3, reset: 2000 },
    { remaining: undefined, reset: 9000 },
    { remaining: 5, reset: undefined },
  ])
})

it.each<[HeaderRecord, boolean]>([
  [{ 'ratelimit-remaining': '0;w=21600' }, true],
  [{ 'x-ratelimit-remaining': '0.4' }, true],
  [{ 'x-ratelimit-remaining': '-1' }, false],
  [{ 'x-ratelimit-remaining': '0' }, true],
  [{ ratelimit: '"a";r=0;t=1' }, true],
  [{ 'x-ratelimit-remaining': '10' }, false],
  [{ 'x-ratelimit-remaining': '' }, false],
  [{ ratelimit: '"a";r=05;t=0' }, false],
])('tells from %j whether the quota is spent', (headers, spent) => {
  expect(isQuotaSpent(headers)).toBe(spent)
})

it('reads back every date that the runtime writes', () => {
  const seconds = fc.integer({ min: 0, max: 253_402_300_799 })
  const roundTrip = fc.property(seconds, (s) => parseHttpDate(new Date(s * 1000).toUTCString()) === s * 1000)
  fc.assert(roundTrip, { seed: 3, numRuns: 1000 })
})

it('makes of any headers a finite wait that is not negative, or none', () => {
  const parts = fc.constantFrom(...'0 9 . - , ; t= r=0 reset= e s ms'.split(' '), ' ', '9'.repeat(400))
  const date = fc.stringMatching(/^Tue, \d\d (Jan|Feb|Xyz) \d{4} \d\d:\d\d:\d\d GMT$/)
  const text = fc.oneof(fc.string({ unit: parts, maxLength: 4 }), date, fc.string({ unit: 'binary' }))
  const total = fc.property(fc.dictionary(fc.constantFrom(...NAMES), text), (headers) => {
    const wait = serverWaitOf(headers, true)
    return wait === undefined || (wait >= 0 && wait < Infinity)
  })
  fc.assert(total, { seed: 3, numRuns: 3000 })
})

// Work that grew with the square of the length would take many minutes here.
it.each(['1', '0', ' ', '1.', 'a', 'r=0', 't=', ';', 'Tue, ', 's1', '"'])(
  'gets through a million of %j',
  (unit) => {
    const headers = Object.fromEntries(NAMES.map((name) => [name, `1${unit.repeat(1_000_000)}x`]))
    expect([serverWaitOf(headers, true), isQuotaSpent(headers)]).toEqual([undefined, false])
  },
)

it('reads a date that has +0000 for GMT, as RFC 5322 writes it', () => {
  const headers = { date: 'Mon, 05 Jan 2026 10:00:00 GMT', 'retry-after': 'Mon, 05 Jan 2026 10:00:30 +0000' }
  expect(serverWaitOf(headers, false)).toBe(30_000)
})
