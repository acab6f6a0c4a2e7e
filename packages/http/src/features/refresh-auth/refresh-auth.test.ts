import { wrapFetch } from 'mulligan/fetch'
import { refreshAuth } from 'mulligan/http'
import { describe, expect, test, vi } from 'vitest'
import { onFakeClock, sleep } from '../../../../../test/simulation/clock.ts'

// A call's second wait of 0 gives way to the event loop, by a function that the library takes at load.
vi.hoisted(() => vi.stubGlobal('setImmediate', (resume) => setTimeout(resume)))
vi.unstubAllGlobals()

const API = 'https://api.example/'
const times = <T>(length: number, make: (i: number) => T) => Array.from({ length }, (_, i) => make(i))
const bearing = (authorization: string) => ({ headers: { authorization } })

/** A client whose server takes 10 ms, or the `ms` of the query, to answer. Its calls give a status or an error. */
function connect(rule, accepts: (headers: Headers, url: URL) => unknown, limits = {}) {
  const sent: (string | null)[] = []
  async function server(address: string, init?: RequestInit) {
    const [url, headers] = [new URL(address), new Headers(init?.headers)]
    sent.push(headers.get('authorization'))
    const status = accepts(headers, url) ? 200 : 401
    await sleep(Number(url.searchParams.get('ms') ?? 10))
    return new Response(null, { status })
  }
  const fetch = wrapFetch(server, { ...limits, rules: [rule] })
  const call = (init = {}, url = API) => fetch(url, init).then(({ status }) => status, String)
  return { call, sent }
}

/** Issues t1, t2 and so on. Only the latest is valid, for `life` ms. */
function issuer({ life = Infinity, takes = 20, make = refreshAuth } = {}) {
  let expires = 0
  const tokens = {
    count: 0,
    expire: (ms = 0) => (expires = performance.now() + ms),
    accepts: (headers: Headers) =>
      headers.get('authorization') === `t${tokens.count}` && performance.now() < expires,
    rule: make(async () => {
      await sleep(takes)
      tokens.expire(life)
      return { authorization: `t${++tokens.count}` }
    }),
  }
  return tokens
}

const onClock = (name: string, work: (now: () => number) => Promise<unknown>) =>
  test(name, () => onFakeClock(work), 30_000)

describe('tenants', () => {
  type Shape = (name: string) => [headers: object, url?: string]
  test.each<[string, Shape, object?]>([
    ['the header that the refresh sets', (name) => [{ 'x-pass': name }]],
    ['an API key beside the same token', (name) => [{ 'x-pass': 'old', 'x-api-key': name }]],
    ['a cookie', (name) => [{ cookie: `sid=${name}` }]],
    ['a tenant header', (name) => [{ 'x-tenant-id': name }]],
    ['a tenant header, beside one that the refresh repeats', (name) => [{ 'x-tenant': name, 'x-app': '1' }]],
    ['the query', (name) => [{}, `${API}?access_token=${name}`]],
    ['the userinfo', (name) => [{}, `https://me:${name}@api.example/`]],
    ['the host', (name) => [{}, `https://${name}.api.example/`]],
    ['the header that key names', (name) => [{ 'x-pass': 'old', shop: name }], { key: 'Shop' }],
  ])('are told apart by %s', (_, shape, options) =>
    onFakeClock(async () => {
      const getHeaders = vi.fn(async ({ request }) => {
        await sleep(20)
        return { 'x-pass': `for ${request.headers.get('name')}`, 'x-app': '1' }
      })
      const { call } = connect(
        refreshAuth(getHeaders, options),
        (h) => h.get('x-pass') === `for ${h.get('name')}`,
      )
      const calls = [...'abab'].map((name) => call({ headers: { ...shape(name)[0], name } }, shape(name)[1]))
      expect(await Promise.all(calls)).toEqual([200, 200, 200, 200])
      expect(getHeaders).toHaveBeenCalledTimes(2)
    }),
  )

  test.each(['authorization', 'x-pass'])("never get each other's errors, with tokens in %s", (name) =>
    onFakeClock(async () => {
      const getHeaders = vi.fn(async ({ request }) => {
        await sleep(20)
        if (request.headers.get(name) === 'a') throw new Error('a is locked out')
        return { [name]: 'new' }
      })
      const { call } = connect(refreshAuth(getHeaders), (headers) => headers.get(name) === 'new')
      const results = await Promise.all([...'aba'].map((token) => call({ headers: { [name]: token } })))
      expect(results).toEqual(['Error: a is locked out', 200, 'Error: a is locked out'])
      expect(getHeaders).toHaveBeenCalledTimes(2)
    }),
  )

  test.each([
    ['one at a time with no key', {}, 30_020],
    ['side by side with different keys', { key: 'authorization' }, 20],
  ])('refresh %s', (_, options, servedAt) =>
    onFakeClock(async (now) => {
      const rule = refreshAuth(
        ({ request }) =>
          request.headers.get('authorization') === 'a'
            ? new Promise<never>(() => {})
            : { authorization: 'new' },
        options,
      )
      const { call } = connect(rule, (headers) => headers.get('authorization') === 'new')
      const hung = call(bearing('a'))
      expect([await call(bearing('b')), now()]).toEqual([200, servedAt])
      expect(await hung).toMatch('gave nothing in 30 s')
    }),
  )

  test.each([
    ['no token', {}, 1],
    ['"Bearer undefined"', bearing('Bearer undefined'), 1],
    ['a token that was replaced long ago', bearing('t0'), 11_000],
  ])('a later call with %s gets a refresh of its own', (_, init, pause) =>
    onFakeClock(async () => {
      const { rule, accepts } = issuer()
      const { call, sent } = connect(rule, accepts)
      await call(init)
      await sleep(pause)
      await call(init)
      expect([sent[1], sent[3]]).toEqual(['t1', 't2'])
    }),
  )

  test.each([
    ['after an hour', 1, 3_700_000],
    ['beyond 10,000 credentials', 5000, 0],
  ])(
    'are forgotten %s',
    (_, others, pause) =>
      onFakeClock(async () => {
        let count = 0
        const { beforeRetry } = refreshAuth(() => ({ authorization: `new ${++count}` }))
        async function refresh(authorization: string) {
          const request = { method: 'GET', url: API, headers: new Headers({ authorization }) }
          await beforeRetry?.({ request, elapsed: Infinity } as never)
          return request.headers.get('authorization')
        }
        expect([await refresh('first'), await refresh('first')]).toEqual(['new 1', 'new 1'])
        await sleep(pause)
        for (let i = 0; i < others; i++) await refresh(`other ${i}`)
        expect(await refresh('first')).toBe(`new ${others + 2}`)
      }),
    30_000,
  )
})

