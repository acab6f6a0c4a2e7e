import { expect, test } from 'vitest'
import { after, answer, type Step } from '../../fault-server/index.ts'
import { eventually, gate, quiet } from '../harness/observe.ts'
import { startProgram } from '../harness/program.ts'
import { serve } from '../harness/serve.ts'

// Each of the program's waits and timers is longer than the test may take, so one that is left running fails it.
test.skipIf(process.platform === 'win32').each(['fetch', 'axios', 'undici'])(
  'a process on %s that drains on SIGTERM ends its waits, gets the answer to its POST, and exits',
  async (client) => {
    const answering = gate()
    const steps: Record<string, Step> = {
      '/failing': answer(503, 'busy'),
      '/throttled': answer(429, 'later', { 'retry-after': '50' }),
      '/orders/first': after(answering.opened, answer(201, 'created')),
      '/limited/first': answer(200, 'fine'),
    }
    const server = await serve(({ seen }) => steps[seen.path] ?? 404)
    const program = startProgram(import.meta.dirname, [
      '../harness/terminated-program.mjs',
      client,
      server.url,
    ])
    await Promise.all([program.printed('4 waiting'), program.printed('200 fine'), server.arrived(4)])
    const before = program.lines().length
    const sinceSignal = () => program.lines().slice(before).sort()

    program.child.kill('SIGTERM')
    const cutShort = [
      'GET /failing 503 busy',
      'GET /limited/second DrainError',
      'GET /throttled 429 later',
      'POST /orders/second DrainError',
    ]
    await eventually(() => expect(sinceSignal()).toEqual(cutShort))
    await quiet()
    expect([sinceSignal(), program.child.exitCode]).toEqual([cutShort, null])

    answering.open()
    expect(await program.ended).toEqual({ code: 0, signal: null })
    expect(sinceSignal()).toEqual([...cutShort, 'POST /orders/first 201 created', 'drained'].sort())
    expect(server.requests.map(({ path }) => path).sort()).toEqual(Object.keys(steps).sort())
  },
)
