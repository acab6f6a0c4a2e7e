import { join, relative } from 'node:path'
import ts from 'typescript'
import { expect, test } from 'vitest'
import { filesIn, packages, read } from './workspace.ts'

const CORE = ['@mulligan/core', '@mulligan/core/internal']
const HTTP = [...CORE, '@mulligan/http', '@mulligan/http/internal']

/** What each package may import from outside itself. `node:` stands for all of Node's modules, whose types are free. */
const ALLOWED: Record<string, string[]> = {
  core: [],
  http: CORE,
  fetch: HTTP,
  axios: [...HTTP, 'axios'],
  undici: [...HTTP, 'undici', 'node:'],
  presets: HTTP,
  config: [...HTTP, 'mulligan/presets'],
  redis: [...HTTP, 'node:'],
  otel: [...HTTP, '@opentelemetry/api'],
}

function foreignImports(file: string, source: string): string[] {
  const withoutNodeTypes = read(file).replace(/import type [^']*'node:.*|(typeof|as|:) import\('node:/g, '')
  return ts
    .preProcessFile(withoutNodeTypes, true, true)
    .importedFiles.map(({ fileName }) => fileName)
    .filter((name) => !name.startsWith('.') || relative(source, join(file, '..', name)).startsWith('..'))
}

test.each(packages)('%s imports only from the layers below it', (name) => {
  const source = `packages/${name}/src`
  const files = filesIn(source).filter((file) => !/\.(test|test-d|fixture)\.ts$/.test(file))
  const forbidden = files.flatMap((file) =>
    foreignImports(file, source)
      .filter((imported) => !ALLOWED[name].includes(imported.replace(/^node:.*/, 'node:')))
      .map((imported) => `${file} imports ${imported}`),
  )
  expect(files).toContain(`${source}/index.ts`)
  expect(forbidden).toEqual([])
})
