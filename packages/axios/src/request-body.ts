import {
  type ByteSource,
  isOneShot,
  isUsed,
  sourceOf,
  sourceOfPipe,
  toIterable,
  toWebStream,
} from '@mulligan/http/internal'
import type { AdapterKind, Config } from './client.ts'
import { formBody, isLegacyForm } from './form-data.ts'
import { isNodeStream, streamModule, toNodeStream } from './node-stream.ts'

/** A body that sending uses up. */
export interface RequestBody {
  /** Opens it for recording, if the runtime allows. Absent if it can be made again without that. */
  readonly upload?: () => ByteSource | undefined
  /** The `data` of one attempt, in the form that the caller chose. Without a replay, the caller's own. */
  data(replay: ByteSource | undefined, headers: Config['headers']): unknown
}

/** Looks at `config.data` as the transforms left it. Must be called before the body is first sent. */
export function requestBodyOf(data: unknown, kind: AdapterKind): RequestBody | undefined {
  if (typeof data !== 'object' || data === null) return undefined
  // A used stream goes on as it is, for fetch to refuse.
  const refused = kind === 'fetch' && isOneShot(data) && isUsed(data)
  if (refused || (isNodeStream(data) && !streamModule())) return { upload: () => undefined, data: () => data }
  if (isNodeStream(data)) {
    if (isLegacyForm(data)) return formBody(data, kind)
    return {
      upload: () => (isOneShot(data) ? sourceOf(data) : sourceOfPipe(data)),
      data: (replay) => (replay ? toNodeStream(replay) : data),
    }
  }
  if (!isOneShot(data)) return undefined
  return {
    upload: () => sourceOf(data),
    data: (replay) => (!replay ? data : 'getReader' in data ? toWebStream(replay) : toIterable(replay)),
  }
}
