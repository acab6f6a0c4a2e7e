import { expect, it } from 'vitest'
import { withRig } from '../../../test/limits-rig.ts'
import { createPolicy } from '../../index.ts'

it.each([
  ['1/s', 1000],
  ['1/second', 1000],
  [' 1 / 15 min ', 900_000],
  ['1/250ms', 250],
  ['1/d', 86_400_000],
  [{ limit: '1', interval: 40 }, 40],
])('reads %j', (rateLimit, interval) =>
  withRig({ rateLimit }, async ({ batch, times }) => {
    await batch(2)
    expect(times()).toEqual([0, interval])
  }),
)

it.each([10, true, '10', '10/', '0/s', '-1/s', '10/0s', '10/fortnight', 'ten/s', null])(
  'refuses %j, and shows the forms',
  (rateLimit) => {
    expect(() => createPolicy({ rateLimit })).toThrow("rateLimit: use a rate such as '10/s'")
  },
)

it.each([
  ['0.5/s', "rateLimit: leave room for one request, as in '1/2s'"],
  [['1/s', { limit: 0, interval: 1 }], 'rateLimit[1].limit: use a finite number above 0'],
  [{ limit: 5, interval: '1s', burst: 6 }, 'rateLimit.burst: use no more than limit'],
  [{ limit: 5, interval: '1s', key: 'a token' }, 'rateLimit.key: use a function'],
  [{ limit: 5, per: '1s' }, 'rateLimit.per: unknown option'],
])('names what is wrong with %j', (rateLimit, message) => {
  expect(() => createPolicy({ rateLimit })).toThrow(message)
})

it('is refused for a single call', () =>
  withRig({}, ({ call }) =>
    expect(call('', { mulligan: { rateLimit: '1/s' } })).rejects.toThrow(
      'set it on the policy or on a host pattern',
    ),
  ))

it('is explained as it was understood', () => {
  const policy = createPolicy({ rateLimit: ['10/s', { limit: 60, interval: '1m', burst: 5 }, 'auto'] })
  expect(policy.explain('http://api.test').options.rateLimit.understood).toEqual([
    { limit: 10, interval: 1000 },
    { limit: 60, interval: 60_000, burst: 5 },
    'auto',
  ])
})

it.each([
  [{ interval: '1s' }, 'rateLimit.limit: give the most requests'],
  [{ limit: 5 }, 'rateLimit.interval: give the time'],
  [{ limit: 5, interval: 0 }, 'rateLimit.interval: use a duration above 0'],
])('refuses %j, and names the field', (rateLimit, problem) => {
  expect(() => createPolicy({ rateLimit })).toThrow(problem)
})