describe('one tenant', () => {
  onClock('shares a refresh among calls whose other headers and queries differ', async () => {
    const tokens = issuer()
    const { call } = connect(tokens.rule, tokens.accepts)
    const headers = (i) => ({ authorization: 't0', cookie: `seen=${i}`, 'x-session-token': `${i}` })
    await Promise.all(times(5, (i) => call({ headers: headers(i) }, `${API}?pageToken=${i}&keyword=${i}`)))
    expect(tokens.count).toBe(1)
  })

  onClock('does not refresh for a call that read its token just before the refresh ended', async () => {
    const { rule, accepts } = issuer()
    const { call, sent } = connect(rule, accepts)
    await call(bearing('t0'))
    await call(bearing('t0'))
    expect(sent).toEqual(['t0', 't1', 't0', 't1'])
  })

  test.each([
    ['', {}, {}],
    [', if calls carry only some of them', { 'x-extra': '1' }, {}],
    [', if the key changes with them', {}, { key: 'authorization' }],
  ])('never offers headers that have been refused%s', (_, extra, options) =>
    onFakeClock(async () => {
      let [count, valid] = [0, 't1']
      const rule = refreshAuth(() => ({ authorization: `t${++count}`, ...extra }), options)
      const { call, sent } = connect(rule, (headers) => headers.get('authorization') === valid)
      const late = call(bearing('t0'), `${API}?ms=500`)
      await call(bearing('t0'))
      valid = 't2'
      await call(bearing('t1'))
      expect([await late, sent]).toEqual([200, ['t0', 't0', 't1', 't1', 't2', 't2']])
    }),
  )

  onClock('refreshes a cookie session once for four staggered 401s', async () => {
    let logins = 0
    const rule = refreshAuth(async () => {
      await sleep(20)
      logins++
    })
    const { call } = connect(rule, () => logins)
    const results = await Promise.all(times(4, (i) => call({}, `${API}?ms=${10 + 100 * i}`)))
    expect([results, logins]).toEqual([[200, 200, 200, 200], 1])
  })

  test.each([
    ["at '20/s'", { rateLimit: '20/s' }, 120, 20],
    ["at '20/s', for dozens of tokens", { rateLimit: '20/s' }, 500, 20],
    ['whose retries all queue behind one slow refresh', { rateLimit: '20/s' }, 120, 6000],
    ['one at a time', { concurrency: 1 }, 500, 20],
  ])(
    'serves a batch %s, while tokens live 1.5 s',
    (_, limits, size, takes) =>
      onFakeClock(async (now) => {
        const tokens = issuer({ life: 1500, takes })
        tokens.expire(1500)
        const { call } = connect(tokens.rule, tokens.accepts, limits)
        expect(new Set(await Promise.all(times(size, () => call(bearing('t0')))))).toEqual(new Set([200]))
        expect(tokens.count).toBeGreaterThan(1)
        expect(tokens.count).toBeLessThanOrEqual(now() / 1500)
      }),
    30_000,
  )

  onClock('tries again after a long wait, even if another call was refused that token at once', async () => {
    const { rule } = issuer({ takes: 2000 })
    const { call } = connect(rule, (headers) => headers.get('authorization') === 't2', { rateLimit: '1/s' })
    expect(await Promise.all(times(2, () => call(bearing('t0'))))).toEqual([401, 200])
  })

  onClock('tries again if a token that an earlier call fetched has been revoked', async () => {
    const { rule, accepts, expire } = issuer()
    const { call, sent } = connect(rule, accepts)
    const late = call(bearing('t0'), `${API}?ms=100`)
    await call(bearing('t0'))
    expire()
    expect([await late, sent]).toEqual([200, ['t0', 't0', 't1', 't1', 't2']])
  })
})

