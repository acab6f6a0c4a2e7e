import { decoderFor } from '../../message/text-decoder.ts'

const LF = 10
const CR = 13

/** An event of a `text/event-stream`. */
export interface StreamEvent {
  /** Its `event` field, or `'message'`. */
  readonly type: string
  /** Its `data` lines, joined by line feeds. */
  readonly data: string
}

/** By the HTML standard, 9.2.6. A block of lines without a `data` field is no event. */
function parseEvent(block: string): StreamEvent | undefined {
  let type = ''
  const data: string[] = []
  for (const line of block.split('\n')) {
    const [, field, value = ''] = /^(event|data)(?:$|: ?(.*))/s.exec(line) ?? []
    if (field === 'data') data.push(value)
    else if (field) type = value
  }
  return data.length ? { type: type || 'message', data: data.join('\n') } : undefined
}

/**
 * Makes a function that is given an event stream chunk by chunk. Once an event that `isWanted` is whole, it returns
 * the length of the stream up to that event's end.
 */
export function firstEvent(
  isWanted: (event: StreamEvent) => boolean,
): (chunk: Uint8Array) => number | undefined {
  // One decoder for the stream drops a byte order mark only at its start.
  const decoder = decoderFor()
  // The lines since the last blank one, each ended by a line feed.
  let block = new Uint8Array(256)
  let length = 0
  let previous = LF
  let offset = 0
  return (chunk) => {
    for (const byte of chunk) {
      const before = previous
      previous = byte
      offset++
      if (byte === LF && before === CR) continue
      if (length === block.length) {
        const full = block
        block = new Uint8Array(2 * length)
        block.set(full)
      }
      block[length++] = byte === CR ? LF : byte
      if ((byte !== LF && byte !== CR) || (before !== LF && before !== CR)) continue
      const event = parseEvent(decoder.decode(block.subarray(0, length), { stream: true }))
      length = 0
      if (event && isWanted(event)) return offset
    }
    return undefined
  }
}
