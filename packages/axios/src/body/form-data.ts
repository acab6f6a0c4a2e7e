import { type ByteSource, sourceOfPipe, toNodeStream } from '@mulligan/http/internal'
import type { AdapterKind } from '../client.ts'
import type { NodeStream } from './node-stream.ts'
import type { OneShotBody } from './one-shot-body.ts'

type OnLength = (error: Error | null, length?: number) => void

/** A form of the form-data package, which is also what `postForm` makes of an object on Node. */
interface LegacyForm extends NodeStream {
  append: unknown
  getHeaders(): Record<string, string>
  getLength(done: OnLength): void
  getBoundary?(): string
  /** The parts not yet sent: strings, buffers, footer functions, and streams under `source`. */
  _streams?: unknown[]
  /** Whether sending has begun. */
  _released?: boolean
}

export function isLegacyForm(stream: NodeStream): stream is LegacyForm {
  const { append, getHeaders } = stream as Partial<LegacyForm>
  return typeof append === 'function' && typeof getHeaders === 'function'
}

const isInMemory = (part: unknown): boolean => typeof part !== 'object' || ArrayBuffer.isView(part)

/** What the form streams. Its own `getBuffer` differs from that for an empty form, and for a part with its own header. */
function joined(parts: unknown[], form: LegacyForm): Uint8Array {
  const close = parts.length ? `--${form.getBoundary?.()}--\r\n` : ''
  return Buffer.concat(
    [...parts, close].map((part) => Buffer.from(typeof part === 'function' ? '\r\n' : (part as string))),
  )
}

/**
 * A form is a stream that empties itself, and hangs when sent again. One that holds no stream is rebuilt from
 * its parts, so it is sent untouched at first and is not bound by `replayLimit`. Any other is recorded.
 */
export function formBody(form: LegacyForm, kind: AdapterKind): OneShotBody {
  const parts = form._streams?.slice()
  // The fetch adapter cannot read a form, and would send the text "[object FormData]".
  const unreadable = kind === 'fetch'

  if (parts?.every(isInMemory) && form.getBoundary && !form._released && !unreadable) {
    let bytes: Uint8Array | undefined
    return {
      data() {
        if (!form._released) return form
        const whole: Uint8Array = bytes ?? joined(parts, form)
        bytes = whole
        const chunks = [whole]
        const stream = toNodeStream({ read: async () => chunks.pop(), cancel() {} })
        return standIn(form, stream, (done) => done(null, whole.length))
      },
    }
  }

  const upload = (): ByteSource => sourceOfPipe(form)
  // Measured once, for the first attempt: a form that has been sent reports another length.
  let length: Promise<Parameters<OnLength>> | undefined
  const getLength = (done: OnLength): void => {
    length ??= new Promise((resolve) => form.getLength((...result) => resolve(result)))
    length.then((result) => done(...result), done)
  }
  return {
    upload,
    data(replay, headers) {
      // Its early releases do not ask the form for its boundary either.
      if (unreadable) headers.set('Content-Type', form.getHeaders()['content-type'])
      return replay || unreadable ? standIn(form, toNodeStream(replay ?? upload()), getLength) : form
    },
  }
}

/** Makes a stream pass for the form, so that axios itself sets the boundary and the length, as it would have. */
function standIn(form: LegacyForm, stream: NodeStream, getLength: LegacyForm['getLength']): NodeStream {
  return Object.assign(stream, {
    append: form.append,
    getHeaders: () => form.getHeaders(),
    getLength,
    toString: () => '[object FormData]',
  })
}
