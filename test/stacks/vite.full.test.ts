// Production builds of the samples in docs/browsers.md, run in Chromium.
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, test, vi } from 'vitest'
import { serve } from '../conformance/harness/serve.ts'
import { answer, reset, type Step } from '../fault-server/index.ts'
import { run, scratch } from '../packaging/workspace.ts'
import { useChromium } from '../runtimes/chromium.ts'
import { createProject, sample, versionOf } from './project.ts'

vi.setConfig({ testTimeout: 120_000 })
const project = scratch(afterAll)
const newPage = useChromium()

beforeAll(async () => {
  await createProject(project, 'vite-app', {
    '@tanstack/query-core': '5.108.9',
    axios: versionOf('axios'),
    vite: versionOf('vite', 'node_modules/.pnpm'),
  })
  for (const file of ['with-fetch.ts', 'with-axios.ts', 'query.js'])
    writeFileSync(join(project, file), sample(file, 'browsers.md'))
}, 600_000)

/** Builds an app that shows the exports of `file` as `app`, and opens it. Its API takes the steps of `script`. */
async function openBuild(file: string, script: Step[]) {
  writeFileSync(join(project, 'main.js'), `import * as app from './${file}'\nglobalThis.app = app`)
  const printed = await run(project, [process.execPath, 'node_modules/vite/bin/vite.js', 'build'])
  expect(printed).toMatch(/built in/)
  const calls = () => server.requests.filter(({ path }) => path.startsWith('/api/'))
  const server = await serve(({ seen: { path }, response }) => {
    response.setHeader('connection', 'close')
    if (path.startsWith('/api/')) return script[Math.min(calls().length, script.length) - 1]
    const [name, type] = path.endsWith('.js') ? [path, 'text/javascript'] : ['index.html', 'text/html']
    return answer(200, readFileSync(join(project, 'dist', name)), { 'content-type': type })
  })
  const page = await newPage()
  await page.goto(server.url)
  return { page, calls }
}

test('an app on mulligan/fetch/lite retries a 503', async () => {
  const { page, calls } = await openBuild('with-fetch.ts', [503, 200])
  const text = await page.evaluate(async () => (await globalThis.app.api('/api/todos')).text())
  expect([text, calls().length]).toEqual(['status 200', 2])
})

test('an app on mulligan/axios/lite retries a 503, and a POST under its key', async () => {
  const { page, calls } = await openBuild('with-axios.ts', [503, 200, reset, 201])
  const texts = await page.evaluate(async () => {
    const { api } = globalThis.app
    return [(await api.get('/api/todos')).data, (await api.post('/api/todos', { title: 'a' })).data]
  })
  const keys = calls().map(({ headers }) => headers['idempotency-key'])
  expect(texts).toEqual(['status 200', 'status 201'])
  expect(keys).toEqual([undefined, undefined, expect.any(String), keys[2]])
})

test("TanStack Query's retries multiply Mulligan's, unless they are off", async () => {
  const { page, calls } = await openBuild('query.js', [503])
  const mount = (hasDefaults: boolean) =>
    page.evaluate((hasDefaults) => {
      const { client, todos } = globalThis.app
      const used = hasDefaults ? new client.constructor() : client
      // A component's query is fetched in this way. `fetchQuery` has other defaults.
      const query = used.getQueryCache().build(used, { ...todos, retryDelay: 1 })
      return query.fetch().catch(({ message }) => message)
    }, hasDefaults)
  expect([await mount(false), calls().length]).toEqual(['Status 503', 3])
  expect([await mount(true), calls().length]).toEqual(['Status 503', 3 + 12])
})
