import { expect, test } from 'vitest'
import { BUNDLES, bundle } from './size.ts'

test.each(BUNDLES)('$name costs at most $ceiling bytes, minified and gzipped', async ({ code, ceiling }) => {
  const { gzipped } = await bundle(code)
  expect(gzipped, '`npm run size` shows what it is made of').toBeLessThanOrEqual(ceiling)
})

test('a lite bundle holds only the features that it imports', async () => {
  const featuresIn = async (code: string) => {
    const { inputs } = await bundle(`export * from 'mulligan/fetch/lite'; ${code}`)
    const used = Object.keys(inputs).filter((path) => inputs[path].bytesInOutput)
    return new Set(
      used.flatMap((path) => /features\/([^/]+)\/|(queue)\//.exec(path)?.slice(1).join('') ?? []),
    )
  }
  const base = await featuresIn('')
  expect(base).toEqual(new Set(['dead-connections', 'idempotent', 'request-hooks']))
  expect(await featuresIn("export { breaker } from 'mulligan/features'")).toEqual(
    new Set([...base, 'breaker', 'queue']),
  )
})

test('a bundler drops an import that is not used', async () => {
  const { text } = await bundle(
    "import { retry } from 'mulligan'; import { wrapFetch } from 'mulligan/fetch'",
  )
  expect(text).toBe('')
})

test('a bundler keeps mulligan/global, which is imported for its effect', async () => {
  const { text } = await bundle("import 'mulligan/global'")
  expect(text).toContain('globalThis.retry=')
})

/** Names that only code for Node has any use for. */
const ONLY_ON_NODE =
  /getBuiltinModule|diagnostics_channel|AsyncLocalStorage|createGunzip|\bBuffer\b|PassThrough|_streams|_secureEstablished|http2Session|removeAllListeners/g

test.each(BUNDLES)('a browser bundle of $name holds no code that only Node can use', async ({ code }) => {
  expect((await bundle(code)).text.match(ONLY_ON_NODE)).toBeNull()
})

test.each([
  ['Node', { platform: 'node' }],
  ['workerd', { conditions: ['workerd', 'worker', 'browser'] }],
])('a bundle for %s keeps that code', async (_, options) => {
  expect((await bundle("export * from 'mulligan/fetch'", options)).text).toMatch(ONLY_ON_NODE)
})
