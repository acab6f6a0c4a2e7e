import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'
import { serve } from '../conformance/harness/serve.ts'
import { testTwoCopies } from './two-copies.ts'
import { entriesOf, packages, read, root, run, scratch, tool } from './workspace.ts'

vi.setConfig({ testTimeout: 120_000, hookTimeout: 600_000 })

const outside = scratch(afterAll)
const repository = join(outside, 'repository')
const folders = ['.', ...packages.map((name) => `packages/${name}`)]
const nameOf = (folder: string) => entriesOf(folder)[0]
const { version } = JSON.parse(read('package.json'))
const tarballOf = (name: string) => join(outside, `${name.replace('@', '').replace('/', '-')}-${version}.tgz`)
const tarballs = folders.map((folder) => tarballOf(nameOf(folder)))

/** A peer, at the version that the workspace tests with. */
const pinned = (name: string, folder = 'test') =>
  `${name}@${JSON.parse(read(folder, 'node_modules', name, 'package.json')).version}`
const PEERS = [
  pinned('axios'),
  pinned('undici'),
  pinned('@opentelemetry/api', 'packages/otel'),
  pinned('ioredis', 'packages/redis'),
]

// A repository of the working tree as it is, so that the tests see uncommitted work and rebuild no dist/ in use.
beforeAll(async () => {
  const files = await run(root, ['git', 'ls-files', '--cached', '--others', '--exclude-standard'])
  for (const file of files.split('\n')) {
    if (existsSync(join(root, file))) cpSync(join(root, file), join(repository, file))
  }
  const git = [
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.test',
    '-c',
    'commit.gpgsign=false',
  ]
  for (const command of [['init'], ['add', '.'], ['commit', '-m', 'Copy']])
    await run(repository, [...git, ...command])

  symlinkSync(join(root, 'node_modules'), join(repository, 'node_modules'))
  for (const folder of folders)
    await run(join(repository, folder), ['npm', 'pack', '--pack-destination', outside])
})

const NPM = ['npm', 'install', '--prefer-offline', '--no-audit', '--no-fund']
const PNPM = ['npx', '-y', /pnpm@[\d.]+/.exec(read('scripts/install.mjs'))?.[0], 'add', '--prefer-offline']

/** An empty folder in which a user has run a command. What it printed, warnings too, is in `install.log`. */
function projectAfter(name: string, command: () => string[] | Promise<string[]>): string {
  const project = join(outside, name)
  beforeAll(async () => {
    mkdirSync(project)
    cpSync(join(root, 'test/packaging/consumer'), project, { recursive: true })
    writeFileSync(join(project, 'package.json'), '{}')
    const printed = await run(project, ['sh', '-c', '"$@" 2>&1', 'sh', ...(await command())])
    writeFileSync(join(project, 'install.log'), printed)
  })
  return project
}

const projectWith = (name: string, ...specs: string[]) => projectAfter(name, () => [...NPM, ...specs])

function testQuietInstall(project: string): void {
  test('says nothing of scripts or peers', () => {
    const printed = readFileSync(join(project, 'install.log'), 'utf8')
    expect(printed).toMatch(/added \d/)
    expect(printed).not.toMatch(/script|peer dep|unmet peer/i)
  })
}

/** Declares tests that each use in `consumer/retry-once.mjs` retries a real request, from ESM and CommonJS. */
function testUses(project: string, scope: 'mulligan' | '@mulligan', uses: string[]): void {
  for (const use of uses) {
    test.each(['import', 'require'])(`${use} retries a request when loaded by %s`, async (loader) => {
      const server = await serve([503, 200])
      const printed = await run(project, [process.execPath, 'retry-once.mjs', loader, scope, use, server.url])
      expect(printed).toBe('status 200')
      expect(server.requests).toHaveLength(2)
    })
  }
}

const TSC = '--noEmit --strict --skipDefaultLibCheck --target es2022 --types node'.split(' ')
const compile = (project: string, ...flags: string[]) => run(project, [tool('tsc'), ...TSC, ...flags])

const PEERLESS = ['core', 'global', 'testing', 'http', 'fetch']
const WITH_PEERS = ['axios', 'undici', 'otel', 'redis']

describe.each(folders.map(nameOf))('the tarball of %s', (name) => {
  test('passes publint', async () => {
    expect(await run(outside, [tool('publint'), 'run', tarballOf(name), '--strict'])).toContain('All good')
  })

  test('passes attw', async () => {
    const report = await run(outside, [tool('attw'), tarballOf(name), '--no-definitely-typed'])
    expect(report).toContain('No problems found')
  })

  test('holds the build and the licence, and no source or test', async () => {
    const files = (await run(outside, ['tar', '-tzf', tarballOf(name)])).split('\n')
    const shipped = /^package\/(dist\/[\w/-]+\.([cm]js|d\.[cm]ts)|(package|policy\.schema)\.json|README\.md)$/
    expect(files.filter((file) => !shipped.test(file))).toEqual([expect.stringMatching(/\/LICENSE$/)])
  })
})

test.each(['mulligan', '@mulligan/config'])('the tarball of %s holds the JSON Schema', async (name) => {
  const text = await run(outside, ['tar', '-xzOf', tarballOf(name), 'package/policy.schema.json'])
  expect(JSON.parse(text)).toEqual(JSON.parse(read('packages/config/policy.schema.json')))
})

describe('mulligan, installed from git', () => {
  const project = projectWith('from-git', `git+${pathToFileURL(repository)}`, ...PEERS)
  testUses(project, 'mulligan', ['core', 'fetch', 'axios', 'undici'])
})

