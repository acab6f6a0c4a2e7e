import axios from 'axios'
import { installRetry } from 'mulligan/axios'
import { wrapFetch } from 'mulligan/fetch'
import { refreshAuth } from 'mulligan/http'
import { expect, test, vi } from 'vitest'
import { redirect } from '../../fault-server/index.ts'
import { forEachClient } from '../clients.ts'
import { axiosLacks } from '../drivers/axios.ts'
import { sent, serve } from '../harness/serve.ts'

forEachClient(({ connect, needs, driver }) => {
  const blind = driver.name === 'axios fetch' && axiosLacks('env.fetch', 12)

  test.skipIf(blind).each(['authorization', 'x-api-key'])(
    'does not refresh %s for a 401 from the target of a redirect',
    async (name) => {
      needs('redirects')
      const other = await serve(401)
      const home = await serve(redirect(302, other.url))
      const refresh = vi.fn(() => ({ [name]: 'new' }))
      expect((await connect({ rules: [refreshAuth(refresh)] }).send(home.url)).status).toBe(401)
      expect(sent(other, name)).toEqual([undefined])
      expect(refresh).not.toHaveBeenCalled()
    },
  )

  test.skipIf(blind)('refreshes for a 401 after a redirect within the origin', async () => {
    needs('redirects')
    const home = await serve(({ seen }) => {
      if (seen.path === '/') return redirect(302, '/moved')
      return seen.headers.authorization === 'new' ? 200 : 401
    })
    const rules = [refreshAuth(() => ({ authorization: 'new' }))]
    expect((await connect({ rules }).send(home.url)).status).toBe(200)
  })
})

async function rebuilding(url, init?) {
  const response = await fetch(url, init)
  return new Response(await response.text(), response)
}

async function followingByHand(url, init?) {
  const response = await fetch(url, { ...init, redirect: 'manual' })
  const location = response.headers.get('location')
  return location ? fetch(location, init) : response
}

function throughOwnAdapter(url, policy) {
  const adapter = async (config) => {
    const { status } = await fetch(config.url, { headers: config.headers.toJSON() })
    return { status, headers: {}, data: '', config }
  }
  const api = axios.create({ adapter })
  installRetry(api, policy)
  return api.get(url)
}

test.each([
  ['a fetch that rebuilds the response', (url, policy) => wrapFetch(rebuilding, policy)(url)],
  ['a fetch that follows redirects by hand', (url, policy) => wrapFetch(followingByHand, policy)(url)],
  ['a custom axios adapter on fetch', throughOwnAdapter],
])('does not refresh for the target of a redirect that is hidden by %s', async (_, get) => {
  const other = await serve(401)
  const home = await serve(redirect(302, `${other.url}/file`))
  const { status } = await get(`${home.url}/file`, { rules: [refreshAuth(() => ({ 'x-api-key': 'new' }))] })
  expect([status, sent(other, 'x-api-key')]).toEqual([401, [undefined]])
})
