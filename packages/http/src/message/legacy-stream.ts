// Streams of the oldest kind can be piped but not iterated. A form of the form-data package is one.

import { type ByteSource, sourceOf } from './byte-source.ts'
import { nodeBuiltin } from './node-builtin.ts'

interface LegacyStream {
  pipe(destination: never): unknown
  on(event: 'error', listener: (error: Error) => void): unknown
  destroy?(): unknown
}

interface Through extends AsyncIterable<unknown> {
  destroyed: boolean
  destroy(error: Error): void
}

/** A form does not close the streams that it was given, and forgets them as it is sent, so call this before that. */
export function closerOf(stream: object): () => void {
  const { _streams: parts = [] } = stream as { _streams?: ({ source?: LegacyStream } | null)[] }
  const sources = parts.map((part) => part?.source)
  return () => {
    for (const each of [stream as LegacyStream, ...sources]) each?.destroy?.()
  }
}

/** Reads such a stream, where Node's stream module is there. A form is not started before the first read. */
export function sourceOfPipe(stream: LegacyStream): ByteSource {
  const { PassThrough } = nodeBuiltin('stream') as { PassThrough: new () => Through }
  const through = new PassThrough()
  const source = sourceOf(through)
  const close = closerOf(stream)
  stream.on('error', (error) => through.destroy(error))
  // One that cannot be held back has to be heard from now on.
  let piped = !('_streams' in stream)
  if (piped) stream.pipe(through as never)
  return {
    broke: source.broke,
    async read() {
      if (!piped && !through.destroyed) stream.pipe(through as never)
      piped = true
      return source.read()
    },
    cancel(reason) {
      source.cancel(reason)
      close()
    },
  }
}
