import { Readable } from 'node:stream'
import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Script } from './script.ts'

const CHUNK = 24_000

/** The calls whose upload has been started, and neither read to its end nor closed. */
export const openUploads = new Map<object, number>()

/** When the final answer or a network fault comes before the upload is over, the bare clients too leave its source open. */
export function excuseLatestUpload(id: number): void {
  const [token] = [...openUploads].findLast(([, owner]) => owner === id) ?? []
  if (token) openUploads.delete(token)
}

async function* chunksOf({ id, upload = Buffer.alloc(0), sourceBreaks }: Script) {
  const token = {}
  openUploads.set(token, id)
  try {
    for (let at = 0; at < upload.length; at += CHUNK) {
      await nextTurn()
      if (sourceBreaks && at + CHUNK >= upload.length) throw new Error('The source broke')
      yield Buffer.from(upload.subarray(at, at + CHUNK))
    }
  } finally {
    openUploads.delete(token)
  }
}

/** A fresh body of the kind that the script asks for. */
export function uploadOf(script: Script): unknown {
  if (!script.upload || script.source === 'bytes') return script.upload && Buffer.from(script.upload)
  const chunks = chunksOf(script)
  if (script.source === 'generator') return chunks
  if (script.source !== 'web stream') return Readable.from(chunks, { objectMode: false })
  return new ReadableStream(
    {
      async pull(controller) {
        const { done, value } = await chunks.next()
        if (done) controller.close()
        else controller.enqueue(value)
      },
      cancel: async () => void (await chunks.return()),
    },
    { highWaterMark: 0 },
  )
}
