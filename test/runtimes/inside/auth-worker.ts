import { wrapFetch } from 'mulligan/fetch'
import { refreshAuth } from 'mulligan/http'

export interface AuthOrder {
  url: string
  token: string
  /** The handler answers once this URL has, without waiting for its call. */
  leaveOn?: string
}

const rule = refreshAuth(async ({ request }) => {
  const response = await fetch(new URL('/token', request.url), { headers: request.headers })
  if (!response.ok) throw new Error('the login failed')
  return { authorization: await response.text() }
})
const retrying = wrapFetch(fetch, { rules: [rule] })

export default {
  async fetch(request: Request) {
    const { url, token, leaveOn }: AuthOrder = await request.json()
    const call = retrying(url, { headers: { authorization: token } }).then(
      ({ status }) => `${status}`,
      String,
    )
    return new Response(await (leaveOn ? fetch(leaveOn).then(() => 'left') : call))
  },
}
