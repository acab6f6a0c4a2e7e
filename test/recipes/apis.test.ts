import { createHmac } from 'node:crypto'
import Anthropic from '@anthropic-ai/sdk'
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest'
import { useClock } from '../conformance/harness/clock.ts'
import { chainOf, eventually, quiet, rejection, times } from '../conformance/harness/observe.ts'
import { sent, serve } from '../conformance/harness/serve.ts'
import { after, answer, type Fault, json, reset, type Step, stall, stallBody } from '../fault-server/index.ts'
import { loadSample, shortenBackoff } from './page.ts'

beforeEach(shortenBackoff)
afterEach(() => {
  vi.unstubAllEnvs()
})

describe('an LLM API', () => {
  const events = { 'content-type': 'text/event-stream' }
  const event = (data: { type: string; [field: string]: unknown }) =>
    `event: ${data.type}\ndata: ${JSON.stringify(data)}\n\n`
  const word = (text: string) => event({ type: 'content_block_delta', delta: { type: 'text_delta', text } })
  const overloaded = { type: 'error', error: { type: 'overloaded_error', message: 'Overloaded' } }
  const whole = answer(200, word('Hello') + word('there') + event({ type: 'message_stop' }), events)

  async function ask(script: Step[]) {
    const server = await serve(script)
    vi.stubEnv('ANTHROPIC_BASE_URL', server.url)
    vi.stubEnv('ANTHROPIC_API_KEY', 'key')
    vi.stubEnv('ANTHROPIC_AUTH_TOKEN', undefined)
    vi.stubEnv('OPENAI_BASE_URL', server.url)
    vi.stubEnv('OPENAI_API_KEY', 'key')
    const { claude: client } = await loadSample('llm.ts')
    expect(client.baseURL).toBe(server.url)
    const words: string[] = []
    const read = async () => {
      const messages = [{ role: 'user', content: 'Hello?' }]
      const stream = await client.messages.create({ model: 'any', max_tokens: 9, messages, stream: true })
      for await (const { delta } of stream) if (delta) words.push(delta.text)
    }
    return { server, words, done: read() }
  }

  test('answers once, after an overload and a stream that opens with an error', async () => {
    const { server, words, done } = await ask([
      json(529, overloaded),
      answer(200, event(overloaded), events),
      whole,
    ])
    await done
    expect([words, server.requests.length]).toEqual([['Hello', 'there'], 3])
  })

  test('asks again when a stream opens with silence', async () => {
    const clock = useClock(50_000)
    const { server, words, done } = await ask([stallBody(200, '', events), whole])
    await server.arrived()
    // The SDK's own timeout, and the idle timer.
    await eventually(() => expect(clock.pending).toBe(2))
    clock.jump(60_000)
    await done
    expect([words, server.requests.length]).toEqual([['Hello', 'there'], 2])
  })

  test('throws when a stream stalls after its first words, and repeats none', async () => {
    const clock = useClock(50_000)
    const { server, words, done } = await ask([stallBody(200, word('Hello'), events), whole])
    const failed = rejection(done)
    await eventually(() => expect(words).toEqual(['Hello']))
    await quiet()
    await clock.advance(60_000)
    expect(chainOf(await failed)).toContainEqual(expect.objectContaining({ name: 'IdleTimeoutError' }))
    expect([words, server.requests.length]).toEqual([['Hello'], 1])
  })

  test("stops at the spend cap, with the SDK's own error", async () => {
    const error = { type: 'rate_limit_error', details: { error_code: 'enforced_spend_limit_reached' } }
    const { server, done } = await ask([json(429, { type: 'error', error }), whole])
    expect(await rejection(done)).toBeInstanceOf(Anthropic.RateLimitError)
    expect(server.requests).toHaveLength(1)
  })
})

describe('a payment', () => {
  /** Charges once for each key, and every time without one. `mishaps` replace its first answers. */
  async function provider(...mishaps: Step[]) {
    const charges = new Map<unknown, string>()
    const server = await serve(async ({ seen, read }) => {
      await read
      const key = seen.headers['idempotency-key'] ?? Symbol()
      if (!charges.has(key)) charges.set(key, seen.text)
      return mishaps.shift() ?? json(200, { charge: [...charges.keys()].indexOf(key) })
    })
    vi.stubEnv('STRIPE_KEY', 'key')
    const load = async () => (await loadSample('payment.ts', { 'api.stripe.com': server })).pay
    return { server, charges, load }
  }

  test.each([
    ['its answer is lost, and the key is then still in use', [reset, 409]],
    ['a gateway fails after the charge', [502]],
  ])('is charged once when %s', async (_, mishaps) => {
    const { charges, load } = await provider(...mishaps)
    const response = await (await load())('7', 1999)
    expect([await response.json(), [...charges.values()]]).toEqual([
      { charge: 0 },
      ['amount=1999&currency=usd'],
    ])
  })

  test('is charged once when the answer never comes', async () => {
    const clock = useClock(20_000)
    const { server, charges, load } = await provider(stall)
    const paid = (await load())('7', 1999)
    await eventually(() => expect(charges.size).toBe(1))
    await clock.advance(30_000)
    expect([(await paid).status, charges.size, server.requests.length]).toEqual([200, 1, 2])
  })

  test('is charged once for each order, also by a program that starts again', async () => {
    const { charges, load } = await provider()
    for (const order of ['7', '7', '8']) await (await load())(order, 1999)
    expect(charges.size).toBe(2)
  })

  test.each([
    ['a declined card', json(402, { error: { code: 'card_declined' } })],
    ['a stored failure', json(500, {}, { 'stripe-should-retry': 'false' })],
  ])('is not repeated after %s', async (_, refusal) => {
    const { server, load } = await provider(refusal)
    expect([(await (await load())('7', 1999)).ok, server.requests.length]).toEqual([false, 1])
  })
})

