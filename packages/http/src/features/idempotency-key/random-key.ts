import { warnOnce } from '@mulligan/core/internal'

/** The time keeps apart the keys of two devices whose generators have the same seed. */
function weakDigits(): string {
  warnOnce(
    'idempotency keys come from Math.random and the time, since crypto.getRandomValues is missing; add a polyfill, or set idempotencyKey.generate',
  )
  const random = Array.from({ length: 32 }, () => Math.floor(Math.random() * 16).toString(16)).join('')
  return Date.now().toString(16) + random
}

/** A version 4 UUID. Pages without HTTPS have no `randomUUID`, and React Native has no `crypto`. */
export function randomKey(): string {
  const { crypto } = globalThis as { crypto?: Partial<Crypto> }
  if (crypto?.randomUUID) return crypto.randomUUID()
  const bytes = crypto?.getRandomValues?.(new Uint8Array(30))
  const digits = bytes ? Array.from(bytes, (byte) => (byte % 16).toString(16)).join('') : weakDigits()
  return digits.replace(/(.{8})(.{4})(.{3})(.{3})(.{12}).*/, '$1-$2-4$3-8$4-$5')
}
