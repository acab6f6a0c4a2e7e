import { historyOf, logRetries, type RetryEvent, subscribe } from 'mulligan'
import { describe, expect, onTestFinished, test } from 'vitest'
import { answer, reset } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { rejection } from '../harness/observe.ts'
import { serve } from '../harness/serve.ts'

function recordEvents(): RetryEvent[] {
  const events: RetryEvent[] = []
  onTestFinished(subscribe((event) => void events.push(event)))
  return events
}

forEachClient(({ driver, connect, needs }) => {
  describe('historyOf', () => {
    test('lists the attempts behind a response that recovered', async () => {
      needs('history')
      const server = await serve([503, reset, 200])
      const history = historyOf((await connect().send(server.url)).raw)
      expect(history?.attempts).toMatchObject([
        { attempt: 1, status: 503, delay: 1 },
        { attempt: 2, error: { code: 'ECONNRESET' }, delay: 1 },
        { attempt: 3, status: 200 },
      ])
      expect(history?.reason).toBeUndefined()
      expect(JSON.parse(JSON.stringify(history))).toEqual(history)
    })

    test.each([
      ['GET', 503, 'tries', 3],
      ['POST', 500, 'unsafe', 1],
      ['GET', 404, 'not-retriable', 1],
    ])('says why a %s ended on %i: %s', async (method, status, reason, attempts) => {
      needs('history')
      const server = await serve(status)
      const history = historyOf((await connect().send(server.url, { method })).raw)
      expect(history?.reason).toBe(reason)
      expect(history?.attempts).toHaveLength(attempts)
    })

    test('lists the attempts behind an error', async () => {
      const server = await serve(200, { down: true })
      const refused = { error: { code: 'ECONNREFUSED' } }
      const history = historyOf(await rejection(connect({ tries: 2 }).send(server.url)))
      expect(history).toMatchObject({ reason: 'tries', attempts: [refused, refused] })
    })

    test('has nothing for a call with no failure', async () => {
      const server = await serve([503, 200])
      const client = connect()
      await client.send(server.url)
      expect(historyOf((await client.send(server.url)).raw)).toBeUndefined()
    })
  })

  test('subscribe reports each step of a call once', async () => {
    const events = recordEvents()
    const server = await serve([503, 200])
    await connect().send(`${server.url}/a`)
    const request = { method: 'GET', url: `${server.url}/a` }
    expect(events).toMatchObject([
      { type: 'attempt', attempt: 1, request },
      { type: 'retry', status: 503, request },
      { type: 'attempt', attempt: 2 },
      { type: 'settled', ok: true, attempts: 2, status: 200 },
    ])
  })

  describe('logs, events, history and stats', () => {
    async function everythingSaidOf(url: string, headers: Record<string, string>) {
      const events = recordEvents()
      const lines: string[] = []
      const client = connect({ onFailure: logRetries((line) => lines.push(line)) })
      const call = client.send(url, { method: 'PUT', headers, body: 'SECRET body' })
      const end = await call.then(({ raw }) => raw).catch((error) => error)
      return JSON.stringify([events, lines, historyOf(end), client.policy.stats()])
    }

    test('hold no query, header or body', async () => {
      const server = await serve([answer(503, 'SECRET answer', { 'set-cookie': 'SECRET=1' }), reset])
      const said = await everythingSaidOf(`${server.url}/a?key=SECRET#SECRET`, { authorization: 'SECRET' })
      expect(said).toContain(`${server.url}/a`)
      expect(said).not.toContain('SECRET')
    })

    test('hold no userinfo, even if the client quotes it in an error', async () => {
      const server = await serve(503)
      const said = await everythingSaidOf(server.url.replace('//', '//SECRET:SECRET@'), {})
      // fetch refuses such a URL before its dispatcher hears of it.
      if (driver.name !== 'fetch through undici') expect(said).toContain(server.url)
      expect(said).not.toContain('SECRET')
    })

    test('hold no header that the client refused', async () => {
      const server = await serve(503)
      expect(await everythingSaidOf(server.url, { authorization: 'Bearer SECRET\0\nSECRET' })).not.toContain(
        'SECRET',
      )
    })
  })
})