describe('GraphQL', () => {
  const errorOf = (code: string) => json(200, { errors: [{ message: 'No', extensions: { code } }] })
  const found = json(200, { data: { id: 1 } })
  async function post(query: string, script: Step[]) {
    const server = await serve(script)
    const { api } = await loadSample('graphql.ts', { 'api.example': server })
    const { data } = await api.post('/graphql', { query }, { validateStatus: () => true })
    return { data, requests: server.requests.length }
  }

  test('gets a query through a 502 and an error in a 200', async () => {
    const result = await post('query { id }', [502, errorOf('INTERNAL_SERVER_ERROR'), found])
    expect(result).toEqual({ data: { data: { id: 1 } }, requests: 3 })
  })

  test('hands over the error of a query that is wrong', async () => {
    expect(await post('{ di }', [errorOf('GRAPHQL_VALIDATION_FAILED'), found])).toMatchObject({ requests: 1 })
  })

  test.each([
    ['does not repeat a mutation after a 502', 502, 1],
    ['does not repeat a mutation after an error in a 200', errorOf('INTERNAL_SERVER_ERROR'), 1],
    ['repeats a mutation that a rate limit turned away', 429, 2],
  ])('%s', async (_, failure, requests) => {
    expect(await post('mutation { pay }', [failure, found])).toMatchObject({ requests })
  })
})

describe('a token refresh', () => {
  /** Only the latest token is valid, so a second refresh would revoke the first. */
  async function connect(granted: Step = 200) {
    let valid = 'none yet'
    const issue: Fault = () => {
      valid = `token-${auth.requests.length}`
      return json(200, { access_token: valid })
    }
    const auth = await serve(issue)
    const server = await serve(({ seen }) =>
      seen.headers.authorization === `Bearer ${valid}` ? granted : after(server.requests.length * 3, 401),
    )
    vi.stubEnv('API_SECRET', 'secret')
    const { api } = await loadSample('token.ts', { 'api.example': server, 'auth.example': auth })
    const expire = () => {
      valid = 'expired'
    }
    return { api, auth, server, expire }
  }

  test('serves reads and writes with one refresh for each expiry, and later calls with none', async () => {
    const { api, auth, server, expire } = await connect()
    for (const refreshes of [1, 2]) {
      await Promise.all(times(10, (index) => (index % 2 ? api.get('/items') : api.post('/items', {}))))
      expect(auth.requests).toHaveLength(refreshes)
      const before = server.requests.length
      await api.get('/items')
      expect(sent(server, 'authorization').slice(before)).toEqual([`Bearer token-${refreshes}`])
      expire()
    }
  })

  test('hands over the 401 when the new token is refused too', async () => {
    const { api, auth, server } = await connect(401)
    expect(await rejection(api.get('/items'))).toMatchObject({ status: 401 })
    expect([auth.requests.length, server.requests.length]).toEqual([1, 2])
  })
})

test('a signed request has a fresh, valid signature on every attempt', async () => {
  vi.stubEnv('API_SECRET', 'dummy')
  const clock = useClock()
  const server = await serve(({ seen, read }) =>
    read.then(() => {
      const [time, signature] = `${seen.headers['x-signature']}`.split('.')
      const signed = [time, seen.method, server.url + seen.path, seen.text].join('\n')
      const isValid = signature === createHmac('sha256', 'dummy').update(signed).digest('hex')
      if (!isValid || Date.now() - Number(time) > 60_000) return 403
      if (server.requests.length > 1) return 200
      clock.jump(120_000)
      return 503
    }),
  )
  const { signedFetch } = await loadSample('sign.ts')
  const init = { method: 'PUT', body: '{"a":1}', mulligan: { maxElapsed: '1h' } }
  expect((await signedFetch(`${server.url}/orders/1?v=2`, init)).status).toBe(200)
  expect([(await signedFetch(`${server.url}/orders`)).status, server.requests.length]).toEqual([200, 3])
})
