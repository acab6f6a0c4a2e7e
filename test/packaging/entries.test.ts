import { createRequire } from 'node:module'
import { expect, test } from 'vitest'
import { bundle } from './size.ts'
import { entriesOf, filesIn, read } from './workspace.ts'

const NEEDS: Record<string, string[]> = {
  'mulligan/axios': ['axios'],
  'mulligan/axios/lite': ['axios'],
  'mulligan/undici': ['node:', 'undici'],
  'mulligan/redis': ['node:'],
  'mulligan/otel': ['@opentelemetry/api'],
}

// The entries share chunks, through which one could come to need the peer of another.
for (const entry of entriesOf('.')) {
  test.each(['mjs', 'cjs'])(`the .%s build of ${entry} loads no peer but its own`, async (extension) => {
    const file = `./dist/${entry === 'mulligan' ? 'index' : entry.slice('mulligan/'.length)}.${extension}`
    const { externals } = await bundle(`export * from '${file}'`, {
      packages: 'external',
      ignoreAnnotations: true,
    })
    const needed = new Set(externals.map((name) => name.replace(/^node:.*/, 'node:')))
    expect([...needed].sort()).toEqual(NEEDS[entry] ?? [])
  })
}

test('resolves the JSON Schema by name', () => {
  expect(createRequire(import.meta.url)('mulligan/policy.schema.json').properties).toHaveProperty('hosts')
})

test('runs the CommonJS build in strict mode, like the source', () => {
  const files = filesIn('dist').filter((file) => file.endsWith('.cjs'))
  expect(files).toContain('dist/index.cjs')
  expect(files.filter((file) => !read(file).startsWith('"use strict"'))).toEqual([])
})
