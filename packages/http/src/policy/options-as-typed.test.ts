import { retry } from '@mulligan/core'
import { checked } from '@mulligan/core/internal'
import { expect, test } from 'vitest'
import { watchWarnings } from '../../../../test/conformance/harness/warnings.ts'
import { bodyMatchers } from '../features/body-matchers/body-matchers.ts'
import { httpMatcher } from '../judgment/http-matcher.ts'
import { Received } from '../message/received.ts'
import { createPolicy } from './policy.ts'

const headers = { 'x-state': 'busy' }
const received = new Received({ reply: { status: 423, headers: () => headers, body: () => 'Rate limit' } })
const probe = { method: 'POST', status: 423, headers, received, holding: { bufferLimit: 100 } }
const error = Object.assign(new Error('reset'), { code: 'ECONNRESET' })
const matches = (matcher: unknown) =>
  checked(httpMatcher(bodyMatchers.bodyParsers), matcher)(error, probe as never)

test.each([
  ' 423',
  '4xx\n',
  ' ECONNRESET',
  { status: ['409', ' 423'] },
  { method: ' post' },
  { code: 'ECONNRESET ' },
  { headers: { 'x-state': ' busy' } },
])('matches by %j in spite of its spaces', async (matcher) => {
  const warnings = watchWarnings()
  expect(await matches(matcher)).toBe(true)
  expect(warnings).toEqual([])
})

test.each([{ statusCodes: ' 423' }, { retryAfter: { max: 'Infinity' } }, { replayLimit: ' 1 MiB ' }])(
  'takes %j',
  (options) => expect(() => createPolicy(options as never)).not.toThrow(),
)

test.each([' 500-599', ' POST'])('refuses the matcher %j as it would without the space', (on) => {
  expect(() => createPolicy({ on })).toThrow('on: use ')
})

test.each([
  [{ on: { body: '/rate limit/i' } }, 'on.body is text, not a RegExp'],
  [{ on: { message: ['a', '/reset/'] } }, 'on.message[1] is text, not a RegExp'],
  [{ on: { headers: { 'x-state': '/busy/' } } }, 'on.headers["x-state"] is text, not a RegExp'],
  [{ on: { json: { type: '/limit/i' } } }, 'on.json.type is text, not a RegExp'],
  [{ on: '/deadlock/i' }, 'on is text, not a RegExp'],
  [{ rules: [{ on: { body: '' } }] }, 'rules[0].on.body is blank, and matches almost anything'],
  [{ not: '' }, 'not is blank, and matches nothing'],
  [{ not: 'ENOTFOUND,ECONNREFUSED' }, 'not is one code, not a list'],
  [{ not: { code: 'ENOTFOUND, EPIPE' } }, 'not.code is one code, not a list'],
])('warns once of %j, however many hosts have it', (options, cause) => {
  const warnings = watchWarnings()
  createPolicy({ ...options, hosts: { 'a.example': options, '[::1]': options } })
  expect(warnings).toEqual([`mulligan: ${cause}; for options from data, use parsePolicy`])
})

test('still takes to the letter the text that it warns of', async () => {
  watchWarnings()
  expect(await matches({ body: '/rate limit/i' })).toBe(false)
  expect(await matches({ body: '' })).toBe(true)
  expect(await matches('ECONNRESET,EPIPE')).toBe(false)
})

test('warns in retry too', async () => {
  const warnings = watchWarnings()
  await retry(() => 1, { on: 'EBUSY,EAGAIN' })
  expect(warnings).toEqual([expect.stringContaining('on is one code, not a list')])
})

test('does not warn of a comma in a body, a path, or an empty header', () => {
  const warnings = watchWarnings()
  createPolicy({ on: { body: ['busy, try later', '/v1/users'], headers: { 'x-error': '' } } })
  expect(warnings).toEqual([])
})
