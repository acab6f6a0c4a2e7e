import { join } from 'node:path'
import ts from 'typescript'
import { describe, expect, test } from 'vitest'
import { filesIn, packages, read } from './workspace.ts'

/** The folders of a package, from the top floor down. A file imports from its own floor and from those under it. */
const FLOORS = {
  core: ['retry', 'engine', 'report', 'options', 'base'],
  http: ['any-client', 'policy', 'features', 'queue', 'routing', 'pipeline', 'judgment', 'message'],
  axios: ['install', 'call', 'transport', 'body'],
}
/** Files beside the floors that stand under all of them. The others are entries, and stand on top. */
const BASEMENT = ['packages/axios/src/client.ts', 'packages/axios/src/version.ts']

type Imports = Map<string, string[]>

const sourceImports: Imports = new Map(
  packages
    .flatMap((name) => filesIn(`packages/${name}/src`))
    .filter((file) => file.endsWith('.ts') && !/\.(test|test-d|fixture)\.ts$/.test(file))
    .map((file) => [
      file,
      ts
        .preProcessFile(read(file), true, true)
        .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
        .map(({ fileName }) => join(file, '..', fileName)),
    ]),
)

const pairsOf = (imports: Imports) => [...imports].flatMap(([file, all]) => all.map((each) => [file, each]))
const show = (pair: string[]) => pair.join(' -> ')

function circles(imports: Imports): string[] {
  const found: string[] = []
  const done = new Set<string>()
  const visit = (file: string, trail: string[]) => {
    if (trail.includes(file)) found.push(show([...trail.slice(trail.indexOf(file)), file]))
    else if (!done.has(file)) {
      for (const next of imports.get(file) ?? []) visit(next, [...trail, file])
      done.add(file)
    }
  }
  for (const file of imports.keys()) visit(file, [])
  return found
}

/** 0 is the top. A folder that is no floor gives NaN. */
function floorOf(file: string): number {
  const [, name, , folder, below] = file.split('/')
  if (!FLOORS[name] || BASEMENT.includes(file)) return Infinity
  return below ? FLOORS[name].indexOf(folder) + 1 || Number.NaN : 0
}

const againstFloors = (imports: Imports) =>
  pairsOf(imports)
    .filter(([file, imported]) => !(floorOf(file) <= floorOf(imported)))
    .map(show)

const featureOf = (file: string) => /\/features\/([^/]+)\//.exec(file)?.[1]

const betweenFeatures = (imports: Imports) =>
  pairsOf(imports)
    .filter(
      ([file, imported]) => featureOf(file) && featureOf(imported) && featureOf(file) !== featureOf(imported),
    )
    .map(show)

/** The list of features, and the files that make up the public types and the entries. */
const MAY_NAME_FEATURES =
  /\/http\/src\/(policy\/(features|base-features|http-options|origin-stats)|features|index|internal)\.ts$/

const intoFeatures = (imports: Imports) =>
  pairsOf(imports)
    .filter(([file, imported]) => !featureOf(file) && featureOf(imported) && !MAY_NAME_FEATURES.test(file))
    .map(show)

const http = (path: string) => `packages/http/src/${path}.ts`

describe.each([
  ['an import circle, types included', circles, 'pipeline/origin', 'pipeline/stage'],
  ['an import against the floors', againstFloors, 'judgment/judge', 'pipeline/origin'],
  ['an import from a folder that is no floor', againstFloors, 'policy/route', 'utils/more'],
  ['a feature that imports another', betweenFeatures, 'features/one/one', 'features/other/other'],
  [
    'a feature named outside the list and the public types',
    intoFeatures,
    'routing/router',
    'features/one/one',
  ],
])('%s', (_, check, from, to) => {
  test('is nowhere in the source', () => {
    expect(check(sourceImports)).toEqual([])
  })

  test('would be found', () => {
    const changed = new Map(sourceImports).set(http(from), [
      ...(sourceImports.get(http(from)) ?? []),
      http(to),
    ])
    expect(check(changed).join()).toContain(show([http(from), http(to)]))
  })
})
