import { Installation, routerOf } from '@mulligan/http/internal'
import { expect, test, vi } from 'vitest'
import { retrying } from './retrying.ts'

const withoutStreams = (fetch) =>
  retrying(fetch, { installation: new Installation(routerOf({ delay: 1, tries: 2 })) })

test('without streams, a failed response is cancelled, and the last is handed over untouched', async () => {
  const cancel = vi.fn()
  const last = new Response('busy', { status: 503 })
  const responses = [new Response(new ReadableStream({ cancel }), { status: 503 }), last]
  expect(await withoutStreams(async () => responses.shift())('https://a.test/')).toBe(last)
  expect([cancel.mock.calls.length, await last.text()]).toEqual([1, 'busy'])
})

test.each([
  ['text twice', () => 'data', ['data', 'data']],
  ['a stream once', () => new Blob(['data']).stream(), ['data']],
])('without streams, a Request sends %s', async (_, body, expected) => {
  const bodies: string[] = []
  const fetch = async (input, init) => {
    bodies.push(await new Request(input, init).text())
    return new Response('', { status: 503 })
  }
  await withoutStreams(fetch)(
    new Request('https://a.test/', { method: 'PUT', body: body(), duplex: 'half' } as RequestInit),
  )
  expect(bodies).toEqual(expected)
})
