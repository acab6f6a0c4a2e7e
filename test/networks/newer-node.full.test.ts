import { onTestFinished, test } from 'vitest'
import { root, run, scratch } from '../packaging/workspace.ts'

// undici 8 and `proxyEnv` need a newer Node than `npm test` has, and its OpenSSL words some errors differently.
test.each(['test/networks', 'test/differential/undici'])(
  '%s passes on Node 24',
  { timeout: 600_000 },
  async (files) => {
    const node = await run(scratch(onTestFinished), ['npx', '-y', 'node@24.21.0', '-p', 'process.execPath'])
    const vitest = ['node_modules/vitest/vitest.mjs', 'run', files, '--exclude', '**/*.full.test.ts']
    await run(root, [node, ...vitest], { timeout: 300_000 })
  },
)
