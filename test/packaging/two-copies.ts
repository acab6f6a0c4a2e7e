import { expect, test } from 'vitest'
import { serve } from '../conformance/harness/serve.ts'
import { run } from './workspace.ts'

const CHECKS = [
  { check: 'configure', name: 'share configure', requests: 0 },
  { check: 'override', name: 'share override', requests: 0 },
  { check: 'disable', name: 'share disable', requests: 0 },
  { check: 'historyOf', name: 'share historyOf', requests: 0 },
  { check: 'subscribe', name: 'share subscribe', requests: 0 },
  { check: 'errors', name: "recognise each other's errors", requests: 0 },
  { check: 'tryAgain', name: "pass each other's tryAgain through", requests: 0 },
  { check: 'breaker', name: 'both recognise a CircuitOpenError', requests: 2 },
  { check: 'fetch', name: "take each other's policies in the fetch adapter", requests: 5 },
  { check: 'axios', name: "take each other's policies in the axios adapter", requests: 5 },
  { check: 'undici', name: "take each other's policies in the undici adapter", requests: 5 },
  { check: 'stacked', name: 'do not multiply attempts when stacked', requests: 2 },
]

/** Declares the tests for two copies, as `consumer/two-copies.mjs` names them, in a project that holds that file. */
export function testTwoCopies(project: string, one: string, other: string): void {
  for (const { check, name, requests } of CHECKS) {
    test(name, async () => {
      const server = await serve(503)
      await run(project, [process.execPath, 'two-copies.mjs', check, server.url, one, other])
      expect(server.requests).toHaveLength(requests)
    })
  }
}
