import { cpSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { installRetry } from 'mulligan/axios'
import { RetryDispatcher } from 'mulligan/undici'
import { beforeAll, expect, test } from 'vitest'
import { pinned } from '../../bench/pinned.ts'
import { root, run } from '../../packaging/workspace.ts'
import { serve } from '../harness/serve.ts'

const load = pinned({ axios: '0.30.0', undici: '5.29.0' })
const NEEDS_AXIOS = /needs axios 1\.2\.0 or a later 1\.x/
const NEEDS_UNDICI = /needs undici 6\.20\.1 or later/

beforeAll(async () => {
  await load('axios')
  for (const part of ['package.json', 'dist'])
    cpSync(join(root, part), join(load.folder, 'node_modules/mulligan', part), { recursive: true })
}, 300_000)

test.each([
  ['axios', 'mulligan.installRetry(client)', NEEDS_AXIOS],
  ['axios', 'mulligan.installRetry(client.create())', NEEDS_AXIOS],
  ['undici', 'new client.Agent().compose(mulligan.retryInterceptor())', NEEDS_UNDICI],
  ['undici', 'new mulligan.RetryDispatcher(new client.Agent())', NEEDS_UNDICI],
])('in a project with only an old %s, %s names the version that it needs', async (name, code, message) => {
  const programs = {
    'old.mjs': `import client from '${name}'\nimport * as mulligan from 'mulligan/${name}'`,
    'old.cjs': `const client = require('${name}')\nconst mulligan = require('mulligan/${name}')`,
  }
  for (const [file, imports] of Object.entries(programs)) {
    writeFileSync(
      join(load.folder, file),
      `${imports}\ntry { ${code} } catch (error) { console.log(error.message) }`,
    )
    expect(await run(load.folder, [process.execPath, file])).toMatch(message)
  }
})

test('an instance from a second, old copy of axios is refused before anything is sent', async () => {
  const { default: old } = await load('axios')
  expect(() => installRetry(old)).toThrow(NEEDS_AXIOS)
  const server = await serve(200)
  const api = old.create({ proxy: false })
  installRetry(api)
  await expect(api.get(server.url)).rejects.toThrow(NEEDS_AXIOS)
  expect(server.requests).toHaveLength(0)
})

test('a dispatcher from a second, old copy of undici is refused', async () => {
  const { Agent } = await load('undici')
  expect(() => new RetryDispatcher(new Agent())).toThrow(NEEDS_UNDICI)
})
