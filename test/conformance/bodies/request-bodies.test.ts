import { Readable } from 'node:stream'
import LegacyFormData from 'form-data'
import { describe, expect, test } from 'vitest'
import { patterned, reset, type Seen } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import type { Call, Driver } from '../drivers/driver.ts'
import { formOf } from '../harness/multipart.ts'
import { serve } from '../harness/serve.ts'

const text = patterned(60_000).toString('hex')
const chunks = () =>
  [text.slice(0, 10), text.slice(10, 70_000), text.slice(70_000)].map((part) => Buffer.from(part))

interface Kind {
  name: string
  make(driver: Driver): Call
  /** Finds `text` in a request. By default it is the whole body. */
  find?(seen: Seen): unknown
  /** Every client sends it, so that it is never skipped. */
  universal?: boolean
}

const inForm = async (seen: Seen) => (await formOf(seen)).file

const kinds: Kind[] = [
  { name: 'a string', make: () => ({ body: text }), universal: true },
  { name: 'a Buffer', make: () => ({ body: Buffer.from(text) }), universal: true },
  { name: 'an ArrayBuffer', make: () => ({ body: new TextEncoder().encode(text).buffer }), universal: true },
  { name: 'a Node stream', make: () => ({ body: Readable.from(chunks()) }), universal: true },
  {
    name: 'a Node stream of a stated length',
    make: () => ({ body: Readable.from(chunks()), headers: { 'content-length': `${text.length}` } }),
  },
  { name: 'a Blob', make: () => ({ body: new Blob([text]) }) },
  { name: 'a web stream', make: () => ({ body: Readable.toWeb(Readable.from(chunks())) }) },
  {
    name: 'an async generator',
    make: () => ({
      body: (async function* () {
        yield* chunks()
      })(),
    }),
  },
  { name: 'a generator', make: () => ({ body: chunks().values() }) },
  {
    name: 'URLSearchParams',
    make: () => ({ body: new URLSearchParams({ file: text }) }),
    find: (seen) => new URLSearchParams(seen.text).get('file'),
  },
  {
    name: 'FormData',
    make(driver) {
      const body = new (driver.FormData ?? FormData)() as FormData
      body.append('name', 'report')
      body.append('file', new Blob([text]), 'report.txt')
      // Left to itself, axios's fetch adapter on Node labels a form as URL-encoded.
      return {
        body,
        ...(driver.name === 'axios fetch' && { headers: { 'content-type': 'multipart/form-data' } }),
      }
    },
    find: inForm,
  },
  {
    name: 'a form of the form-data package',
    make() {
      const body = new LegacyFormData()
      body.append('name', 'report')
      body.append('file', Readable.from(chunks()), { filename: 'report.txt', knownLength: text.length })
      return { body, headers: body.getHeaders() }
    },
    find: inForm,
  },
]

forEachClient(({ driver, connect, bare }) => {
  describe.each(kinds)('a PUT of $name', ({ make, find = (seen) => seen.text, universal }) => {
    const put = () => ({ method: 'PUT', ...make(driver) })

    async function bareRequest(): Promise<Seen | undefined> {
      const server = await serve(200)
      try {
        await bare().send(server.url, put())
        const seen = await server.arrived()
        return (await find(seen)) === text ? seen : undefined
      } catch {
        return undefined
      }
    }

    test('arrives whole on every attempt, typed as the bare client types it', async ({ skip }) => {
      const model = await bareRequest()
      skip(!model && !universal, 'the bare client cannot send this kind of body')
      const server = await serve([503, reset, 200])
      expect((await connect().send(server.url, put())).status).toBe(200)
      expect(server.requests).toHaveLength(3)
      const typeOf = (seen?: Seen) => seen?.headers['content-type']?.replace(/boundary=.*/, '')
      for (const seen of server.requests) {
        expect((await find(seen)) === text).toBe(true)
        expect(typeOf(seen)).toBe(typeOf(model))
        if (model?.headers['content-length']) expect(seen.headers['content-length']).toBe(`${seen.size}`)
      }
    })
  })

  test('sends a stream whole when the first attempt never connected', async () => {
    const server = await serve(201, { down: true })
    const call = { method: 'POST', body: Readable.from(chunks()) }
    expect((await connect({ onRetry: () => server.up() }).send(server.url, call)).status).toBe(201)
    expect(server.requests.map((seen) => seen.text === text)).toEqual([true])
  })

  test('sends an empty stream again', async () => {
    const server = await serve([503, 200])
    expect((await connect().send(server.url, { method: 'PUT', body: Readable.from([]) })).status).toBe(200)
    expect(server.requests).toMatchObject([{ size: 0 }, { size: 0 }])
  })
})
