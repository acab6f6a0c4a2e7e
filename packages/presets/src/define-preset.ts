import type { HttpMatcher, HttpOptions, Preset } from '@mulligan/http'

/**
 * The options come from a function, so that a bundler can drop a preset that is not imported. The name is not
 * enumerable, so that a preset, or a copy with changes, is also good wherever plain options are.
 */
export const definePreset = (name: string, options: () => HttpOptions): Preset =>
  Object.defineProperty(options(), 'name', { value: name })

/** Tests for a POST to a path, without its query. */
export const pathIs =
  (path: RegExp) =>
  ({ method, url }: { method: string; url: string }): boolean =>
    method === 'POST' && path.test(url.split(/[?#]/, 1)[0] as string)

/** 409 and every 5xx. An answer with the header `advice` is left to the built-in judgment, which obeys it. */
export const conflictOrServerError = (advice: string): HttpMatcher => ({
  status: [409, '5xx'],
  headers: { [advice]: false },
})

/** The fields of a request's JSON body, or `undefined` if it cannot be read. */
// biome-ignore lint/suspicious/noExplicitAny: each preset knows its vendor's fields.
export function fieldsOf({ body = '' }: { body: string | undefined }): Record<string, any> | undefined {
  try {
    return Object(JSON.parse(body))
  } catch {
    return undefined
  }
}
