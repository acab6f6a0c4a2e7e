import { basename, join } from 'node:path'
import ts from 'typescript'
import { expect, test } from 'vitest'
import { entriesOf, root } from './workspace.ts'

const entries = entriesOf('.').map((name) => ({
  name,
  file: join(root, 'dist', `${name.slice('mulligan/'.length) || 'index'}.d.mts`),
}))
const program = ts.createProgram(
  entries.map(({ file }) => file),
  { module: ts.ModuleKind.Node16, types: [], noLib: true },
)
const checker = program.getTypeChecker()
const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed })

/** What the bundler appends to a name that it meets twice. */
const RENAMED = /(?<=\w)\$\d+\b/g

function declarationsOf(symbol: ts.Symbol | undefined): ts.Node[] {
  const target = symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol
  return (target?.declarations ?? [])
    .map((node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node))
    .filter((node) => node.parent && ts.isSourceFile(node.parent))
    .filter((node) => node.getSourceFile().fileName.startsWith(join(root, 'dist')))
}

/** Adds a declaration and all that it refers to, since an unexported type is part of the API too. */
function reach(declaration: ts.Node, found: Set<ts.Node>): void {
  if (found.has(declaration)) return
  found.add(declaration)
  const visit = (node: ts.Node) => {
    if (ts.isIdentifier(node)) {
      for (const other of declarationsOf(checker.getSymbolAtLocation(node))) reach(other, found)
    }
    node.forEachChild(visit)
  }
  visit(declaration)
}

function filesReachedBy(declaration: ts.Node): ts.SourceFile[] {
  const found = new Set<ts.Node>()
  reach(declaration, found)
  return [...new Set([...found].map((node) => node.getSourceFile()))]
}

function describeApi(): string {
  const found = new Set<ts.Node>()
  const lists = entries.map(({ name, file }) => {
    const source = program.getSourceFile(file)
    if (!source) throw new Error(`${basename(file)} is missing: run \`npm run build\``)
    const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(source) as ts.Symbol)
    const declarations = symbols.flatMap(declarationsOf)
    const augmentations = [source, ...declarations.flatMap(filesReachedBy)].flatMap(({ statements }) =>
      statements.filter(ts.isModuleDeclaration),
    )
    for (const node of [...declarations, ...augmentations]) reach(node, found)
    return [name, ...symbols.map((symbol) => `  ${symbol.name}`).sort()].join('\n')
  })
  const printed = [...found].map((node) =>
    printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()).replace(RENAMED, ''),
  )
  // By first line alone, so that overloads keep their order.
  const key = (text: string) => /^[^(<={]*/.exec(text)?.[0] ?? ''
  printed.sort((a, b) => key(a).localeCompare(key(b), 'en'))
  return `${[...lists, ...printed].join('\n\n')}\n`
}

test('the public API is the one on record (`npm run api:update` accepts a change)', async () => {
  await expect(describeApi()).toMatchFileSnapshot('public-api.txt')
})