describe('a server that always answers 401', () => {
  async function refuse(size: number, limits = {}, url = API) {
    const tokens = issuer()
    const { call, sent } = connect(tokens.rule, () => false, limits)
    expect(new Set(await Promise.all(times(size, () => call(bearing('t0'), url))))).toEqual(new Set([401]))
    return { requests: sent.length, refreshes: tokens.count }
  }

  onClock('gets two requests for each call, after one refresh', async () => {
    expect(await refuse(100)).toEqual({ requests: 200, refreshes: 1 })
  })

  onClock('gets two requests, even if it takes so long to answer that a token could expire', async () => {
    expect(await refuse(1, {}, `${API}?ms=5000`)).toEqual({ requests: 2, refreshes: 1 })
  })

  onClock('causes at most a refresh for each call of a queue', async () => {
    const { requests, refreshes } = await refuse(100, { rateLimit: '20/s' })
    expect(requests).toBeLessThanOrEqual(300)
    expect(refreshes).toBeLessThanOrEqual(100)
  })

  onClock('gets five requests at most, however long they queue', async () => {
    expect(await refuse(1, { rateLimit: '1/m' })).toEqual({ requests: 5, refreshes: 4 })
  })

  onClock('gets the tries that are set on a copy of the rule', async () => {
    const { call, sent } = connect({ ...issuer().rule, tries: 3 }, () => false)
    expect([await call(bearing('t0')), sent]).toEqual([401, ['t0', 't1', 't2']])
  })
})

test('outlives its tokens under another copy of the library', async () => {
  vi.resetModules()
  vi.stubGlobal('setImmediate', (resume) => setTimeout(resume))
  const other = await import('mulligan/http').finally(vi.unstubAllGlobals)
  expect(other.refreshAuth).not.toBe(refreshAuth)
  await onFakeClock(async () => {
    const tokens = issuer({ life: 1500, make: other.refreshAuth })
    const { call } = connect(tokens.rule, tokens.accepts, { rateLimit: '20/s' })
    expect(new Set(await Promise.all(times(120, () => call(bearing('t0')))))).toEqual(new Set([200]))
  })
}, 30_000)

describe('bad input', () => {
  test.each([
    [{ key: 5 }, 'refreshAuth(options).key: use a function'],
    [{ key: 'Bearer secret' }, `use a header's name, or a function (received "…")`],
    [{ keys: 'x' }, 'unknown option'],
  ])('refuses the options %o', (options, message) => {
    expect(() => refreshAuth(() => {}, options as never)).toThrow(message)
  })

  test.each([
    ['a bare token', () => 'secret', {}, /return headers.*received "string"/],
    ['headers inside an object', () => ({ headers: {} }), {}, /return headers/],
    ['a key that is a promise', () => {}, { key: async () => 'a' }, /key: return a string.*a promise/],
  ])('ends a call for %s', (_, getHeaders, options, message) =>
    onFakeClock(async () => {
      const { call } = connect(refreshAuth(getHeaders as never, options as never), () => false)
      expect(await call()).toMatch(message)
    }),
  )
})
