import { callback, checked, singleton } from '@mulligan/core/internal'
import { Installation, type Router } from '@mulligan/http/internal'
import type { Fetch } from './fetch-request.ts'
import { type Current, retrying } from './retrying.ts'

interface GlobalWrapper extends Current {
  original: Fetch
  wrapper: Fetch
}

const installed = singleton<{ latest?: GlobalWrapper }>('fetch-wrapper', {})

export function installGlobally(router: Router): () => void {
  const installation = new Installation(router)
  const current = checked<Fetch>(callback, globalThis.fetch, 'globalThis.fetch')
  let { latest } = installed
  if (latest?.wrapper !== current) {
    // Someone has wrapped or replaced ours, and nothing tells which. So it stands down, and a new one goes on top.
    if (latest) latest.installation = undefined
    latest = { original: current, wrapper: current, installation }
    latest.wrapper = retrying(current, latest)
    installed.latest = latest
    globalThis.fetch = latest.wrapper as typeof fetch
  }
  const own = latest
  own.installation = installation
  return () => {
    if (own.installation !== installation) return
    own.installation = undefined
    // A wrapper that someone has put above ours stays, and ours passes its calls through.
    if (globalThis.fetch === own.wrapper) globalThis.fetch = own.original as typeof fetch
  }
}
