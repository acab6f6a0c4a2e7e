// What editors show for an option in a policy file is the comment on its type.
import { fileURLToPath } from 'node:url'
import ts from 'typescript'

/** The parts of a JSON Schema that lead to options. */
interface Node {
  $ref?: string
  description?: string
  anyOf?: Node[]
  items?: Node
  properties?: Record<string, Node>
  additionalProperties?: Node | false
}

const pathOf = (path: string): string => fileURLToPath(new URL(`../../../${path}`, import.meta.url))

function descriptionOf(symbol: ts.Symbol, checker: ts.TypeChecker): string {
  const initial = symbol.getJsDocTags(checker).find(({ name }) => name === 'default')?.text
  const text = ts.displayPartsToString(symbol.getDocumentationComment(checker))
  return `${text}${initial ? ` Default: ${ts.displayPartsToString(initial)}.` : ''}`.replace(/\s+/g, ' ')
}

/** Describes each property that has no description. It throws if the option's type has no comment. */
export function addDescriptions(schema: Node & { definitions: object }): void {
  const entry = pathOf('src/index.ts')
  const { config } = ts.readConfigFile(pathOf('tsconfig.base.json'), ts.sys.readFile)
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, pathOf(''))
  const program = ts.createProgram([entry], { ...options, baseUrl: pathOf('') })
  const checker = program.getTypeChecker()
  const exported = checker.getExportsOfModule(
    checker.getSymbolAtLocation(program.getSourceFile(entry) as ts.Node) as ts.Symbol,
  )
  const typeNamed = (name: string): ts.Type =>
    checker.getDeclaredTypeOfSymbol(
      checker.getAliasedSymbol(exported.find((each) => each.name === name) as ts.Symbol),
    )
  const definitions = schema.definitions as Record<string, Node>
  const visited = new Set<Node>()

  function visit(node: Node | false | undefined, given: readonly ts.Type[]): void {
    if (!node || visited.has(node)) return
    visited.add(node)
    const types = given.flatMap((type) => (type.isUnion() ? type.types : type))
    const indexedBy = (kind: ts.IndexKind): ts.Type[] =>
      types.flatMap((type) => checker.getIndexTypeOfType(type, kind) ?? [])
    // Where a list takes one item alone, its type need not say so.
    const objects = [...types, ...indexedBy(ts.IndexKind.Number)]
    visit(definitions[node.$ref?.split('/').at(-1) ?? ''], types)
    for (const each of node.anyOf ?? []) visit(each, types)
    visit(node.items, indexedBy(ts.IndexKind.Number))
    visit(node.additionalProperties, indexedBy(ts.IndexKind.String))
    const properties = Object.entries(node.properties ?? {}).filter(([, { description }]) => !description)
    // Of several objects, the one that has most of these fields, and the fewest others.
    const lacking = (type: ts.Type): number => properties.filter(([name]) => !type.getProperty(name)).length
    const [owner] = objects.sort(
      (a, b) => lacking(a) - lacking(b) || a.getProperties().length - b.getProperties().length,
    )
    for (const [name, property] of properties) {
      const symbol = owner?.getProperty(name)
      property.description = symbol && descriptionOf(symbol, checker)
      if (!symbol || !property.description) throw new Error(`The option ${name} has no type with a comment`)
      visit(property, [checker.getTypeOfSymbol(symbol)])
    }
  }

  // In code a backoff is a call of `exponential`.
  visit(definitions.backoff, [typeNamed('ExponentialOptions')])
  visit(schema, [typeNamed('PolicyOptions')])
}
