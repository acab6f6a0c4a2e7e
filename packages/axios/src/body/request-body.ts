import {
  FOR_BROWSER,
  isOneShot,
  isUsed,
  sourceOf,
  sourceOfPipe,
  streamLike,
  toIterable,
  toNodeStream,
  toWebStream,
} from '@mulligan/http/internal'
import type { AdapterKind } from '../client.ts'
import { formBody, isLegacyForm } from './form-data.ts'
import { hasNodeStreams, isNodeStream } from './node-stream.ts'
import type { OneShotBody } from './one-shot-body.ts'

/** Looks at `config.data` as the transforms left it. Must be called before the body is first sent. */
export function requestBodyOf(data: unknown, kind: AdapterKind): OneShotBody | undefined {
  if (typeof data !== 'object' || data === null) return undefined
  // A used stream goes on as it is, for fetch to refuse.
  const refused = kind === 'fetch' && isOneShot(data) && isUsed(data)
  if (refused || (isNodeStream(data) && (FOR_BROWSER || !hasNodeStreams())))
    return { upload: () => undefined, data: () => data }
  if (!FOR_BROWSER && isNodeStream(data)) {
    if (isLegacyForm(data)) return formBody(data, kind)
    return {
      upload: () => (isOneShot(data) ? sourceOf(data) : sourceOfPipe(data)),
      // A chunk that is not bytes would make the http adapter throw outside of any call, and end the process.
      data: (replay) => (!replay ? data : kind === 'http' ? toNodeStream(replay) : streamLike(data, replay)),
    }
  }
  if (!isOneShot(data)) return undefined
  return {
    upload: () => sourceOf(data),
    data: (replay) => (!replay ? data : 'getReader' in data ? toWebStream(replay) : toIterable(replay)),
  }
}
