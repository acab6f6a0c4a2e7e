import type { RequestView } from '../../message/request.ts'

/** Headers that tell whose quota a request spends. */
const CREDENTIAL = /^authorization$|api-?key$|subscription-key$|(auth|access|private|api)-token$/

/** A signed header names the account, and its other parameters differ for each request. */
const ACCOUNT = /\b(?:Credential|oauth_token|keyId|username)=[^,&]+/

/** Differs between processes, so that nobody can choose a credential whose hash is another's. */
let seed: number | undefined

/** Two rounds of FNV-1a with different primes. It only has to tell credentials apart. */
function hashOf(text: string): string {
  seed ??= Math.random() * 2 ** 32
  let [a, b] = [seed, ~seed]
  for (let i = 0; i < text.length; i++) {
    a = Math.imul(a ^ text.charCodeAt(i), 0x1000193)
    b = Math.imul(b ^ (b >>> 15) ^ text.charCodeAt(i), 0x5bd1e995)
  }
  return `${a} ${b}`
}

/** A hash of a request's credentials and the user's key, which may be one too. */
export function credentialOf({ headers }: RequestView, key: unknown): string {
  let text = `${key ?? ''}`
  headers.forEach((value, name) => {
    if (CREDENTIAL.test(name)) text += `\n${ACCOUNT.exec(value)?.[0] ?? value}`
  })
  return text && hashOf(text)
}
