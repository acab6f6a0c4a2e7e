import { Octokit } from '@octokit/core'
import { wrapFetch } from 'mulligan/fetch'
import type { PolicyOptions } from 'mulligan/http'
import { instantRetries } from 'mulligan/testing'
import { describe, expect, onTestFinished, test } from 'vitest'
import { rejection } from '../conformance/harness/observe.ts'
import { sent, serve } from '../conformance/harness/serve.ts'
import { json, type Step } from '../fault-server/index.ts'

const NOW = Date.UTC(2030, 0, 1)
const issue = { owner: 'some', repo: 'thing', title: 'It broke' }
const CREATE = 'POST /repos/{owner}/{repo}/issues'
const created = json(201, { number: 7 })

/** GitHub puts these on every answer. The reset is in seconds since 1970. */
const quota = (remaining: number, resetsIn: number) => ({
  date: new Date(NOW).toUTCString(),
  'x-ratelimit-limit': 5000,
  'x-ratelimit-remaining': remaining,
  'x-ratelimit-reset': NOW / 1000 + resetsIn,
})
const spent = (resetsIn: number) => json(403, { message: 'API rate limit exceeded' }, quota(0, resetsIn))
const secondary = (headers = {}) =>
  json(403, { message: 'You have exceeded a secondary rate limit' }, { ...quota(4000, 3000), ...headers })

async function connect(script: Step | Step[], options: PolicyOptions = {}) {
  const server = await serve(script)
  const { waits, undo } = instantRetries()
  onTestFinished(undo)
  const request = { fetch: wrapFetch(fetch, { delay: 1, random: () => 0, ...options }) }
  return { server, waits, octokit: new Octokit({ auth: 'secret', baseUrl: server.url, request }) }
}

describe('@octokit/core on a wrapped fetch', () => {
  test('has a read retried after a 502, with no regard to the quota headers on it', async () => {
    const { server, waits, octokit } = await connect([json(502, {}, quota(4000, 3000)), json(200, { id: 1 })])
    expect((await octokit.request('GET /user')).data).toEqual({ id: 1 })
    expect(waits).toEqual([1])
    expect(sent(server, 'authorization')).toEqual(['token secret', 'token secret'])
  })

  test.each([
    ['the quota resets', spent(30), 30_000],
    ['the Retry-After of a secondary limit has passed', secondary({ 'retry-after': 20 }), 20_000],
  ])('has a write that got a 403 sent again once %s', async (_, limit, wait) => {
    const { server, waits, octokit } = await connect([limit, created])
    expect((await octokit.request(CREATE, issue)).data.number).toBe(7)
    expect(waits).toEqual([wait])
    expect(server.requests.map(({ text }) => text)).toEqual(Array(2).fill('{"title":"It broke"}'))
  })

  test.each([
    ['a quota that resets in an hour', spent(3600), 403, /API rate limit exceeded/],
    [
      'a lack of permission',
      json(403, { message: 'Not accessible' }, quota(4000, 30)),
      403,
      /Not accessible/,
    ],
    ['bad credentials', json(401, { message: 'Bad credentials' }, quota(0, 30)), 401, /Bad credentials/],
    ['a 502 to a write', json(502, { message: 'Server Error' }), 502, /Server Error/],
  ])('gets its own error at once for %s', async (_, fault, status, message) => {
    const { server, octokit } = await connect([fault, created])
    const error = await rejection(octokit.request(CREATE, issue))
    expect(error).toMatchObject({ name: 'HttpError', status, message: expect.stringMatching(message) })
    expect(server.requests).toHaveLength(1)
  })

  test('waits out an hour when the policy allows it', async () => {
    const { waits, octokit } = await connect([spent(3600), created], {
      retryAfter: { max: '2h' },
      maxElapsed: '2h',
    })
    expect((await octokit.request(CREATE, issue)).status).toBe(201)
    expect(waits).toEqual([3_600_000])
  })

  test('has a secondary limit that shows only in the body retried by a rule', async () => {
    const rules = [{ on: { status: 403, body: /secondary rate limit/ }, delay: '1m' as const, safe: true }]
    const { waits, octokit } = await connect([secondary(), created], { rules })
    expect((await octokit.request(CREATE, issue)).status).toBe(201)
    expect(waits).toEqual([60_000])
  })

  test('has a GraphQL rate limit, which comes as a 200, retried by a rule', async () => {
    const limited = json(200, { errors: [{ type: 'RATE_LIMITED', message: 'Slow down' }] })
    const rules = [{ on: { status: 200, body: '"RATE_LIMITED"' }, safe: true }]
    const { octokit } = await connect([limited, json(200, { data: { viewer: { id: 1 } } })], { rules })
    expect(await octokit.graphql('{ viewer { id } }')).toEqual({ viewer: { id: 1 } })
  })
})
