// What only a page has to deal with, in Chromium. Its clock runs, and the tests move it on by minutes.
import { beforeAll, describe, expect, test, vi } from 'vitest'
import { MINUTE } from '../conformance/harness/clock.ts'
import { MIB } from '../conformance/harness/generated.ts'
import { quiet } from '../conformance/harness/observe.ts'
import { serve as servePlain } from '../conformance/harness/serve.ts'
import { answer, heldUpload, readMore, stallUpload } from '../fault-server/index.ts'
import { BLANK_PAGE, pageScript, useChromium } from './chromium.ts'
import { serve } from './cors-server.ts'
import type { Request } from './inside/lite-page.ts'

vi.setConfig({ testTimeout: 90_000 })
const eventually = (check: () => unknown) => vi.waitFor(check, { timeout: 60_000, interval: 20 })

const newPage = useChromium()
let content: string
beforeAll(async () => {
  content = await pageScript("import './test/runtimes/inside/lite-page.ts'")
})

async function open(client = 'fetch', site = BLANK_PAGE) {
  const page = await newPage()
  await page.clock.install()
  await page.goto((await servePlain(site)).url)
  await page.addScriptTag({ content })
  return {
    page,
    send: (options: object, url: string, request: Request = {}) =>
      page.evaluate((given) => globalThis.send(...given), [client, options, url, request]),
    seen: () => page.evaluate(() => ({ ...globalThis.seen, retryNow: !!globalThis.seen.retryNow })),
  }
}

const LIMIT = 8 * MINUTE
const WATCHED = { idleTimeout: { upload: LIMIT }, replayLimit: '32 MiB' }
/** More than the buffers of Chromium and of a loopback connection hold. */
const SIZE = 16 * MIB

// Chromium's fetch shows the progress of a stream only, and sends a stream only over HTTP/2.
describe.each([
  { client: 'fetch', transport: { http2: true } },
  { client: 'xhr', transport: {} },
])('$client', ({ client, transport }) => {
  test('sends a GET and a POST that were made offline once each, when the network returns', async () => {
    const { page, send, seen } = await open(client)
    const { url, requests } = await serve([200])
    await page.context().setOffline(true)
    await page.waitForFunction(() => !navigator.onLine)
    const options = { waitForOnline: true, tries: 1 }
    const calls = Promise.all([send(options, url), send(options, url, { method: 'POST', body: 'a=1' })])
    await page.clock.runFor(MINUTE)
    expect([requests(), (await seen()).errors]).toEqual([[], []])
    await page.context().setOffline(false)
    expect(await calls).toEqual([200, 200])
    const sent = requests().map(({ method, text }) => `${method} ${text}`)
    expect(sent.sort()).toEqual(['GET ', 'POST a=1'])
  })

  test('ends a backoff at retryNow, and keeps to the rate limit', async () => {
    const { page, send, seen } = await open(client)
    const { url, requests } = await serve([503, 200])
    const call = send({ delay: '1h', rateLimit: '1/5m' }, url)
    await eventually(async () => expect((await seen()).retryNow).toBe(true))
    await page.evaluate(() => globalThis.seen.retryNow())
    await page.clock.runFor(3 * MINUTE)
    await quiet(200)
    expect(requests().length).toBe(1)
    await page.clock.runFor(3 * MINUTE)
    expect([await call, requests().length]).toEqual([200, 2])
  })

  test.each([
    ['resends a PUT', { method: 'PUT', result: 200, whole: [false, true] }],
    ['does not resend a POST', { method: 'POST', result: 'IdleTimeoutError', whole: [false] }],
  ])('%s whose upload stalls', async (_, { method, result, whole }) => {
    const { page, send, seen } = await open(client)
    const { url, requests } = await serve([stallUpload, 200], transport)
    // The retry waits until the test has stopped moving the clock.
    const call = send({ ...WATCHED, delay: '1h' }, url, { method, body: SIZE })
    await eventually(() => expect(requests().length).toBe(1))
    await eventually(async () => {
      await page.clock.runFor(LIMIT / 2)
      expect((await seen()).errors).toEqual(['IdleTimeoutError'])
    })
    await page.evaluate(() => globalThis.seen.retryNow?.())
    expect(await call).toBe(result)
    expect(requests().map(({ size }) => size === SIZE)).toEqual(whole)
  })

  test('lets a slow upload, and then its answer, take longer than the limit', async () => {
    const { page, send, seen } = await open(client)
    const { step, turn } = heldUpload()
    const { url, requests } = await serve([step, 500], transport)
    const call = send(WATCHED, url, { method: 'PUT', body: SIZE })
    const slow = await turn
    for (let count = 0; count < 2; count++) {
      const { progress } = await seen()
      await readMore(slow, 3 * MIB)
      await eventually(async () => expect((await seen()).progress).toBeGreaterThan(progress))
      await page.clock.runFor(LIMIT * 0.75)
    }
    await readMore(slow, Infinity)
    await eventually(async () => expect((await seen()).progress).toBe(SIZE))
    await page.clock.runFor(3 * LIMIT)
    slow.response.end()
    expect([await call, requests().map(({ size }) => size)]).toEqual([200, [SIZE]])
  })

  test("obeys another origin's Retry-After only if it is exposed", async () => {
    const { send } = await open(client)
    const statusWith = async (exposed: string) => {
      const headers = { 'retry-after': '3600', 'access-control-expose-headers': exposed }
      return send({}, (await serve([answer(429, '', headers), 200])).url)
    }
    expect([await statusWith('retry-after'), await statusWith('etag')]).toEqual([429, 200])
  })
})

test('leaves alone an upload of a Blob through fetch, which shows no progress', async () => {
  const { page, send } = await open()
  const { step, turn } = heldUpload()
  const { url, requests } = await serve([step, 500])
  const call = send(WATCHED, url, { method: 'PUT', body: SIZE, asBlob: true })
  const slow = await turn
  await page.clock.runFor(3 * LIMIT)
  await readMore(slow, Infinity)
  slow.response.end()
  expect([await call, requests().length]).toEqual([200, 1])
})

test('sends a Request with a body and keepalive from pagehide', async () => {
  const { page } = await open()
  const { url, requests } = await serve([200])
  await page.evaluate((url) => {
    const { lite, full } = globalThis.entries
    const clients = {
      full: full(fetch),
      lite: lite(fetch),
      timed: full(fetch, { timeout: '1m', rateLimit: '10/s', waitForOnline: true }),
    }
    addEventListener('pagehide', () => {
      for (const [body, send] of Object.entries(clients))
        send(new Request(url, { method: 'POST', body, keepalive: true }))
    })
  }, url)
  await page.goto('about:blank')
  const bodies = () => requests().map(({ text }) => text)
  await eventually(() => expect(bodies().sort()).toEqual(['full', 'lite', 'timed']))
})

test("multiplies a page's tries by those of its service worker", async () => {
  const worker = await pageScript(`
    import { wrapFetch } from 'mulligan/fetch/lite'
    const retrying = wrapFetch(fetch, { delay: 1 })
    addEventListener('activate', (event) => event.waitUntil(clients.claim()))
    addEventListener('fetch', (event) => event.respondWith(retrying(event.request)))`)
  const script = answer(200, worker, { 'content-type': 'text/javascript' })
  const { page, send } = await open('fetch', ({ seen }) => (seen.path === '/sw.js' ? script : BLANK_PAGE))
  await page.evaluate(() => navigator.serviceWorker.register('/sw.js'))
  await page.waitForFunction(() => navigator.serviceWorker.controller)
  const { url, requests } = await serve([503])
  expect([await send({}, url), requests().length]).toEqual([503, 9])
})
