// fetch and the redirect interceptor dispatch each hop as a request of its own, with nothing to tie it to the
// one before. So the redirects that were handed up are remembered, and a hop is known by where it goes.
import { monotonic } from '@mulligan/core/internal'
import type { Options } from './dispatch.ts'
import type { Fields, Handler } from './handler.ts'
import { readHeaders } from './headers.ts'

/** A hop comes at once, unless an interceptor above looks up its address first. Many redirects are not followed. */
const EXPECT_MS = 10_000
const MAX_EXPECTED = 1024

/** The call that a redirect answers. */
interface Hop {
  readonly crossOrigin: boolean
  readonly byFetch: boolean
}

interface Expected {
  hops: number
  crossOrigin: boolean
  until: number
}

const parse = (url: string, base?: string): URL | undefined =>
  URL.canParse(url, base) ? new URL(url, base) : undefined

const keyOf = ({ origin, pathname, search }: URL, byFetch: boolean): string =>
  `${+byFetch}${origin}${pathname}${search}`.slice(0, 512)

/** fetch always sets `maxRedirections` to 0, and follows only the redirects that it was given itself. */
export const mayBeFetch = (options: Options): boolean => options.maxRedirections === 0

/** Tells which requests on one dispatcher are hops of a call that has left the origin that it began at. */
export class RedirectTrail {
  readonly #expected = new Map<string, Expected>()

  /** Notes a 3xx answer to `url` on its way to the caller. A call that has left its origin never counts as back. */
  expect(url: string, headers: Fields, { crossOrigin, byFetch }: Hop): void {
    const { location } = readHeaders(headers)
    const from = parse(url)
    if (location === undefined || !from) return
    // fetch reads the header's bytes as UTF-8.
    for (const reading of new Set([location, Buffer.from(location, 'latin1').toString()])) {
      const to = parse(reading, url)
      if (to) this.#add(keyOf(to, byFetch), crossOrigin || to.origin !== from.origin)
    }
  }

  /** To be asked once for each request. */
  isCrossOriginHop(url: string, options: Options, handler: Handler): boolean {
    // The redirect interceptor sets `query` to null on each hop.
    const isHop = options.query === null
    if (!isHop && !(mayBeFetch(options) && this.#expected.size)) return false
    const to = parse(url)
    const expected =
      to && (this.#take(keyOf(to, !isHop)) ?? (isHop ? this.#take(keyOf(to, true)) : undefined))
    const { history } = handler as { history?: unknown }
    if (Array.isArray(history)) return history.some((earlier: URL) => earlier.origin !== to?.origin)
    // A hop that is not expected, as after a redirect whose body took long, may have begun anywhere.
    return expected?.crossOrigin ?? isHop
  }

  #add(key: string, crossOrigin: boolean): void {
    const earlier = this.#live(key)
    this.#expected.delete(key)
    this.#expected.set(key, {
      hops: (earlier?.hops ?? 0) + 1,
      crossOrigin: crossOrigin || earlier?.crossOrigin === true,
      until: monotonic() + EXPECT_MS,
    })
    for (const oldest of this.#expected.keys()) {
      if (this.#expected.size <= MAX_EXPECTED && this.#live(oldest)) break
      this.#expected.delete(oldest)
    }
  }

  #take(key: string): Expected | undefined {
    const expected = this.#live(key)
    if (!expected || --expected.hops === 0) this.#expected.delete(key)
    return expected
  }

  #live(key: string): Expected | undefined {
    const expected = this.#expected.get(key)
    return expected && monotonic() < expected.until ? expected : undefined
  }
}
