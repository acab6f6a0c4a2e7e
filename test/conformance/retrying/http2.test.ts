import { expect, test } from 'vitest'
import { after, goAway, goAwaySilently, refuseStream, windDown } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { chainOf, collectWarnings, readAll, rejection, times } from '../harness/observe.ts'
import { serve } from '../harness/serve.ts'

const http2 = { http2: true }

forEachClient(({ connect, needs }) => {
  test.each(['PUT', 'POST'])('sends a %s again when HTTP/2 refuses its stream', async (method) => {
    needs('http2')
    const server = await serve([refuseStream, 201], http2)
    expect((await connect({}, http2).send(server.url, { method, body: 'pay 10' })).status).toBe(201)
    expect(server.requests).toMatchObject([{ method }, { method, text: 'pay 10' }])
  })

  test('does not send a POST again that GOAWAY counts as perhaps processed', async () => {
    needs('http2')
    const server = await serve([({ read }) => after(read, goAway), 201], http2)
    await rejection(connect({}, http2).send(server.url, { method: 'POST', body: 'pay 10' }))
    expect(server.requests).toHaveLength(1)
  })

  test.each([
    ['an orderly', windDown],
    ['an abrupt', goAway],
    ['a silent', goAwaySilently],
  ])('settles 40 parallel calls across %s GOAWAY, serves every GET and repeats no POST', async (_, fault) => {
    needs('http2')
    const warnings = collectWarnings()
    const server = await serve([...times(9, () => 200), fault, 200], http2)
    const client = connect({ tries: 5 }, http2)
    const send = async (method: string, index: number) => {
      const { status, body } = await client.open(`${server.url}/${method}/${index}`, { method })
      // The GOAWAY may cut a body that has already been handed over, which no retry can mend.
      await readAll(body).catch(() => {})
      return { status }
    }
    const pairs = await Promise.all(times(20, (n) => Promise.allSettled([send('GET', n), send('POST', n)])))
    expect(pairs.map(([get]) => get)).toMatchObject(times(20, () => ({ value: { status: 200 } })))
    // Streams after the tenth lie beyond the GOAWAY: the server has disowned them, so they may come again.
    const processed = server.requests.filter((seen, index) => index < 10 || seen.socket > 1)
    const posts = processed.filter((seen) => seen.method === 'POST').map((seen) => seen.path)
    expect(posts).toEqual([...new Set(posts)])
    expect(warnings.map(({ name }) => name)).not.toContain('MaxListenersExceededWarning')
  })

  test('does not retry a certificate that is not trusted', async () => {
    const server = await serve(200, http2)
    const client = connect()
    const causes = chainOf(await rejection(client.send(server.url)))
    expect(causes).toContainEqual(expect.objectContaining({ code: 'DEPTH_ZERO_SELF_SIGNED_CERT' }))
    expect(client.reasons).toEqual(['not-retriable'])
    expect(server.connections).toBe(1)
  })
})
