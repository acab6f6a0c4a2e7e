import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest'
import { EVENTS, live } from '../conformance/harness/live.ts'
import { eventually, quiet } from '../conformance/harness/observe.ts'
import { serve } from '../conformance/harness/serve.ts'
import { answer, type Step, stallBody } from '../fault-server/index.ts'
import { loadSample, shortenBackoff } from './page.ts'

beforeEach(shortenBackoff)
afterEach(() => {
  vi.unstubAllEnvs()
})

const unnamed = (data: object) => `data: ${JSON.stringify(data)}\n\n`
const event = (type: string, data = {}) => `event: ${type}\n${unnamed({ type, ...data })}`
const QUESTION = { model: 'any', stream: true }
const MESSAGES = { ...QUESTION, messages: [{ role: 'user', content: 'Hello?' }] }
const BUSY = { type: 'service_unavailable_error', code: 'server_is_overloaded', message: 'Overloaded' }
const TOO_LONG = { type: 'invalid_request_error', message: 'Too long' }

const RESPONSES = {
  name: "OpenAI's Responses",
  create: ({ gpt }, more = {}) => gpt.responses.create({ ...QUESTION, input: 'Hello?', ...more }),
  opening: (id: string) =>
    ['created', 'in_progress', 'output_item.added', 'content_part.added'].map((type) =>
      event(`response.${type}`, { id }),
    ),
  word: (delta: string) => event('response.output_text.delta', { delta }),
  overloads: [event('error', { error: BUSY }), event('response.failed', { response: { error: BUSY } })],
  refusal: event('error', { error: TOO_LONG }),
}
const APIS = [
  RESPONSES,
  {
    name: "OpenAI's Chat Completions",
    create: ({ gpt }) => gpt.chat.completions.create(MESSAGES),
    opening: (id: string) => [unnamed({ id, choices: [{ delta: { role: 'assistant', content: '' } }] })],
    word: (content: string) => unnamed({ choices: [{ delta: { content } }] }),
    overloads: [unnamed({ error: { type: 'server_error', message: 'Overloaded' } })],
    refusal: unnamed({ error: TOO_LONG }),
  },
  {
    name: "Anthropic's Messages",
    create: ({ claude }) => claude.messages.create({ ...MESSAGES, max_tokens: 9 }),
    opening: (id: string) => [
      event('message_start', { id }),
      event('ping'),
      event('content_block_start', { id }),
    ],
    word: (text: string) => event('content_block_delta', { delta: { type: 'text_delta', text } }),
    overloads: [event('error', { error: { type: 'overloaded_error', message: 'Overloaded' } })],
    refusal: event('error', { error: TOO_LONG }),
  },
]

/** Reads a stream with the recipe's real SDKs. `seen` is the JSON of all that they yield or throw. */
async function ask(create, script: Step[]) {
  const server = await serve(script)
  for (const vendor of ['ANTHROPIC', 'OPENAI']) {
    vi.stubEnv(`${vendor}_BASE_URL`, server.url)
    vi.stubEnv(`${vendor}_API_KEY`, 'key')
  }
  vi.stubEnv('ANTHROPIC_AUTH_TOKEN', undefined)
  const clients = await loadSample('llm.ts')
  expect([clients.claude.baseURL, clients.gpt.baseURL]).toEqual([server.url, server.url])
  const seen: string[] = []
  const read = async () => {
    for await (const each of await create(clients)) seen.push(JSON.stringify(each))
  }
  const done = read().catch((error) => seen.push(JSON.stringify(error.error)))
  return { server, done, seen: () => seen.join().match(/first|second|Hello|Overloaded|Too long/g) ?? [] }
}

describe.each(APIS)('a stream of $name', ({ create, opening, word, overloads, refusal }) => {
  const opened = opening('first').join('')
  const whole = answer(200, opening('second').join('') + word('Hello'), EVENTS)
  const ids = (id: string) => opening(id).join().match(RegExp(id, 'g'))

  test.each(overloads)('is retried unseen when its opening events are followed by %j', async (overload) => {
    const first = live(200, EVENTS)
    const { server, done, seen } = await ask(create, [first.step, whole])
    await first.write(opened)
    await quiet()
    await first.write(overload)
    await done
    expect([seen(), server.requests.length]).toEqual([[...ids('second'), 'Hello'], 2])
  })

  test('gives its first output at once, and is not replayed after it', async () => {
    const first = live(200, EVENTS)
    const { server, done, seen } = await ask(create, [first.step, whole])
    await first.write(opened + word('Hello'))
    await eventually(() => expect(seen()).toContain('Hello'))
    await first.end(overloads[0])
    await done
    expect([seen(), server.requests.length]).toEqual([[...ids('first'), 'Hello', 'Overloaded'], 1])
  })

  test.each([
    ['an overload in the same chunk as the output', word('Hello') + overloads[0], ['Hello', 'Overloaded']],
    ['an error that no retry cures', refusal, ['Too long']],
  ])('is not replayed after %s', async (_, rest, expected) => {
    const { server, done, seen } = await ask(create, [stallBody(200, opened + rest, EVENTS), whole])
    await done
    expect([seen(), server.requests.length]).toEqual([[...ids('first'), ...expected], 1])
  })
})

test('a stream of a background response is not asked for again', async () => {
  const create = (clients) => RESPONSES.create(clients, { background: true })
  const { server, done, seen } = await ask(create, [answer(200, RESPONSES.overloads[0], EVENTS)])
  await done
  expect([seen(), server.requests.length]).toEqual([['Overloaded'], 1])
})
