import { refreshAuth } from 'mulligan/http'
import { expect, test, vi } from 'vitest'
import { answer, cut, patterned, ranged } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { readAll, rejection } from '../harness/observe.ts'
import { sent, serve } from '../harness/serve.ts'

const file = patterned(400_000)
const breaks = ranged(file, { cutAfter: 150_000 })
const old = { headers: { authorization: 'old' } }

forEachClient(({ connect }) => {
  test('a token that was refreshed for one piece of a download serves the next', async () => {
    const server = await serve([breaks, 401, breaks, ranged(file)])
    const getHeaders = vi.fn(() => ({ authorization: 'new' }))
    const { bytes } = await connect({ resume: true, rules: [refreshAuth(getHeaders)] }).send(server.url, old)
    expect(bytes.equals(file)).toBe(true)
    expect(sent(server, 'authorization')).toEqual(['old', 'old', 'new', 'new'])
  })

  test('a download that was moved to another origin is given no token for its next piece', async () => {
    const [home, mirror] = [await serve(503), await serve([breaks, 401])]
    const client = connect({
      resume: true,
      rules: [refreshAuth(() => ({ authorization: 'new' }))],
      beforeRetry({ request }) {
        request.url = mirror.url
      },
    })
    await rejection(readAll((await client.open(home.url, old)).body))
    expect(sent(mirror, 'authorization')).toEqual([undefined, undefined])
  })

  test.each([
    ['date', { 'last-modified': 'Mon, 01 Jan 2024 00:00:00 GMT' }],
    ['ETag', { etag: '"v1"' }],
  ])('a download does not go on from another resource with the same %s', async (_, validator) => {
    const rest = answer(206, 'BBBBB', { ...validator, 'content-range': 'bytes 5-9/10' })
    const server = await serve([cut(200, 'AAAAAAAAAA', 5, validator), rest])
    const client = connect({
      resume: true,
      beforeRetry({ request }) {
        request.url = `${server.url}/other`
      },
    })
    await rejection(readAll((await client.open(`${server.url}/file`, { follow: false })).body))
    expect(server.requests.map(({ path }) => path)).toEqual(['/file', '/other'])
  })
})
