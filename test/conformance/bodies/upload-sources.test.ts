import { once } from 'node:events'
import { request as httpRequest, type IncomingMessage } from 'node:http'
import { PassThrough, Readable } from 'node:stream'
import LegacyFormData from 'form-data'
import { describe, expect, test } from 'vitest'
import { after, answer, early, patterned, stall } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { MINUTE, useClock } from '../harness/clock.ts'
import { chainOf, eventually, quiet, rejection } from '../harness/observe.ts'
import { serve } from '../harness/serve.ts'

const put = (body: unknown) => ({ method: 'PUT', body })
/** As a caller that counts its progress passes it. */
const counted = () => new PassThrough().end('content').on('data', () => {})

forEachClient(({ driver, connect, bare, needs }) => {
  /** A client whose next call is held for five minutes, and a function that lets it go. */
  async function cooling(tries: number) {
    const clock = useClock()
    const server = await serve([answer(429, '', { 'retry-after': '300' }), 200])
    const hosts = { '127.0.0.1/first': { tries: 1 } }
    const client = connect({ tries, cooldown: true, retryAfter: { max: '10m' }, hosts })
    await client.send(`${server.url}/first`)
    const release = async () => {
      await quiet()
      await clock.advance(6 * MINUTE)
    }
    return { server, client, release }
  }

  describe('a stream with a data listener', () => {
    test('arrives whole on the first attempt', async () => {
      const server = await serve(200)
      await connect().send(server.url, put(counted()))
      expect(server.requests).toMatchObject([{ text: 'content' }])
    })

    test('arrives whole after a refused connection', async () => {
      const server = await serve(200, { down: true })
      await connect({ onRetry: () => server.up() }).send(server.url, put(counted()))
      expect(server.requests).toMatchObject([{ text: 'content' }])
    })

    test.each([1, 3])('arrives whole after a cooldown, with tries: %i', async (tries) => {
      const { server, client, release } = await cooling(tries)
      await Promise.all([client.send(server.url, put(counted())), release()])
      expect(server.requests[1]?.text).toBe('content')
    })
  })

  test('a stream that fails during a cooldown fails its call, and not the process', async () => {
    needs('ownBody')
    const { server, client, release } = await cooling(3)
    const [source, error] = [new PassThrough(), new Error('the source broke')]
    const failed = rejection(client.send(server.url, put(source)))
    await eventually(() => expect(client.policy.stats()[server.url]?.held).toBe(1))
    source.destroy(error)
    await release()
    expect(chainOf(await failed)).toContain(error)
  })

  test('a stream that the caller destroys during a retry ends the call as it does the bare one', async () => {
    needs('ownBody')
    async function endingOf(client, script) {
      const server = await serve(script)
      const source = new PassThrough()
      source.write('start')
      const failed = rejection(client.send(server.url, put(source)))
      await server.arrived(script.length)
      source.destroy()
      return chainOf(await failed).map(({ name, code }) => [name, code])
    }
    expect(await endingOf(connect(), [early(503), stall])).toEqual(await endingOf(bare(), [stall]))
  })

  test('a stream that two calls send reaches the server whole both times', async ({ skip }) => {
    skip(driver.name.includes('fetch'), 'fetch refuses a stream that is in use')
    const server = await serve(200)
    const client = connect({ concurrency: 1 })
    const source = Readable.from(['a', 'b', 'c'])
    await Promise.all([client.send(server.url, put(source)), client.send(server.url, put(source))])
    expect(server.requests.map(({ text }) => text)).toEqual(['abc', 'abc'])
  })

  test('a generator that refills one buffer arrives exact on every attempt', async ({ skip }) => {
    skip(driver.name.startsWith('axios'), 'axios takes no generator')
    needs('ownBody')
    const content = patterned(100 * 65_536)
    async function* refilling() {
      const buffer = Buffer.alloc(65_536)
      for (let at = 0; at < content.length; at += buffer.length) yield buffer.fill(content.subarray(at))
    }
    // A late reader makes the client queue chunks.
    const server = await serve([after(30, 503), 200])
    await connect().send(server.url, put(refilling()))
    expect(server.requests.map(({ body }) => body.equals(content))).toEqual([true, true])
  })

  test.for([
    ['a Node stream', async (stream: Readable) => stream],
    ['a web stream', async (stream: Readable) => Readable.toWeb(stream)],
  ] as const)('%s that was sent before is refused, not sent empty', async ([, form], { skip }) => {
    skip(!driver.name.includes('fetch'), 'only fetch refuses a used stream')
    const server = await serve(200)
    const body = await form(Readable.from([Buffer.from('content')]))
    await bare().send(server.url, put(body))
    await rejection(connect().send(server.url, put(body)))
    expect(server.requests).toMatchObject([{ text: 'content' }])
  })

  test('a forwarded request can still be answered when the call gives up', async () => {
    needs('uploads')
    const upstream = await serve(200, { down: true })
    const client = connect()
    const proxy = await serve(async ({ request, response }) => {
      await rejection(client.send(upstream.url, put(request)))
      await quiet()
      response.writeHead(502).end()
    })
    const upload = httpRequest(proxy.url, { method: 'PUT', agent: false })
    upload.write('still uploading')
    const [response] = (await once(upload, 'response')) as [IncomingMessage]
    upload.destroy()
    expect(response.statusCode).toBe(502)
  })

  test('the streams in each form that the body option makes are closed', async ({ skip }) => {
    skip(driver.name.includes('fetch'), 'fetch takes no form of the form-data package')
    const server = await serve(200, { down: true })
    const files: Readable[] = []
    const body = () => {
      const form = new LegacyFormData()
      files.push(new PassThrough())
      form.append('file', files.at(-1), { knownLength: 10 })
      return form
    }
    await rejection(connect().send(server.url, { method: 'PUT', mulligan: { body } }))
    expect(files.map(({ destroyed }) => destroyed)).toEqual([true, true, true])
  })
})
