import { FOR_BROWSER } from '@mulligan/http/internal'
import type { Init } from './fetch-request.ts'
import { polyfillBodyOf } from './polyfill.ts'

/** Where a library's `Request` departs from the standard. */
interface Traits {
  /**
   * Whether an init can be laid over a request. happy-dom ignores it, which would lose a replayed body, a signal and
   * an idempotency key. Absent for a fake, which can only be passed on.
   */
  takesInit?: boolean
  /** A `no-cors` request cannot have a streamed body. Nothing else tells whether a body was given as a stream. */
  refusesStreams?: boolean
}

export const NO_CORS: Init = { method: 'POST', mode: 'no-cors' }

const known = new WeakMap<object, Traits>()

export function traitsOf({ constructor: type, url }: Request): Traits {
  let traits = known.get(type)
  if (!traits) {
    traits = {}
    known.set(type, traits)
    const Class = type as typeof Request
    try {
      const model = new Class(url, { method: 'POST', body: new Uint8Array(1) })
      // A body that is taken brings its content type.
      const laidOver = new Class(model, { body: new URLSearchParams('a=b') })
      if (laidOver.bodyUsed !== undefined) traits.takesInit = laidOver.headers.has('content-type')
      // whatwg-fetch refuses a request that was sent, even with a new body.
      if (!FOR_BROWSER && polyfillBodyOf(model)) traits.takesInit = false
      const init = { ...NO_CORS, body: new ReadableStream(), duplex: 'half' }
      traits.refusesStreams = true
      new Class(url, init)
      traits.refusesStreams = false
    } catch {}
  }
  return traits
}
