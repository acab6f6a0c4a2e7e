import { readdirSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import ts from 'typescript'
import { expect, it } from 'vitest'

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url))
const cases = readdirSync(here('.')).filter((name) => name.endsWith('.test-d.ts'))
const { config } = ts.readConfigFile(here('../../tsconfig.base.json'), ts.sys.readFile)
const base = ts.parseJsonConfigFileContent(config, ts.sys, here('../..')).options

/** What the compiler says of these files, one line for each complaint. */
function complaints(names: string[], options: ts.CompilerOptions, edit = (text: string) => text) {
  const files = names.map(here)
  const all = { ...base, declaration: false, isolatedDeclarations: false, ...options }
  const host = ts.createCompilerHost(all)
  host.readFile = (file) => {
    const text = ts.sys.readFile(file)
    return text && files.includes(file) ? edit(text) : text
  }
  const program = ts.createProgram(files, all, host)
  return files
    .map((file) => program.getSourceFile(file))
    .flatMap((file) => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)])
    .map((each) => ts.formatDiagnostic(each, host))
}

const SLOW = 120_000

it('compiles right uses and refuses wrong ones', { timeout: SLOW }, () => {
  expect(cases).toContain('retry.test-d.ts')
  expect(complaints(cases, { exactOptionalPropertyTypes: true })).toEqual([])
})

it('compiles right uses of @retried and refuses wrong ones under legacy decorators', {
  timeout: SLOW,
}, () => {
  expect(complaints(['retried.test-d.ts'], { experimentalDecorators: true })).toEqual([])
})

it('notices a wrong type, and a refusal that did not come', { timeout: SLOW }, () => {
  const spoil = (text: string) => text.replace('Promise<Date>', 'Promise<string>').replace('tires', 'tries')
  expect(complaints(['retried.test-d.ts'], {}, spoil)).toEqual([
    expect.stringContaining("Unused '@ts-expect-error'"),
    expect.stringContaining('does not satisfy'),
  ])
})
