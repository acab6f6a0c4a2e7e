import { parsePolicy } from 'mulligan/config'
import { expect, test } from 'vitest'
import { answer } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { MINUTE, useClock } from '../harness/clock.ts'
import { eventually, times } from '../harness/observe.ts'
import { serve } from '../harness/serve.ts'

const AUTO = { rateLimit: 'auto', retryAfter: { max: '2h' } }

const github = (resource: string, remaining: number) => ({
  'x-ratelimit-resource': resource,
  'x-ratelimit-limit': 5000,
  'x-ratelimit-remaining': remaining,
  'x-ratelimit-reset': Math.ceil((Date.now() + 30 * MINUTE) / 1000),
})

const openai = (tokens: number) => ({
  'x-ratelimit-limit-requests': 500,
  'x-ratelimit-remaining-requests': 499,
  'x-ratelimit-reset-requests': '120ms',
  'x-ratelimit-limit-tokens': 30_000,
  'x-ratelimit-remaining-tokens': tokens,
  'x-ratelimit-reset-tokens': tokens ? '1s' : '1h0m0s',
})

forEachClient(({ connect }) => {
  /** Each of `spent` and `other` is called once, and then the first must wait for its quota while the second goes. */
  async function expectHeldApart(options: object, headersFor: (isSpent: boolean) => object, spent, other) {
    const clock = useClock()
    const server = await serve(({ seen }) => answer(200, '', { ...headersFor(seen.path.endsWith('spent')) }))
    const client = connect(options)
    const send = ({ path = '/items', ...call }, id: string) => client.send(`${server.url}${path}?${id}`, call)
    await send(other, 'other')
    await send(spent, 'spent')
    const held = send(spent, 'held')
    await eventually(() => expect(client.policy.stats()[server.url].waitingForRate).toBe(1))
    await send(other, 'free')
    await eventually(() => expect(clock.pending).toBe(1))
    const ids = () => server.requests.map(({ path }) => path.split('?')[1])
    expect(ids()).toEqual(['other', 'spent', 'free'])
    await clock.advance(120 * MINUTE)
    await held
    expect(ids()).toEqual(['other', 'spent', 'free', 'held'])
  }

  const as = (name: string, value: string) => ({ headers: { [name]: value } })

  test("holds a GitHub token whose quota is spent, and not another tenant's", () =>
    expectHeldApart(
      AUTO,
      (isSpent) => github('core', isSpent ? 0 : 4000),
      as('Authorization', 'Bearer ann'),
      as('Authorization', 'Bearer bob'),
    ))

  test('holds GraphQL calls when their quota is spent, and not REST calls', () =>
    expectHeldApart(
      AUTO,
      (isSpent) => (isSpent ? github('graphql', 0) : github('core', 4000)),
      { path: '/graphql', method: 'POST', body: '{}' },
      { path: '/repos/a/b' },
    ))

  test.each([
    ['a function', { ...AUTO, rateLimit: { limit: 'auto', key: ({ headers }) => headers.get('x-model') } }],
    ['a policy file', parsePolicy({ ...AUTO, rateLimit: { limit: 'auto', key: 'X-Model' } })],
  ])('holds a model whose tokens are spent, and not another, by a key from %s', (_, options) =>
    expectHeldApart(
      options,
      (isSpent) => openai(isSpent ? 0 : 29_000),
      as('x-model', 'large'),
      as('x-model', 'small'),
    ),
  )

  test('holds other calls for the wait that a 429 with no quota headers asks for', async () => {
    const clock = useClock()
    const server = await serve([answer(429, '', { 'retry-after': 300 }), 200])
    const client = connect(AUTO)
    const first = client.send(`${server.url}/refused`)
    await eventually(() => expect(clock.pending).toBe(1))
    const rest = times(2, () => client.send(`${server.url}/fresh`))
    await eventually(() => expect(client.policy.stats()[server.url].waitingForRate).toBe(2))
    expect(server.requests).toHaveLength(1)
    await clock.advance(6 * MINUTE)
    expect((await Promise.all([first, ...rest])).map(({ status }) => status)).toEqual([200, 200, 200])
  })
})
