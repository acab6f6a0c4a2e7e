import { Readable } from 'node:stream'
import { traitsOf } from './compare.ts'

/** After its chunks a source ends, gives nothing more, or fails with this error. */
export type Ending = 'end' | 'stall' | Error

/** An upload, and what it has seen of its reader. How far ahead it was read is left out. */
export interface Source<Body> {
  body: Body
  seen(): object
}

export function nodeSource(chunks: unknown[], ending: Ending = 'end'): Source<Readable> {
  const left = [...chunks]
  const body = new Readable({
    objectMode: chunks.some((chunk) => typeof chunk !== 'string' && !(chunk instanceof Uint8Array)),
    read() {
      if (left.length) this.push(left.shift())
      else if (ending === 'end') this.push(null)
      // Later, so that the chunks before it are not dropped.
      else if (ending !== 'stall') setTimeout(() => this.destroy(ending), 5)
    },
  })
  // Some clients destroy a source with an error and leave it to its owner to listen.
  body.on('error', () => {})
  const seen = () => ({ ended: body.readableEnded, destroyed: body.destroyed, error: traitsOf(body.errored) })
  return { body, seen }
}

export function webSource(chunks: unknown[], ending: Ending = 'end'): Source<ReadableStream> {
  const left = [...chunks]
  const cancels: unknown[] = []
  const body = new ReadableStream(
    {
      pull(controller) {
        if (left.length) controller.enqueue(left.shift())
        else if (ending === 'end') controller.close()
        else if (ending !== 'stall') controller.error(ending)
      },
      cancel: (reason) => void cancels.push(traitsOf(reason)),
    },
    { highWaterMark: 0 },
  )
  return { body, seen: () => ({ cancels }) }
}

export function iterableSource(chunks: unknown[], ending: Ending = 'end'): Source<AsyncIterable<unknown>> {
  const left = [...chunks]
  let returned = false
  const iterator = {
    [Symbol.asyncIterator]: () => iterator,
    async next() {
      if (left.length) return { done: false, value: left.shift() }
      if (ending === 'end') return { done: true, value: undefined }
      return ending === 'stall' ? new Promise<never>(() => {}) : Promise.reject(ending)
    },
    async return() {
      returned = true
      return { done: true, value: undefined }
    },
  }
  return { body: iterator, seen: () => ({ returned }) }
}
