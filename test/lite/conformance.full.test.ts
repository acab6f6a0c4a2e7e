import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { root, run, scratch } from '../packaging/workspace.ts'

const VITEST = ['node_modules/vitest/vitest.mjs', 'run', '--config', 'test/lite/vitest.config.ts']

test.each([
  ['every feature in use', 'all', 0.95],
  ['no feature', 'none', 0.3],
])(
  'the conformance suite passes on the lite entries with %s',
  { timeout: 900_000 },
  async (_, USE, share) => {
    const report = join(scratch(onTestFinished), 'report.json')
    await run(root, [process.execPath, ...VITEST], { env: { USE, TEST_REPORT: report }, timeout: 600_000 })

    const { numPassedTests: passed, numTotalTests: all } = JSON.parse(readFileSync(report, 'utf8'))
    console.log(`lite entries, USE=${USE}: ${passed} of ${all} cases ran`)
    expect(passed / all).toBeGreaterThan(share)
  },
)
