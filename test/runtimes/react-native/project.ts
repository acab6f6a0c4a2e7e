import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { root, run } from '../../packaging/workspace.ts'
import { versionOf } from '../../stacks/project.ts'

export interface Release {
  version: string
  metro: string
  hermes: string
  /** An older release, of which only `URL` and `URLSearchParams` are taken. */
  oldUrl?: string
}

/** What React Native's network code requires. Its other dependencies would double the install. */
const DEPENDENCIES = {
  '@babel/runtime': '7.28.4',
  'abort-controller': '3.0.0',
  'base64-js': '1.5.1',
  invariant: '2.2.4',
  'whatwg-fetch': '3.6.20',
}

/** Packs a folder or a published package, and unpacks it into `target`. */
async function unpack(spec: string, target: string, members: string[] = []) {
  mkdirSync(target, { recursive: true })
  const file = await run(target, ['npm', 'pack', '--silent', '--prefer-offline', '--ignore-scripts', spec])
  const depth = members[0]?.split('/').length ?? 2
  await run(target, ['tar', 'xzf', file, `--strip-components=${depth - 1}`, ...members])
}

/** Bundles the app in this folder for iOS with a release's own Metro and Babel preset. */
export async function bundleApp(project: string, { version, metro, hermes, oldUrl }: Release) {
  const inside = (...path: string[]) => join(project, ...path)
  cpSync(join(import.meta.dirname, 'app'), project, { recursive: true })
  const axios = versionOf('axios', '.')
  const dependencies = {
    ...DEPENDENCIES,
    '@react-native/metro-config': version,
    metro,
    'hermes-compiler': hermes,
    axios,
  }
  writeFileSync(inside('package.json'), JSON.stringify({ dependencies }))
  await run(project, ['npm', 'install', '--prefer-offline', '--ignore-scripts', '--no-audit', '--no-fund'])

  // Without its scripts, since npm would build the checkout again under the other tests.
  const { scripts: _, ...manifest } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
  cpSync(join(root, 'dist'), inside('.mulligan/dist'), { recursive: true })
  writeFileSync(inside('.mulligan/package.json'), JSON.stringify(manifest))
  const urlFiles = ['URL', 'URLSearchParams'].map((name) => `package/Libraries/Blob/${name}.js`)
  await Promise.all([
    unpack(inside('.mulligan'), inside('node_modules/mulligan')),
    unpack(`react-native@${version}`, inside('node_modules/react-native')),
    oldUrl && unpack(`react-native@${oldUrl}`, inside('old-url'), urlFiles),
  ])

  await run(project, [process.execPath, 'bundle.cjs'])
  return readFileSync(inside('bundle.js'), 'utf8')
}

/** Hermes is published as a compiler only, and for these systems. */
export const HERMES_FOLDER = {
  'linux x64': 'linux64-bin',
  'darwin x64': 'osx-bin',
  'darwin arm64': 'osx-bin',
}[`${process.platform} ${process.arch}`]

export async function compileWithHermes(project: string): Promise<Buffer> {
  const compiler = join(project, 'node_modules/hermes-compiler/hermesc', HERMES_FOLDER, 'hermesc')
  await run(project, [compiler, '-w', '-O0', '-emit-binary', '-out', 'bundle.hbc', 'bundle.js'])
  return readFileSync(join(project, 'bundle.hbc'))
}

/** The globals that these entries of the installed package name, with the files that they import. */
export function globalsOf(project: string, entries: string[]): string[] {
  const { parseSync, traverse } = createRequire(join(project, 'index.js'))('@babel/core')
  const files = new Set(entries.map((entry) => `${entry}.mjs`))
  const names = new Set<string>()
  for (const file of files) {
    traverse(parseSync(readFileSync(join(project, 'node_modules/mulligan/dist', file), 'utf8')), {
      Program({ scope }) {
        for (const name of Object.keys(scope.globals)) names.add(name)
      },
      ImportDeclaration({ node }) {
        if (node.source.value.startsWith('.')) files.add(join(file, '..', node.source.value))
      },
    })
  }
  return [...names]
}