describe('mulligan, installed from git by pnpm', () => {
  const project = projectAfter('pnpm-from-git', async () => {
    // pnpm builds a git dependency only if it is allowed by its URL and commit.
    const url = `git+${pathToFileURL(repository)}#${await run(repository, ['git', 'rev-parse', 'HEAD'])}`
    return [...PNPM, `--allow-build=mulligan@${url}`, url, ...PEERS]
  })
  testUses(project, 'mulligan', ['core', 'axios'])
})

describe('mulligan, installed from its tarball by pnpm', () => {
  const project = projectAfter('pnpm-from-tarball', () => [...PNPM, tarballOf('mulligan'), ...PEERS])
  testQuietInstall(project)
  testUses(project, 'mulligan', ['fetch', ...WITH_PEERS])
})

describe.each([
  ['npm', NPM],
  ['pnpm', PNPM],
])('mulligan, installed by %s beside peers that are too old for their adapters', (name, add) => {
  const old = ['axios@0.30.2', 'undici@5.29.0', 'ioredis@4.28.5', 'redis@3.1.2', '@opentelemetry/api@1.4.1']
  const project = projectAfter(`${name}-old`, () => [...add, tarballOf('mulligan'), ...old])
  testQuietInstall(project)
  testUses(project, 'mulligan', ['core', 'fetch'])
})

describe('mulligan, installed from its tarball with no peer', () => {
  const project = projectWith('no-peers', tarballOf('mulligan'))
  test('brings nothing else with it', () => {
    expect(readdirSync(join(project, 'node_modules')).filter((name) => !/^[.@]/.test(name))).toEqual([
      'mulligan',
    ])
  })
  testQuietInstall(project)
  testUses(project, 'mulligan', PEERLESS)
})

describe.each(['core', 'fetch', 'axios', 'undici'])('@mulligan/%s, installed by itself', (name) => {
  const peers = PEERS.filter((peer) => peer.startsWith(`${name}@`))
  testUses(projectWith(`only-${name}`, tarballOf(`@mulligan/${name}`), ...peers), '@mulligan', [name])
})

describe('mulligan, installed beside the oldest peers that it supports', () => {
  const peers = ['axios', 'undici', 'otel'].flatMap((name) =>
    Object.entries<string>(JSON.parse(read('packages', name, 'package.json')).peerDependencies).map(
      ([peer, range]) => `${peer}@${/[\d.]+/.exec(range)?.[0]}`,
    ),
  )
  const project = projectWith(
    'oldest-peers',
    tarballOf('mulligan'),
    ...peers,
    pinned('@types/node'),
    'typescript@5.4.5',
  )
  testUses(project, 'mulligan', ['axios', 'undici', 'otel'])

  test('has types that fit theirs, on TypeScript 5.4 with its old module resolution', async () => {
    const flags = ['types.ts', '--module', 'commonjs', '--esModuleInterop']
    expect(await run(project, ['node_modules/.bin/tsc', ...TSC, ...flags])).toBe('')
  })
})

describe('all the tarballs together', () => {
  const project = projectWith('together', ...tarballs, ...PEERS, pinned('@types/node'))

  describe('mulligan', () => testUses(project, 'mulligan', WITH_PEERS))
  describe('@mulligan/*', () =>
    testUses(project, '@mulligan', ['global', 'testing', 'http', 'redis', 'otel']))
  describe('@mulligan/* and mulligan', () => testTwoCopies(project, 'import:@mulligan', 'require:mulligan'))

  describe('types', () => {
    beforeAll(() => {
      const code = readFileSync(join(project, 'types.ts'), 'utf8')
      const separate = code
        .replace(/'mulligan\/(global|testing)'/g, "'@mulligan/core/$1'")
        .replaceAll("'mulligan/", "'@mulligan/")
        .replace(
          /import \{ createPolicy,(.*)'mulligan'/,
          "import { createPolicy } from '@mulligan/http'\nimport {$1'@mulligan/core'",
        )
      for (const extension of ['mts', 'cts']) {
        writeFileSync(join(project, `types.${extension}`), code)
        writeFileSync(join(project, `separate.${extension}`), separate)
      }
    })

    test.each([
      ['types.mts', 'node16', 'es2022,dom'],
      ['types.mts', 'node16', 'es2022'],
      ['types.cts', 'node16', 'es2022,dom'],
      ['types.cts', 'node16', 'es2022'],
      ['types.ts', 'bundler', 'es2022,dom'],
      ['types.ts', 'bundler', 'es2022'],
      ['separate.mts', 'bundler', 'es2022,dom'],
      ['separate.cts', 'node16', 'es2022'],
      ['mixed-types.mts', 'node16', 'es2022'],
    ])('%s compiles under %s resolution with the libraries %s', async (file, resolution, lib) => {
      const module = resolution === 'bundler' ? 'preserve' : resolution
      expect(
        await compile(project, file, '--module', module, '--moduleResolution', resolution, '--lib', lib),
      ).toBe('')
    })

    test('browser code compiles without the types of Node', async () => {
      const entries = ['mulligan', 'mulligan/http', 'mulligan/fetch', 'mulligan/axios', 'mulligan/testing']
      writeFileSync(join(project, 'browser.ts'), entries.map((entry) => `import '${entry}'`).join('\n'))
      const listed = await run(project, [
        tool('tsc'),
        'browser.ts',
        '--noEmit',
        '--listFiles',
        '--module',
        'preserve',
        '--lib',
        'es2022,dom',
      ])
      expect(listed).not.toContain('@types/node')
    })
  })
})
