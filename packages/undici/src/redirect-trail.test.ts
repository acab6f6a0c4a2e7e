import { refreshAuth } from '@mulligan/http'
import { describe, expect, it, vi } from 'vitest'
import { MINUTE, useClock } from '../../../test/conformance/harness/clock.ts'
import { quiet } from '../../../test/conformance/harness/observe.ts'
import { sent } from '../../../test/conformance/harness/serve.ts'
import { redirect } from '../../../test/fault-server/index.ts'
import { majors, owned, quick, serve } from '../test/majors.ts'
import { retryInterceptor } from './index.ts'

const fresh = () => ({ rules: [refreshAuth(() => ({ authorization: 'Bearer new' }))] })
const signing = () => ({ beforeRetry: ({ request }) => request.headers.set('authorization', 'Bearer new') })
const headers = { authorization: 'Bearer old' }

describe.each(majors)('undici $major', ({ undici }) => {
  const { interceptors } = undici
  const agent = (policy, ...above) =>
    owned(new undici.Agent()).compose(retryInterceptor({ ...quick, ...policy }), ...above)
  const following = () => interceptors.redirect({ maxRedirections: 5 })
  const request = (dispatcher, url, mulligan?) =>
    undici.request(url, { dispatcher, headers, mulligan }).then(async ({ statusCode, body }) => {
      await body.dump()
      return statusCode
    })
  const fetching = (dispatcher, url) =>
    undici.fetch(url, { dispatcher, headers }).then(({ status }) => status)

  describe.each([
    { name: 'options of one call', get: (url, options) => request(agent({}, following()), url, options) },
    {
      name: 'options of one call, with another interceptor in between',
      get: (url, options) => request(agent({}, interceptors.dump(), following()), url, options),
    },
    { name: 'the top of a policy', get: (url, options) => request(agent(options, following()), url) },
    { name: 'the top of a policy, under fetch', get: (url, options) => fetching(agent(options), url) },
  ])('$name', ({ get }) => {
    it.each(['/b', '/é?ü', '/b?', '/b#c'])(
      'gives no refreshed token to %s on another origin',
      async (path) => {
        const other = await serve(401)
        const home = await serve(redirect(302, other.url + Buffer.from(path).toString('latin1')))
        expect(await get(home.url, fresh())).toBe(401)
        expect(sent(other, 'authorization')).toEqual([undefined])
      },
    )

    it('retries at another origin without beforeRetry', async () => {
      const other = await serve([503, 200])
      const home = await serve(redirect(302, other.url))
      expect(await get(home.url, signing())).toBe(200)
      expect(sent(other, 'authorization')).toEqual([undefined, undefined])
    })

    it('does not fail over from another origin', async () => {
      const [other, fallback] = [await serve(503), await serve(200)]
      const home = await serve(redirect(302, other.url))
      expect(await get(home.url, { origins: [fallback.url] })).toBe(503)
      expect(fallback.requests).toHaveLength(0)
    })

    it('gives no token to a later hop of the other origin', async () => {
      const other = await serve([redirect(302, '/again'), 401])
      const home = await serve(redirect(302, other.url))
      expect(await get(home.url, fresh())).toBe(401)
      expect(sent(other, 'authorization')).toEqual([undefined, undefined])
    })

    it('gives no token to a request that another origin has pointed back home', async () => {
      const other = await serve(() => redirect(302, `${home.url}/admin`))
      const home = await serve([redirect(302, other.url), 401])
      expect(await get(home.url, fresh())).toBe(401)
      expect(sent(home, 'authorization')).toEqual(['Bearer old', undefined])
    })

    it('refreshes after a redirect within the origin', async () => {
      const home = await serve([redirect(302, '/b'), 401, 200])
      expect(await get(home.url, fresh())).toBe(200)
      expect(sent(home, 'authorization')).toEqual(['Bearer old', 'Bearer old', 'Bearer new'])
    })
  })

  it('keeps the token from each of many calls that are redirected at once', async () => {
    const other = await serve(401)
    const home = await serve(redirect(302, other.url))
    const dispatcher = agent(fresh())
    await Promise.all(Array.from({ length: 20 }, () => fetching(dispatcher, home.url)))
    expect(sent(other, 'authorization')).toEqual(Array(20).fill(undefined))
  })

  it('refreshes for a later call that begins at the other origin', async () => {
    const other = await serve([200, 401, 200])
    const home = await serve(redirect(302, other.url))
    const dispatcher = agent(fresh())
    await fetching(dispatcher, home.url)
    expect(await fetching(dispatcher, other.url)).toBe(200)
  })

  it('refreshes for a fetch of the target of a redirect that another caller did not follow', async () => {
    const other = await serve([401, 200])
    const home = await serve(redirect(302, other.url))
    const dispatcher = agent(fresh())
    expect(await request(dispatcher, home.url)).toBe(302)
    expect(await fetching(dispatcher, other.url)).toBe(200)
  })

  it("applies what the other origin's own pattern declares", async () => {
    const other = await serve([401, 503, 200])
    const home = await serve(redirect(302, other.url))
    const beforeRetry = vi.fn()
    expect(await fetching(agent({ hosts: { [other.url]: { ...fresh(), beforeRetry } } }), home.url)).toBe(200)
    expect(sent(other, 'authorization')).toEqual([undefined, 'Bearer new', 'Bearer new'])
    expect(beforeRetry).toHaveBeenCalledTimes(2)
  })

  it("keeps a call's other options at another origin", async () => {
    const other = await serve(409)
    const home = await serve(redirect(302, other.url))
    await request(agent({}, following()), home.url, {
      rules: [...fresh().rules, { on: 409, tries: 5 }],
      tries: 5,
    })
    expect(other.requests).toHaveLength(5)
  })

  it('gives no token to a hop that another origin has held back for long', async () => {
    const clock = useClock()
    const slowRedirect = async ({ response }) => {
      response.writeHead(302, { location: '/again' }).write('wait')
      await quiet(50)
      clock.jump(MINUTE)
      response.end()
    }
    const other = await serve([slowRedirect, 401])
    const home = await serve(redirect(302, other.url))
    const hiding = (dispatch) => (options, handler) => dispatch(options, new undici.DecoratorHandler(handler))
    expect(await request(agent({}, hiding, following()), home.url, fresh())).toBe(401)
    expect(sent(other, 'authorization')).toEqual([undefined, undefined])
  })
})
