import { expect, test } from 'vitest'
import { root, run, tool } from '../packaging/workspace.ts'

test('the demo shows a rate limit kept, a stalled stream recovered and a batch that outlives an outage', {
  timeout: 90_000,
}, async () => {
  const output = await run(root, [tool('tsx'), 'examples/demo.ts'], { timeout: 80_000 })
  expect(output).toContain('The caller gets 200, 200, 200, 200, 200. The server saw 5 requests.')
  expect(output).toMatch(/IdleTimeoutError.*\n.*bytes=40000-\n.*100000 bytes, exactly those of the file/)
  expect(output).toMatch(/goes down.*breaker is open.*is back.*breaker is closed.*200 of 200 items/s)
  expect(output.match(/call \d(?=, attempt 1 +waiting)/g)).toEqual(['call 3', 'call 4', 'call 5'])
  expect(output).not.toMatch(/not retried, because .*retriable/)
})

test('the batch example stores every record, though its server restarts', { timeout: 90_000 }, async () => {
  const output = await run(root, [tool('tsx'), 'examples/large-batch.ts'], { timeout: 80_000 })
  expect(output).toMatch(/goes down.*is back.*Done: 600 of 600 records stored/s)
})
