import { Readable } from 'node:stream'
import { patterned } from '../../fault-server/index.ts'

export const MIB = 2 ** 20
const block = patterned(MIB / 16)

/** A stream that makes its bytes only when asked, and counts them. */
export function generated(size: number) {
  const source = Object.assign(
    new Readable({
      read() {
        const more = source.made < size
        if (more) source.made += block.length
        source.push(more ? block : null)
      },
    }),
    { made: 0 },
  )
  return source
}
