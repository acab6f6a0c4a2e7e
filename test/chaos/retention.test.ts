// A body that ends early must not keep its call in memory. The chaos run of `npm test` does not check memory.
import { setTimeout as pause } from 'node:timers/promises'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { expect, test } from 'vitest'
import { forEachClient } from '../conformance/clients.ts'
import { serve } from '../conformance/harness/serve.ts'
import { cut, patterned, ranged } from '../fault-server/index.ts'

setFlagsFromString('--expose-gc')
const collect: () => void = runInNewContext('gc')

const CALLS = 10
/** A client may keep its latest request or two. */
const KEPT = 2

/** Makes the calls, and counts those whose response is still in memory once collections change nothing more. */
async function survivors(call: () => Promise<object>): Promise<number> {
  const responses: WeakRef<object>[] = []
  while (responses.length < CALLS) responses.push(new WeakRef(await call()))
  let alive = CALLS
  for (let round = 0; round < 10 && alive > KEPT; round++) {
    await pause(50)
    collect()
    alive = responses.filter((response) => response.deref()).length
  }
  return alive
}

forEachClient(({ connect }) => {
  test('lets go of a call with a signal whose body broke off', async () => {
    const server = await serve(cut(200, 'x'.repeat(1000), 10))
    const client = connect({ resume: true })
    const call = async () => {
      const { raw, body } = await client.open(server.url, { signal: new AbortController().signal })
      try {
        for await (const _ of body);
      } catch {}
      return raw
    }
    expect(await survivors(call)).toBeLessThanOrEqual(KEPT)
  })

  test('lets go of a resumed download that its reader left', async () => {
    const content = patterned(100_000)
    const server = await serve(({ seen }) =>
      ranged(content, seen.headers.range ? { stallAfter: 100 } : { cutAfter: 100 }),
    )
    const client = connect({ resume: true, timeout: '1m' })
    const call = async () => {
      const { raw, body } = await client.open(server.url)
      let size = 0
      for await (const chunk of body) {
        size += chunk.length
        if (size > 100) break
      }
      return raw
    }
    expect(await survivors(call)).toBeLessThanOrEqual(KEPT)
  })
})
