import { FOR_BROWSER, nodeBuiltin } from '@mulligan/http/internal'

/** The part of a Node stream that is used here. Legacy streams, form-data among them, have no more. */
export interface NodeStream {
  pipe(destination: unknown): unknown
  on(event: 'error', listener: (error: Error) => void): unknown
  destroy?(error?: Error): unknown
}

/** axios's own test. */
export function isNodeStream(value: unknown): value is NodeStream {
  return typeof (value as Partial<NodeStream> | null | undefined)?.pipe === 'function'
}

let hasStreams: boolean | undefined

/** Whether Node's stream module can be had. An import would keep this package out of browsers. */
export function hasNodeStreams(): boolean {
  hasStreams ??= !FOR_BROWSER && nodeBuiltin('stream') !== undefined
  return hasStreams
}

/** Keeps a stream that nobody reads from crashing the process. Whoever reads it still gets the error. */
export function muffle(stream: NodeStream): void {
  stream.on?.('error', () => {})
}
