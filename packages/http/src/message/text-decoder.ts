import { FOR_BROWSER } from './platform.ts'

/** Bytes that are no UTF-8, such as a character that was cut off, become U+FFFD. */
function decodeUtf8(bytes: Uint8Array): string {
  const latin1 = Array.from(bytes, (byte) => String.fromCharCode(byte)).join('')
  return latin1.replace(/^\xef\xbb\xbf/, '').replace(/[\x80-\xff][\x80-\xbf]*/g, (sequence) => {
    try {
      return decodeURIComponent(sequence.replace(/./g, (byte) => `%${byte.charCodeAt(0).toString(16)}`))
    } catch {
      return '\ufffd'
    }
  })
}

/** Decodes UTF-8 if the runtime does not know the charset, or has no `TextDecoder`, as in React Native. */
export function decoderFor(charset?: string): { decode(bytes: Uint8Array, options?: object): string } {
  try {
    return new TextDecoder(charset)
  } catch {
    return FOR_BROWSER || globalThis.TextDecoder ? new TextDecoder() : { decode: decodeUtf8 }
  }
}
