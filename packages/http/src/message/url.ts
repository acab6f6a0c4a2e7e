import { BasicUrl } from './basic-url.ts'
import { FOR_BROWSER } from './platform.ts'

/** React Native's `URL` keeps the text that it is given. */
const IS_STANDARD = FOR_BROWSER || new URL('HTTP://a').href === 'http://a/'

export function parseUrl(text: string, base?: string): URL | undefined {
  try {
    return FOR_BROWSER || IS_STANDARD ? new URL(text, base) : (new BasicUrl(text, base) as unknown as URL)
  } catch {
    return undefined
  }
}

/** A page's relative URLs have an origin. */
export const resolve = (url: string): URL | undefined =>
  parseUrl(url) ?? parseUrl(url, globalThis.location?.href)
