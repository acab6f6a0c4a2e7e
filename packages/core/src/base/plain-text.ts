const MAX_LENGTH = 200

/** The start of an authority whose colon is followed by no port, so that it must be `user:password`. */
const BROKEN_USERINFO = /(?<!\/)\/\/[^/?#:[]*:(?!\d+\b|$)/

/** A URL without its userinfo, query and fragment, any of which may hold a secret. */
export function redact(url: string): string {
  let rest = url.replace(/\/\/[^/?#]*@/g, '//')
  // An unescaped `/`, `?` or `#` in a password makes the URL invalid, and then errors quote all of it.
  const start = rest.search(BROKEN_USERINFO)
  if (start >= 0 && !/[?#]/.test(rest.slice(0, start))) {
    const end = rest.lastIndexOf('@')
    rest = `${rest.slice(0, start)}//${end > start ? rest.slice(end + 1) : '…'}`
  }
  return rest.replace(/[?#].*/s, '')
}

/** Also takes out a userinfo that has no scheme before it, and the rest of a query that had a space in it. */
const redactWord = (word: string): string =>
  /[/=@]/.test(word) ? redact(word).replace(/^[^/:]*:[^/]*@|&[\w-]+=.*/g, '') : word

/** Outside text made fit for a log: one short line, with every URL redacted. */
export function plain(text: string): string {
  if (text.length <= MAX_LENGTH && /^\w*$/.test(text)) return text
  // Runtimes quote the value of a header that they refuse.
  const line = (/header/i.test(text) ? text.replace(/["'].*["']/s, '"…"') : text)
    .replace(/Bearer \S+/g, 'Bearer …')
    .replace(/\S+/g, redactWord)
    .replace(/[\p{C}\u2028\u2029]+/gu, ' ')
  return line.length > MAX_LENGTH ? `${line.slice(0, MAX_LENGTH)}…` : line
}

/** The start of a URL, up to any query, if that has nothing to take out. Most are such, and every event has one. */
const HARMLESS = /^https?:\/\/[\w.-]+(?::\d+)?(?:\/[\w.~%/-]*)?(?=[?#]|$)/y

/** A URL made fit for a log. */
export function plainUrl(url: string): string {
  HARMLESS.lastIndex = 0
  return HARMLESS.test(url) && HARMLESS.lastIndex <= MAX_LENGTH
    ? url.slice(0, HARMLESS.lastIndex)
    : plain(redact(url))
}
